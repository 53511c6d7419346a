import { SOLVERS, type SolverName } from "../../bira/solvers/index.js";
import { findFlaw, type Solution, type SolverLimits } from "../../bira/solvers/problem.js";
import { quote } from "../../input/errors.js";
import { startProgress } from "../../output/progress.js";
import type { LoadedLog } from "./load-log.js";
import type { LogArray, LoggedDie } from "./logged-die.js";

export interface DieVerdict extends Solution {
  /** What a circuit took; absent for a solver. */
  readonly cycles?: number;
  /** The method's own answer was wrong, and `reason` says how. */
  readonly isFlawed?: boolean;
}

export interface DieResult extends DieVerdict {
  readonly die: string;
}

/** A solver or a circuit, ready for the dies of one log. */
export type RepairMethod = (die: LoggedDie) => DieVerdict;

export async function solverMethod(
  name: SolverName,
  array: LogArray,
  limits: SolverLimits,
): Promise<RepairMethod> {
  const solve = await SOLVERS[name].load();
  return (die) => solve(die.faults(array), array, limits);
}

/** Gives every die its verdict. No repair is reported unless it covers that die's faults. */
export function repairLog({ array, dies }: LoadedLog, method: RepairMethod): DieResult[] {
  const progress = startProgress("repairing", dies.length);
  try {
    return dies.map((die, at) => {
      progress.update(at);
      const result = { die: die.name, ...method(die) };
      if (result.status === "unrepairable" || result.status === "timeout") return result;
      const flaw = findFlaw(die.faults(array), array, result);
      if (flaw === undefined) return result;
      const reason = `the method's answer, ${quote(result.status)}, is wrong: ${flaw}`;
      return { ...result, status: "unrepairable", rows: [], cols: [], reason, isFlawed: true };
    });
  } finally {
    progress.stop();
  }
}
