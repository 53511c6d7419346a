import type { Analyzer } from "../analyzer.js";
import { esp } from "./esp.js";

/** A line here is all that the commands, the exports and the shared tests need. */
export const ANALYZERS: readonly Analyzer[] = [esp];
