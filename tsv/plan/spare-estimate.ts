import { lossOf } from "./model.js";

export interface GroupRules {
  /** The same for both, unless each group may have its own number. */
  readonly fewestSpares: number;
  readonly mostSpares: number;
  /** In functional TSVs. */
  readonly maxGroup: number;
  /** −ln of the target yield. */
  readonly lossBudget: number;
}

/** The loss of a group whose TSVs all fail alike. A fractional size is a mix of the two beside it. */
export function uniformLoss(size: number, spares: number, p: number): number {
  const lossAt = (whole: number): number =>
    lossOf(new Array<number>(whole + spares).fill(p), spares);
  const smaller = Math.floor(size);
  return lossAt(smaller) + (size - smaller) * (lossAt(smaller + 1) - lossAt(smaller));
}

/** The mean number of spares for groups of one size, or Infinity if the most allowed will not do. */
function sparesForSize(size: number, allowedLoss: number, p: number, rules: GroupRules): number {
  let before = Infinity;
  for (let spares = rules.fewestSpares; spares <= rules.mostSpares; spares++) {
    const loss = uniformLoss(size, spares, p);
    if (loss <= allowedLoss)
      return before === Infinity ? spares : spares - (allowedLoss - loss) / (before - loss);
    before = loss;
  }
  return Infinity;
}

/** The mean group size that needs the fewest spares if every TSV fails with probability `p`. */
export function idealGrouping(
  tsvCount: number,
  p: number,
  rules: GroupRules,
): { size: number; sparesPerTsv: number } {
  let best = { size: 1, sparesPerTsv: Infinity };
  for (let size = rules.maxGroup; size >= 1; size *= 0.98) {
    const sparesPerTsv = sparesForSize(size, (rules.lossBudget * size) / tsvCount, p, rules) / size;
    if (sparesPerTsv < best.sparesPerTsv) best = { size, sparesPerTsv };
  }
  return { size: best.size, sparesPerTsv: Math.min(best.sparesPerTsv, rules.mostSpares) };
}
