import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Expr } from "../netlist/netlist.js";
import { dependencyOrder, pathOf } from "../netlist/walk.js";

const OWN_FOLDER = dirname(fileURLToPath(import.meta.url));
const PACKAGE_FOLDER = join(OWN_FOLDER, "../../");

/** A point in a description. Its stack is formatted only if an error needs it. */
export type Origin = Error;

export function here(): Origin {
  return new Error();
}

/** Deep enough to get from inside a library part, such as a CAM, to the description that uses it. */
function hereWithCallers(): Origin {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 30;
  const origin = here();
  Error.stackTraceLimit = limit;
  return origin;
}

/** The `file:line` of the nearest caller outside this package, or failing that outside the RTL layer. */
export function describeOrigin(origin: Origin): string {
  const frames = (origin.stack ?? "").split("\n").flatMap((frame) => {
    const match = /(?:\(|at )((?:file:|\/|[A-Za-z]:\\).*):(\d+):\d+\)?$/.exec(frame);
    if (match === null) return [];
    return {
      file: match[1].startsWith("file:") ? fileURLToPath(match[1]) : match[1],
      line: match[2],
    };
  });
  const frame =
    frames.find(({ file }) => !file.startsWith(PACKAGE_FOLDER) && !file.includes("node_modules")) ??
    frames.find(({ file }) => dirname(file) !== OWN_FOLDER);
  return frame === undefined ? "unknown place" : `${frame.file}:${frame.line}`;
}

/** A mistake in the description of a circuit. */
export class DesignError extends Error {
  override name = "DesignError";

  constructor(problem: string, origin: Origin = hereWithCallers()) {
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
