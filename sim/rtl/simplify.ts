import { allOnes, evaluate } from "../netlist/evaluate.js";
import type { Constant, Expr, Lookup, Operation, Slice } from "../netlist/netlist.js";

export function constantExpr(value: bigint, width: number): Constant {
  return { kind: "constant", width, value };
}

const isValue = (expr: Expr, value: bigint): boolean =>
  expr.kind === "constant" && expr.value === value;
const isZero = (expr: Expr): boolean => isValue(expr, 0n);
const isOnes = (expr: Expr): boolean =>
  expr.kind === "constant" && expr.value === allOnes(expr.width);

function withoutIdentity(expr: Operation | Slice | Lookup): Expr | undefined {
  const [a, b, c] = expr.operands;
  const zero = constantExpr(0n, expr.width);
  switch (expr.kind) {
    case "not":
      return a.kind === "not" ? a.operands[0] : undefined;
    case "and":
      return isZero(a) || isOnes(b) ? a : isZero(b) || isOnes(a) ? b : undefined;
    case "or":
      return isOnes(a) || isZero(b) ? a : isOnes(b) || isZero(a) ? b : undefined;
    case "xor":
    case "add":
      return isZero(a) ? b : isZero(b) ? a : undefined;
    case "sub":
      return isZero(b) ? a : undefined;
    case "shiftLeft":
    case "shiftRight":
      return isZero(a) || isZero(b) ? a : undefined;
    case "lt":
      return isZero(b) || isOnes(a) ? zero : undefined;
    case "mux":
      if (a.kind === "constant") return a.value === 1n ? b : c;
      return b === c || (b.kind === "constant" && isValue(c, b.value)) ? b : undefined;
    case "concat":
      return expr.operands.length === 1 ? a : undefined;
    case "any":
    case "countOnes":
      return a.width === 1 ? a : undefined;
    case "slice":
      if (a.width === expr.width) return a;
      return a.kind === "slice"
        ? { ...expr, operands: a.operands, low: a.low + expr.low }
        : undefined;
    default:
      return undefined;
  }
}

/**
 * Folds constants and identities. Descriptions can then be written once for all sizes: the logic
 * for zero spares or a one-word row drops out here, and so does everything of width zero.
 */
export function simplify(expr: Operation | Slice | Lookup): Expr {
  if (expr.width === 0) return constantExpr(0n, 0);
  if (expr.operands.every((each) => each.kind === "constant")) {
    return constantExpr(
      evaluate(
        expr,
        expr.operands.map((each) => each.value),
      ),
      expr.width,
    );
  }
  return withoutIdentity(expr) ?? expr;
}
