import { InputError } from "../../input/errors.js";
import { parseChoice } from "../../input/names.js";
import { checkColGroups, LIMITS } from "../../rtl-models/geometry.js";
import { SOLVER_NAMES, SOLVERS, type SolverName } from "./index.js";
import type { DieFaults, Solution, SolverLimits, Spares } from "./problem.js";

/** `width` and `colGroups` are 1 if absent. */
export type SpareBudget = Pick<Spares, "spareRows" | "spareCols"> & Partial<Spares>;
export type CheckedSolver = (
  faults: DieFaults,
  spares: SpareBudget,
  limits?: SolverLimits,
) => Solution;

function checkWhole(place: string, value: number, min: number, max: number): void {
  if (!Number.isInteger(value) || value < min || value > max)
    throw new InputError(place, `must be a whole number from ${min} to ${max}, not ${value}`);
}

/** A solver for programs. It checks what it is given, which the bare solvers take on trust. */
export async function loadSolver(name: SolverName = "exact"): Promise<CheckedSolver> {
  const solve = await SOLVERS[parseChoice(name, SOLVER_NAMES, "solver")].load();
  return ({ cells, rows = [], cols = [] }, budget, limits) => {
    const { spareRows, spareCols, width = 1, colGroups = 1 } = budget;
    const spares = { spareRows, spareCols, width, colGroups };
    checkWhole("spareRows", spareRows, 0, LIMITS.solverSpares);
    checkWhole("spareCols", spareCols, 0, LIMITS.solverSpares);
    checkWhole("width", width, 1, LIMITS.wordBits);
    checkWhole("colGroups", colGroups, 1, width);
    checkColGroups(spares);
    const allCells = [...cells];
    for (const row of [...rows, ...allCells.map((cell) => cell.row)])
      checkWhole("a fault's row", row, 0, LIMITS.cells - 1);
    for (const { col, bit } of [...cols, ...allCells]) {
      checkWhole("a fault's col", col, 0, LIMITS.cells - 1);
      checkWhole("a fault's bit", bit, 0, width - 1);
    }
    return solve({ cells: allCells, rows, cols }, spares, limits);
  };
}
