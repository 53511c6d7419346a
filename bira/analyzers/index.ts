import type { Analyzer } from "../analyzer.js";
import { cresta } from "./cresta.js";
import { esp } from "./esp.js";
import { intelligentSolve, intelligentSolveFirst } from "./intelligent-solve.js";
import { sfcc } from "./sfcc.js";
import { netGradient, netIterative } from "./threshold-network/index.js";

/** A line here is all that the commands, the exports and the shared tests need. */
export const ANALYZERS: readonly Analyzer[] = [
  esp,
  cresta,
  sfcc,
  intelligentSolve,
  intelligentSolveFirst,
  netGradient,
  netIterative,
];
