import type { Expr, Slice } from "../netlist/netlist.js";
import { dependencyOrder } from "../netlist/walk.js";
import { constantExpr, simplify } from "../rtl/simplify.js";

/** An expression's operands, stopping at named nets. */
export function partsOf(expr: Expr): readonly Expr[] {
  return "operands" in expr ? expr.operands : [];
}

function isValue(expr: Expr, value: bigint): boolean {
  return expr.kind === "constant" && expr.stateOf === undefined && expr.value === value;
}

function joined(parts: readonly Expr[], width: number): Expr {
  const operands: Expr[] = [];
  for (const part of parts.flatMap((each) => (each.kind === "concat" ? each.operands : [each]))) {
    const high = operands.at(-1);
    if (high?.kind === "constant" && part.kind === "constant") {
      const value = (high.value << BigInt(part.width)) | part.value;
      operands[operands.length - 1] = constantExpr(value, high.width + part.width);
    } else {
      operands.push(part);
    }
  }
  return simplify({ kind: "concat", width, operands });
}

function sliced({ low, width }: Slice, whole: Expr): Expr {
  if (whole.kind !== "concat") return simplify({ kind: "slice", low, width, operands: [whole] });
  let top = whole.width;
  const parts = whole.operands.flatMap((part) => {
    const bottom = (top -= part.width);
    const [from, to] = [Math.max(low, bottom), Math.min(low + width, bottom + part.width)];
    if (from >= to) return [];
    return simplify({ kind: "slice", low: from - bottom, width: to - from, operands: [part] });
  });
  return joined(parts, width);
}

function rebuilt(expr: Expr, operands: readonly Expr[]): Expr {
  switch (expr.kind) {
    case "constant":
    case "net":
      return expr;
    case "concat":
      return joined(operands, expr.width);
    case "slice":
      return sliced(expr, operands[0]);
    case "read": {
      const address = operands.at(0);
      const isPastEnd = address?.kind === "constant" && address.value >= expr.memory.depth;
      return isPastEnd ? constantExpr(0n, expr.width) : { ...expr, operands };
    }
    case "mux": {
      const [condition, whenOne, whenZero] = operands;
      const isCondition = expr.width === 1 && isValue(whenOne, 1n) && isValue(whenZero, 0n);
      return isCondition ? condition : simplify({ ...expr, operands });
    }
    case "lookup":
      return simplify({ ...expr, operands: [operands[0]] });
    default:
      return simplify({ ...expr, operands });
  }
}

/**
 * Returns a function that rewrites expressions as a person would write them: braces are not nested,
 * and a slice of braces keeps only its own parts, since Verilog can slice nothing but a name.
 */
export function tidier(): (expr: Expr) => Expr {
  const tidied = new Map<Expr, Expr>();
  const known = (expr: Expr): Expr => tidied.get(expr) as Expr;
  return (root) => {
    for (const expr of dependencyOrder([root], (each) => (tidied.has(each) ? [] : partsOf(each))))
      if (!tidied.has(expr)) tidied.set(expr, rebuilt(expr, partsOf(expr).map(known)));
    return known(root);
  };
}
