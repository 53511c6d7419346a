/** Tries every set of faulty lines: the size of the smallest repair (or undefined), and how many repair. */
export function bruteForce({ cells, rows = [], cols = [] }, spares) {
  const lineOf = ({ col, bit }) => `${col}.${bit}`;
  const rowList = [...new Set([...rows, ...cells.map((cell) => cell.row)])];
  const colList = [...new Set([...cols, ...cells].map(lineOf))];
  const groupOf = (line) => Math.floor(line.split(".")[1] / (spares.width / spares.colGroups));
  const subsets = (list) =>
    list.reduce((all, item) => all.flatMap((set) => [set, [...set, item]]), [[]]);
  const rowSets = subsets(rowList).filter(
    (set) => set.length <= spares.spareRows && rows.every((row) => set.includes(row)),
  );
  const colSets = subsets(colList).filter((set) =>
    set.every(
      (line) =>
        set.filter((other) => groupOf(other) === groupOf(line)).length <=
        spares.spareCols / spares.colGroups,
    ),
  );
  let smallest;
  let count = 0n;
  for (const rowSet of rowSets) {
    const needed = [...cols, ...cells.filter((cell) => !rowSet.includes(cell.row))].map(lineOf);
    for (const colSet of colSets) {
      if (!needed.every((line) => colSet.includes(line))) continue;
      count++;
      smallest = Math.min(smallest ?? Infinity, rowSet.length + colSet.length);
    }
  }
  return { smallest, count };
}
