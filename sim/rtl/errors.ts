import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { Expr } from "../netlist/netlist.js";
import { dependencyOrder, pathOf } from "../netlist/walk.js";

const OWN_FOLDER = dirname(fileURLToPath(import.meta.url));

/** A point in a description. Its stack is formatted only if an error needs it. */
export type Origin = Error;

export function here(): Origin {
  return new Error();
}

/** The `file:line` of the nearest caller outside the RTL layer. */
export function describeOrigin(origin: Origin): string {
  for (const frame of (origin.stack ?? "").split("\n").slice(1)) {
    const match = /(?:\(|at )((?:file:|\/|[A-Za-z]:\\).*):(\d+):\d+\)?$/.exec(frame);
    if (match === null) continue;
    const file = match[1].startsWith("file:") ? fileURLToPath(match[1]) : match[1];
    if (dirname(file) !== OWN_FOLDER) return `${file}:${match[2]}`;
  }
  return "unknown place";
}

/** A mistake in the description of a circuit. */
export class DesignError extends Error {
  override name = "DesignError";

  constructor(problem: string, origin: Origin = here()) {
    super(`${describeOrigin(origin)}: ${problem}`);
  }
}

/** Names an expression by the signals that it is made of. */
export function describeExpr(expr: Expr): string {
  if (expr.kind === "net") return pathOf(expr);
  if (expr.kind === "constant") return `the constant ${expr.value}`;
  const parts = dependencyOrder<Expr>([expr], (each) => ("operands" in each ? each.operands : []));
  const names = parts.flatMap((each) =>
    each.kind === "net" ? [pathOf(each)] : each.kind === "read" ? [pathOf(each.memory)] : [],
  );
  return `the ${expr.kind} of ${names.slice(0, 3).join(", ")}${names.length > 3 ? ", ..." : ""}`;
}
