import type { Expr } from "../netlist/netlist.js";
import { dependencyOrder } from "../netlist/walk.js";
import { asBitSelect } from "./expressions.js";
import type { Scope } from "./scope.js";
import { partsOf } from "./tidy.js";

/** Sizes count operators and operands. A shared expression up to this size is simply repeated. */
const LARGEST_REPEATED = 12;
const LARGEST_UNNAMED = 60;

const WORDS: Readonly<Partial<Record<Expr["kind"], string>>> = {
  add: "sum",
  sub: "difference",
  eq: "match",
  lt: "order",
  mux: "choice",
  concat: "joined",
  shiftLeft: "shifted",
  shiftRight: "shifted",
  countOnes: "count",
  lowestOne: "lowest",
  lookup: "entry",
  read: "word",
  slice: "part",
};

function printedParts(expr: Expr): readonly Expr[] {
  return (expr.kind === "slice" ? asBitSelect(expr) : undefined) ?? partsOf(expr);
}

/**
 * Names the expressions that need a wire of their own, each after the first signal that it reads:
 * those that are sliced, large, or shared and not small. Returns them with each after its parts.
 */
export function nameTerms(roots: readonly Expr[], scope: Scope): Expr[] {
  const order = dependencyOrder(roots, printedParts);
  const uses = new Map<Expr, number>();
  for (const expr of [...roots, ...order.flatMap(printedParts)])
    uses.set(expr, (uses.get(expr) ?? 0) + 1);
  const sliced = new Set(
    order.flatMap((expr) => (expr.kind === "slice" ? printedParts(expr)[0] : [])),
  );

  const sizes = new Map<Expr, number>();
  const subjects = new Map<Expr, string | undefined>();
  return order.filter((expr) => {
    const parts = printedParts(expr);
    const size = parts.reduce((total, part) => total + (sizes.get(part) as number), 1);
    const own = expr.kind === "read" ? expr.memory : expr;
    const subject =
      scope.nameOf.get(own) ??
      parts.map((part) => subjects.get(part)).find((name) => name !== undefined);
    const largest = (uses.get(expr) as number) > 1 ? LARGEST_REPEATED : LARGEST_UNNAMED;
    const isTerm = expr.kind !== "net" && (sliced.has(expr) || size > largest);
    if (isTerm) {
      const word = WORDS[expr.kind] ?? "logic";
      scope.nameOf.set(expr, scope.names.fresh(`${subject?.replace(/_$/, "") ?? "term"}_${word}`));
    }
    subjects.set(expr, subject);
    sizes.set(expr, isTerm ? 1 : size);
    return isTerm;
  });
}
