import type { Adjacency, AssignmentGraph } from "./graph.js";
import type { Members } from "./problem.js";

/** The work grows as 3 to the power of a part's size. */
export const LARGEST_EXACT_PART = 16;

const lowestOf = (set: number): number => 31 - Math.clz32(set & -set);

/** For every subset of the part, as a bit mask, the TSVs that these edges join to it. */
function neighbourSets(edges: Adjacency, part: Members): Uint16Array {
  const own = part.map((tsv) =>
    part.reduce((set, other, at) => (edges[tsv].includes(other) ? set | (1 << at) : set), 0),
  );
  const sets = new Uint16Array(1 << part.length);
  for (let set = 1; set < sets.length; set++)
    sets[set] = sets[set & (set - 1)] | own[lowestOf(set)];
  return sets;
}

/** The fewest groups for a small connected part, by dynamic programming over its subsets. */
export function exactGroups(graph: AssignmentGraph, part: Members): Members[] {
  const [primary, secondary, tooClose] = [graph.primary, graph.secondary, graph.tooClose].map(
    (edges) => neighbourSets(edges, part),
  );
  const firstPiece = (set: number): number => {
    let [piece, grown] = [0, set & -set];
    while (grown !== piece) [piece, grown] = [grown, grown | (primary[grown] & set)];
    return piece;
  };
  const all = (1 << part.length) - 1;
  const [size, isGroup, fewest] = [0, 1, 2].map(() => new Uint8Array(all + 1));
  for (let set = 1; set <= all; set++) {
    size[set] = size[set & (set - 1)] + 1;
    if (size[set] > graph.problem.maxGroup || (tooClose[set] & set) !== 0) continue;
    const piece = firstPiece(set);
    const rest = set ^ piece;
    if (rest === 0 || ((secondary[piece] & rest) !== 0 && firstPiece(rest) === rest))
      isGroup[set] = 1;
  }
  const firstGroup = new Uint16Array(all + 1);
  const solve = (set: number): number => {
    if (set === 0 || fewest[set] !== 0) return fewest[set];
    const [lowest, others] = [set & -set, set & (set - 1)];
    const floor = Math.ceil(size[set] / graph.problem.maxGroup);
    let best = Infinity;
    for (let chosen = others; best > floor; chosen = (chosen - 1) & others) {
      const group = chosen | lowest;
      const count = isGroup[group] === 1 ? 1 + solve(set ^ group) : Infinity;
      if (count < best) [best, firstGroup[set]] = [count, group];
      if (chosen === 0) break;
    }
    return (fewest[set] = best);
  };
  solve(all);
  const groups: Members[] = [];
  for (let left = all; left !== 0; left ^= firstGroup[left])
    groups.push(part.filter((_, at) => ((firstGroup[left] >> at) & 1) === 1));
  return groups;
}
