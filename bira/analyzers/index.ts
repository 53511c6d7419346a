import type { Analyzer } from "../analyzer.js";
import { esp } from "./esp.js";
import { netGradient, netIterative } from "./threshold-network/index.js";

/** A line here is all that the commands, the exports and the shared tests need. */
export const ANALYZERS: readonly Analyzer[] = [esp, netGradient, netIterative];
