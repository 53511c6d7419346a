import type { Instance } from "../netlist/netlist.js";
import { wordsOf, type Lowering, type Step } from "./lower.js";
import type { Word } from "./words.js";

export interface Partitions {
  /** Steps that read or write busy state. They run on every cycle, in one loop. */
  readonly busy: Step[];
  /** Each of these sleeps until some state that it reads changes. */
  readonly quiet: Step[][];
}

/** Each partition works out for itself all the logic that it reads, so this much may be done twice. */
const MOST_REPEATED_WORDS = 64;
/** So many children make a function too large for the optimiser, whatever their inputs cost. */
const MOST_MERGED_CHILDREN = 16;

function isShallow(roots: readonly Word[]): boolean {
  const seen = new Set(roots.filter((word) => word.operands.length > 0));
  for (const word of seen) {
    if (seen.size > MOST_REPEATED_WORDS) return false;
    for (const operand of word.operands) if (operand.operands.length > 0) seen.add(operand);
  }
  return true;
}

/** An instance gets a partition of its own where its inputs are cheap to work out; else it joins its parent's. */
export function partition(top: Instance, lowering: Lowering): Partitions {
  const busy: Step[][] = [];
  const quiet: Step[][][] = [];
  const visit = (instance: Instance, parents: Step[][] | undefined): void => {
    const steps = lowering.steps(instance);
    const isBusy = instance.rams.length > 0 || wordsOf(steps).some((word) => word.busy);
    const standsAlone =
      parents === undefined ||
      (instance.parent?.children.length ?? 0) > MOST_MERGED_CHILDREN ||
      isShallow(instance.inputs.flatMap((net) => lowering.limbs(net)));
    const own = standsAlone ? [] : parents;
    if (standsAlone) quiet.push(own);
    (isBusy ? busy : own).push(steps);
    for (const child of instance.children) visit(child, isBusy ? undefined : own);
  };
  visit(top, undefined);
  return {
    busy: busy.flat(),
    quiet: quiet.map((each) => each.flat()).filter((steps) => steps.length > 0),
  };
}
