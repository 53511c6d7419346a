import { allOnes } from "../netlist/evaluate.js";
import type { Constant, Expr, Instance, Memory, Net } from "../netlist/netlist.js";
import { Functions } from "./functions.js";
import { Names } from "./names.js";
import { CPP_WORDS } from "./reserved-words.js";
import { bitRange, declaration, literal } from "./text.js";

export type Named = Expr | Memory | Instance;

/** What one module calls things, and which bits of them it reads. */
export class Scope {
  readonly names: Names;
  readonly functions: Functions;
  readonly nameOf: Map<Named, string>;
  private readonly bitsRead = new Map<string, bigint>();
  private readonly stateNames = new Map<Net, string[]>();

  /** `ownName` is the instance's in Verilog: to Verilator, a signal of that name would hide it. */
  constructor(
    readonly instance: Instance,
    ownName: string,
  ) {
    const isTop = instance.parent === undefined;
    const ports = new Set<Named>([...instance.inputs, ...instance.outputs]);
    this.names = new Names(["clk", "rst", ownName]);
    this.functions = new Functions(this.names);
    this.nameOf = this.names.keep<Net | Memory | Instance>(
      [...instance.nets, ...instance.memories, ...instance.children],
      (item) => isTop && ports.has(item) && CPP_WORDS.has(item.name),
    );
  }

  name(item: Named): string {
    return this.nameOf.get(item) as string;
  }

  /** The name of something, or of some of its bits, for an expression that reads them. */
  read(item: Expr | Memory, low = 0, width = item.width): string {
    const name = this.name(item);
    this.bitsRead.set(name, (this.bitsRead.get(name) ?? 0n) | (allOnes(width) << BigInt(low)));
    return width === item.width ? name : `${name}${bitRange(low, width)}`;
  }

  /** The runs of bits that nothing has read so far. */
  unread(item: Expr | Memory): string[] {
    const name = this.name(item);
    const read = this.bitsRead.get(name) ?? 0n;
    if (read === 0n) return [item.kind === "memory" && item.depth > 1 ? `${name}[0]` : name];
    return [...read.toString(2).padStart(item.width, "0").matchAll(/0+/g)].map(
      ({ 0: run, index }) => `${name}${bitRange(item.width - index - run.length, run.length)}`,
    );
  }

  constant({ value, width, stateOf }: Constant): string {
    if (stateOf?.instance !== this.instance) return literal(value, width);
    const names = this.stateNames.get(stateOf) ?? [];
    this.stateNames.set(stateOf, names);
    const state = stateOf.machine?.states[Number(value)] as string;
    return (names[Number(value)] ??= this.names.fresh(`${stateOf.name}_${state}`.toUpperCase()));
  }

  /** For each state machine, the states that have been named so far. */
  stateParameters(): string[][] {
    return this.instance.nets.map((net) =>
      (this.stateNames.get(net) ?? []).flatMap(
        (name, code) =>
          `${declaration("localparam", net.width, name)} = ${literal(code, net.width)};`,
      ),
    );
  }
}
