import type { Solver } from "./problem.js";

export type { DieFaults, Solution, Solver, SolverLimits, Spares } from "./problem.js";

export interface SolverEntry {
  /** Its "unrepairable" is a proof, not only its own failure to find a repair. */
  readonly isExact: boolean;
  /** Its repair has the fewest spares. */
  readonly isSmallest: boolean;
  /** The solver itself is synchronous. */
  load(): Promise<Solver>;
}

/** The software solvers. Each loads on demand, as `sat` brings WebAssembly with it. */
export const SOLVERS = {
  exact: {
    isExact: true,
    isSmallest: true,
    load: async () => (await import("./exact.js")).solveExact,
  },
  sat: {
    isExact: true,
    isSmallest: false,
    load: async () => (await import("./sat.js")).loadSatSolver(),
  },
  bdd: {
    isExact: true,
    isSmallest: true,
    load: async () => (await import("./bdd.js")).solveBdd,
  },
  "branch-bound": {
    isExact: true,
    isSmallest: true,
    load: async () => (await import("./branch-bound.js")).solveBranchBound,
  },
  "repair-most": {
    isExact: false,
    isSmallest: false,
    load: async () => (await import("./repair-most.js")).solveRepairMost,
  },
} as const satisfies Record<string, SolverEntry>;

export type SolverName = keyof typeof SOLVERS;
export const SOLVER_NAMES = Object.keys(SOLVERS) as readonly SolverName[];

export function isSolverName(name: string): name is SolverName {
  return Object.hasOwn(SOLVERS, name);
}
