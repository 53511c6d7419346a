import type { Highs } from "highs";
import { range } from "../boxes.js";
import { hasDisjointPaths, largestInDegree, type LinkProblem, type Links } from "./structure.js";

/** Unlike the time limit, these end a search at the same point on every machine. */
const MOST_NODES = 200;
const MOST_VARIABLES = 20_000;

let solver: Promise<Highs> | undefined;

async function loadSolver(): Promise<Highs> {
  // The package's types describe its CommonJS build; its ES module exports the loader as the default.
  const load = (await import("highs")).default as unknown as () => Promise<Highs>;
  return load();
}

/**
 * Xu's formula 10, for a given λ. `d_u_v` says that the link exists. Each signal sends one unit to
 * every spare, at most one through any TSV; since such a flow can be made whole, it needs no integers.
 */
function modelText(
  { detours, spares }: LinkProblem,
  links: readonly number[][],
  inDegree: number,
): string {
  const signals = range(detours.length);
  const total = (prefix: string, some: readonly number[][], sign = "+"): string =>
    some.map(([from, to]) => ` ${sign} ${prefix}_${from}_${to}`).join("");
  const outOf = (tsv: number, among = links): number[][] => among.filter(([from]) => from === tsv);
  const into = (tsv: number, among = links): number[][] => among.filter(([, to]) => to === tsv);
  const tsvs = range(detours.length + spares);
  const rows = [
    ...tsvs.map((tsv) => `${total("d", into(tsv))} <= ${inDegree}`),
    ...signals.map((signal) => `${total("d", outOf(signal))} >= ${spares}`),
    ...signals.flatMap((source) => {
      const flow = `x${source}`;
      const usable = links.filter(([, to]) => to !== source);
      return [
        ...usable.map(([from, to]) => ` ${flow}_${from}_${to} - d_${from}_${to} <= 0`),
        ...tsvs.map((tsv) => `${total(flow, into(tsv, usable))} <= 1`),
        ...signals.map((tsv) => {
          const balance = total(flow, outOf(tsv, usable)) + total(flow, into(tsv, usable), "-");
          return `${balance} = ${tsv === source ? spares : 0}`;
        }),
      ];
    }),
  ].filter((row) => row.includes("_"));
  const objective = links.map(
    ([from, to]) => `+ ${(1 + detours[from][to]).toFixed(3)} d_${from}_${to}`,
  );
  const binaries = links.map(([from, to]) => `d_${from}_${to}`);
  return ["Minimize", ...objective, "Subject To", ...rows, "Binary", ...binaries, "End", ""].join(
    "\n",
  );
}

/** A repair structure within the in-degree, a proof that there is none, or neither within the limits. */
export async function solveLinksExactly(
  problem: LinkProblem,
  inDegree: number,
  seconds: number,
): Promise<Links | "impossible" | "unknown"> {
  const { detours } = problem;
  const allowed = detours.map((row, from) =>
    range(row.length).filter((to) => to !== from && row[to] < Infinity),
  );
  if (allowed.some((targets) => targets.length < problem.spares)) return "impossible";
  const pairs = allowed.flatMap((targets, from) => targets.map((to) => [from, to]));
  if (seconds <= 0 || pairs.length * detours.length > MOST_VARIABLES) return "unknown";
  solver ??= loadSolver();
  const result = (await solver).solve(modelText(problem, pairs, inDegree), {
    time_limit: seconds,
    mip_max_nodes: MOST_NODES,
    mip_rel_gap: 0.02,
  });
  if (result.Status === "Infeasible") return "impossible";
  const columns = result.Columns as Record<string, { Primal?: number } | undefined>;
  const links = allowed.map((targets, from) =>
    targets.filter((to) => (columns[`d_${from}_${to}`]?.Primal ?? 0) > 0.5),
  );
  // A search that was cut short may hold no solution at all.
  const isValid = largestInDegree(problem, links) <= inDegree && hasDisjointPaths(problem, links);
  return isValid ? links : "unknown";
}
