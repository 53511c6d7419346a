import type { Lookup, Operation } from "../netlist/netlist.js";
import type { Names } from "./names.js";
import { block, declaration, indent, literal } from "./text.js";

/** The Verilog functions of one module: its tables, counters of ones and priority encoders. */
export class Functions {
  readonly definitions: string[][] = [];
  private readonly known = new Map<string, string>();
  private locals: { value: string; index: string } | undefined;

  constructor(private readonly names: Names) {}

  nameFor(expr: Lookup | Operation): string {
    const inputWidth = expr.operands[0].width;
    const wish =
      expr.kind === "lookup"
        ? `${expr.name.replace(/_table$/, "")}_table`
        : `${expr.kind === "countOnes" ? "count_ones" : "lowest_one"}_of_${inputWidth}`;
    const key = [wish, inputWidth, expr.width, expr.kind === "lookup" ? expr.table : ""].join();
    let name = this.known.get(key);
    if (name === undefined) {
      name = this.names.fresh(wish);
      this.known.set(key, name);
      this.definitions.push(this.define(name, expr));
    }
    return name;
  }

  private define(name: string, expr: Lookup | Operation): string[] {
    // An argument must not hide a signal of the module.
    this.locals ??= { value: this.names.fresh("value"), index: this.names.fresh("i") };
    const { value, index } = this.locals;
    const { width } = expr;
    const inputWidth = expr.operands[0].width;
    const clear = `${name} = ${literal(0, width)};`;
    const loop = (header: string, step: string): string[] => [
      `integer ${index};`,
      ...block("", [clear, `for (${header})`, `  ${step}`]),
    ];
    const bit = `${value}[${index}]`;
    let body: string[];
    if (expr.kind === "lookup") {
      const entries = expr.table.flatMap((entry, at) =>
        entry === 0n ? [] : `${literal(at, inputWidth)}: ${name} = ${literal(entry, width)};`,
      );
      body = [`case (${value})`, ...indent([...entries, `default: ${clear}`]), "endcase"];
    } else if (expr.kind === "countOnes") {
      body = loop(
        `${index} = 0; ${index} < ${inputWidth}; ${index} = ${index} + 1`,
        `${name} = ${name} + {${literal(0, width - 1)}, ${bit}};`,
      );
    } else {
      body = loop(
        `${index} = ${inputWidth - 1}; ${index} >= 0; ${index} = ${index} - 1`,
        `if (${bit}) ${name} = ${index}[${width - 1}:0];`,
      );
    }
    return [
      `${declaration("function", width, name)}(${declaration("input", inputWidth, value)});`,
      ...indent(body),
      "endfunction",
    ];
  }
}
