import fc from "fast-check";

const apart = (a, b) => Math.abs(a.x - b.x) + Math.abs(a.y - b.y);

/** Chen's Formulation 2 as it is written: some spanning tree has at most one secondary edge. */
function isGroup(tsvs, { maxGroup, minDistance, strictDistance }) {
  const pairs = tsvs.flatMap((a, at) => tsvs.slice(at + 1).map((b) => [a, b]));
  if (tsvs.length > maxGroup) return false;
  if (strictDistance && pairs.some(([a, b]) => apart(a, b) < minDistance)) return false;
  const primary = pairs.filter(
    ([a, b]) => apart(a, b) >= minDistance && apart(a, b) <= Math.min(a.dmax, b.dmax),
  );
  const connects = (edges) => {
    const reached = new Set([tsvs[0]]);
    for (const tsv of reached)
      for (const edge of edges) if (edge.includes(tsv)) edge.forEach((end) => reached.add(end));
    return reached.size === tsvs.length;
  };
  return (
    connects(primary) ||
    pairs.some(([a, b]) => apart(a, b) <= a.dmax + b.dmax && connects([...primary, [a, b]]))
  );
}

/** Tries every partition. */
export function fewestGroups(tsvs, rules) {
  const verdicts = new Map();
  const isLegal = (set) => {
    if (!verdicts.has(set))
      verdicts.set(
        set,
        isGroup(
          tsvs.filter((_, at) => (set >> at) & 1),
          rules,
        ),
      );
    return verdicts.get(set);
  };
  const place = (next, sets) => {
    if (next === tsvs.length) return sets.every(isLegal) ? sets.length : Infinity;
    const joined = sets.map((set, at) => place(next + 1, sets.with(at, set | (1 << next))));
    return Math.min(...joined, place(next + 1, [...sets, 1 << next]));
  };
  return place(0, []);
}

const between = (min, max) => fc.noBias(fc.integer({ min, max }));

export const designs = (least, most, side) =>
  fc
    .array(fc.record({ x: between(0, side), y: between(0, side), dmax: between(5, 45) }), {
      minLength: least,
      maxLength: most,
      size: "max",
    })
    .map((tsvs) => tsvs.map((tsv, at) => ({ name: `t${at}`, ...tsv })));

export const rules = fc.record({
  maxGroup: fc.noBias(fc.constantFrom(1, 2, 3, 3, 4, 4, 5, 8)),
  minDistance: fc.constantFrom(0, 10, 20),
  strictDistance: fc.boolean(),
});

export const blockages = (side) =>
  fc.array(
    fc.record({
      x: between(0, side),
      y: between(0, side),
      width: between(1, 50),
      height: between(1, 50),
    }),
    { maxLength: 5 },
  );
