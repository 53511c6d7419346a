import type { Lookup, Operation, Slice } from "./netlist.js";

export function allOnes(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

/** The meaning of each operator, given its operands' values. */
export function evaluate(expr: Operation | Slice | Lookup, values: readonly bigint[]): bigint {
  const [a, b, c] = values;
  const wrap = (value: bigint): bigint => BigInt.asUintN(expr.width, value);
  switch (expr.kind) {
    case "not":
      return wrap(~a);
    case "and":
      return a & b;
    case "or":
      return a | b;
    case "xor":
      return a ^ b;
    case "add":
      return wrap(a + b);
    case "sub":
      return wrap(a - b);
    case "eq":
      return BigInt(a === b);
    case "lt":
      return BigInt(a < b);
    case "mux":
      return a === 1n ? b : c;
    case "concat":
      return values.reduce((high, low, at) => (high << BigInt(expr.operands[at].width)) | low, 0n);
    case "shiftLeft":
      return b >= expr.width ? 0n : wrap(a << b);
    case "shiftRight":
      return b >= expr.width ? 0n : a >> b;
    case "any":
      return BigInt(a !== 0n);
    case "countOnes":
      return BigInt(a.toString(2).replaceAll("0", "").length);
    case "lowestOne":
      return BigInt((a & -a).toString(2).length - 1);
    case "slice":
      return wrap(a >> BigInt(expr.low));
    case "lookup":
      return a < expr.table.length ? expr.table[Number(a)] : 0n;
  }
}
