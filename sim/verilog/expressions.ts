import type { Expr, Memory, MemoryRead, Operation, Slice } from "../netlist/netlist.js";
import { bitsToIndex } from "../rtl/signal.js";
import type { Scope } from "./scope.js";
import { literal } from "./text.js";

/** Text, and its outermost operator: "" if it can stand anywhere without parentheses. */
interface Printed {
  readonly text: string;
  readonly operator: string;
}

const UNARY = "unary";
const ASSOCIATIVE = new Set(["&", "|", "^", "+", "&&", "||"]);
const COMPARISONS = new Set(["==", "!=", "<", ">", "<=", ">="]);
const OPERATORS = { and: "&", or: "|", xor: "^", add: "+", sub: "-" };

const atom = (text: string): Printed => ({ text, operator: "" });

/** Parentheses go wherever a reader would otherwise need the table of precedence. */
function binary(left: Printed, operator: string, right: Printed): Printed {
  const isLogical = operator === "&&" || operator === "||";
  const side = (part: Printed): string =>
    part.operator === "" ||
    (part.operator === UNARY && !COMPARISONS.has(operator)) ||
    (part.operator === operator && ASSOCIATIVE.has(operator)) ||
    (isLogical && COMPARISONS.has(part.operator))
      ? part.text
      : `(${part.text})`;
  return { text: `${side(left)} ${operator} ${side(right)}`, operator };
}

function unary(operator: string, { text, operator: inner }: Printed): Printed {
  return { text: inner === "" ? `${operator}${text}` : `${operator}(${text})`, operator: UNARY };
}

function conditional(condition: Printed, whenOne: Printed, whenZero: Printed): Printed {
  const closed = ({ text, operator }: Printed): string =>
    operator === "" || operator === UNARY ? text : `(${text})`;
  const last = whenZero.operator === "?" ? whenZero.text : closed(whenZero);
  return { text: `${closed(condition)} ? ${closed(whenOne)} : ${last}`, operator: "?" };
}

/** The vector and the index, if this slice is one bit that a signal selects. */
export function asBitSelect({ low, width, operands: [whole] }: Slice): readonly Expr[] | undefined {
  if (low > 0 || width > 1 || whole.kind !== "shiftRight") return undefined;
  const [vector, index] = whole.operands;
  const fits = index.width === bitsToIndex(vector.width);
  return fits && vector.kind !== "constant" && index.kind !== "constant"
    ? whole.operands
    : undefined;
}

/** Prints tidied expressions. Every operand has its operator's width, so Verilog extends nothing. */
export class ExpressionPrinter {
  constructor(private readonly scope: Scope) {}

  text(expr: Expr): string {
    return this.print(expr).text;
  }

  negated(expr: Expr): string {
    return this.not(expr).text;
  }

  /** What drives a shared term, rather than its name. */
  definition(expr: Expr): string {
    return this.spell(expr).text;
  }

  word(memory: Memory, address: Expr | undefined): string {
    return `${this.scope.name(memory)}${address === undefined ? "" : this.subscript(address)}`;
  }

  /** Braces hold an index to its width: Icarus would keep the carry of a sum. */
  subscript(index: Expr): string {
    const { text, operator } = this.print(index);
    return operator === "" ? `[${text}]` : `[{${text}}]`;
  }

  /** The test that an index is below `count`, if it can be anything else. */
  inRange(index: Expr | undefined, count: number): Printed | undefined {
    if (index === undefined || index.kind === "constant" || count === 2 ** index.width)
      return undefined;
    return binary(this.print(index), "<", atom(literal(count, index.width)));
  }

  private print(expr: Expr): Printed {
    return this.scope.nameOf.has(expr) ? atom(this.scope.read(expr)) : this.spell(expr);
  }

  private spell(expr: Expr): Printed {
    if (expr.kind === "constant") return atom(this.scope.constant(expr));
    if (expr.kind === "net") return atom(this.scope.read(expr));
    const [a, b, c] = expr.operands;
    switch (expr.kind) {
      case "not":
        return this.not(a);
      case "and":
      case "or":
        return this.infix(a, OPERATORS[expr.kind].repeat(expr.width === 1 ? 2 : 1), b);
      case "xor":
      case "add":
      case "sub":
        return this.infix(a, OPERATORS[expr.kind], b);
      case "eq":
        return this.infix(a, "==", b);
      case "lt":
        return a.kind === "constant" ? this.infix(b, ">", a) : this.infix(a, "<", b);
      case "shiftLeft":
        return this.infix(a, "<<", b);
      case "shiftRight":
        return this.infix(a, ">>", b);
      case "mux":
        return conditional(this.print(a), this.print(b), this.print(c));
      case "any":
        return this.isInline(a, "not") ? this.reduce("~&", a.operands[0]) : this.reduce("|", a);
      case "concat":
        return this.braces(expr.operands);
      case "slice":
        return this.slice(expr);
      case "read":
        return this.read(expr);
      case "countOnes":
      case "lowestOne":
      case "lookup":
        return atom(`${this.scope.functions.nameFor(expr)}(${this.text(a)})`);
    }
  }

  private isInline(expr: Expr, kind: Operation["kind"]): expr is Operation {
    return expr.kind === kind && !this.scope.nameOf.has(expr);
  }

  private infix(left: Expr, operator: string, right: Expr): Printed {
    return binary(this.print(left), operator, this.print(right));
  }

  private reduce(operator: string, operand: Expr): Printed {
    return { ...unary(operator, this.print(operand)), operator: "reduction" };
  }

  private not(expr: Expr): Printed {
    const [a, b] = "operands" in expr ? expr.operands : [];
    const is = (kind: Operation["kind"]): boolean => this.isInline(expr, kind);
    if (is("not")) return this.print(a);
    if (is("eq")) return this.infix(a, "!=", b);
    if (is("lt")) return a.kind === "constant" ? this.infix(b, "<=", a) : this.infix(a, ">=", b);
    if (is("any")) {
      return this.isInline(a, "not")
        ? this.reduce("&", a.operands[0])
        : binary(this.print(a), "==", atom(literal(0, a.width)));
    }
    return unary(expr.width === 1 ? "!" : "~", this.print(expr));
  }

  private braces(parts: readonly Expr[]): Printed {
    const runs: { part: Expr; count: number }[] = [];
    for (const part of parts) {
      if (runs.at(-1)?.part === part) runs[runs.length - 1].count++;
      else runs.push({ part, count: 1 });
    }
    const texts = runs.map(({ part, count }) =>
      count === 1 ? this.text(part) : `{${count}{${this.text(part)}}}`,
    );
    return atom(texts.length === 1 ? texts[0] : `{${texts.join(", ")}}`);
  }

  private slice(expr: Slice): Printed {
    const select = asBitSelect(expr);
    if (select === undefined) return atom(this.scope.read(expr.operands[0], expr.low, expr.width));
    const [vector, index] = select;
    const bit = atom(`${this.scope.read(vector)}${this.subscript(index)}`);
    const guard = this.inRange(index, vector.width);
    return guard === undefined ? bit : binary(guard, "&&", bit);
  }

  private read({ memory, operands, width }: MemoryRead): Printed {
    this.scope.read(memory);
    const word = atom(this.word(memory, operands.at(0)));
    const guard = this.inRange(operands.at(0), memory.depth);
    return guard === undefined ? word : conditional(guard, word, atom(literal(0, width)));
  }
}
