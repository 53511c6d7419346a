import { DieGraph } from "./die-graph.js";
import type { FaultGraph, Remainder } from "./fault-graph.js";
import { Limits } from "./limits.js";
import type { DieFaults, SolverLimits, Spares } from "./problem.js";

type AddClause = (literals: number[]) => void;

/**
 * Yu's encoding. Variable `line + 1` is true if that line is replaced. Gives the number of variables.
 *
 * In each pool, helper (k, m) says that at least m of the lines from the kth on stay unrepaired, and
 * the formula asserts it for all the lines, with m the number by which they outnumber the spares.
 */
export function encode(
  graph: FaultGraph,
  { lines, spares }: Remainder,
  limits: Limits,
  addClause: AddClause,
): number {
  const linesByPool = spares.map((): number[] => []);
  // Neighbours stay together, so that a cluster's cost shows in a short stretch of helpers.
  for (const line of graph.components(lines).flat()) linesByPool[graph.pools[line]].push(line);
  const excesses = linesByPool.map((members, pool) => Math.max(0, members.length - spares[pool]));
  let variableCount = graph.pools.length;
  limits.checkNodes(
    excesses.reduce((sum, excess, pool) => sum + excess * (spares[pool] + 1), variableCount),
  );
  graph.select(lines);
  for (const row of lines.filter((line) => graph.isRow(line)))
    for (const col of graph.crossing(row)) addClause([row + 1, col + 1]);
  for (const [pool, members] of linesByPool.entries()) {
    const [excess, spareCount, first] = [excesses[pool], spares[pool], variableCount + 1];
    // A helper is reached by leaving some lines and replacing some: k is their sum.
    const helper = (left: number, replaced: number): number =>
      first + left * (spareCount + 1) + replaced;
    if (excess > 0) addClause([helper(0, 0)]);
    for (let left = 0; left < excess; left++) {
      limits.checkTime();
      for (let replaced = 0; replaced <= spareCount; replaced++) {
        const [here, line] = [helper(left, replaced), members[left + replaced] + 1];
        // With m = 0 the helper is true, so it needs no clause.
        if (left + 1 < excess) addClause([-here, helper(left + 1, replaced)]);
        addClause(replaced < spareCount ? [-here, -line, here + 1] : [-here, -line]);
      }
    }
    variableCount += excess * (spareCount + 1);
  }
  return variableCount;
}

/**
 * The whole problem in DIMACS, before must-repair, so that another solver's verdict owes nothing
 * to ours. Comments name the variables of the lines. Throws `LimitReached` if it is too large.
 */
export function toDimacs(faults: DieFaults, spares: Spares, limits: SolverLimits = {}): string {
  const die = new DieGraph(faults, spares, true);
  const lines = die.lines();
  const clauses = die.wholeLines.map((line) => `${line + 1} 0\n`);
  const variableCount = encode(
    die.graph,
    { lines, spares: die.spares },
    new Limits({ nodes: limits.nodes }),
    (literals) => clauses.push(`${literals.join(" ")} 0\n`),
  );
  const names = lines.map((line) => {
    if (die.graph.isRow(line)) return `c ${line + 1} row ${die.name(line)}\n`;
    const { col, bit } = die.bitLine(line);
    return `c ${line + 1} col ${col} bit ${bit}\n`;
  });
  return `${names.join("")}p cnf ${variableCount} ${clauses.length}\n${clauses.join("")}`;
}
