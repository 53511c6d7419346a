import type { Builder } from "./builder.js";
import type { Signal, Value } from "./signal.js";

/** Each port's width. A list of widths makes the ports `name_0`, `name_1` and so on. */
export type PortWidths = Readonly<Record<string, number | readonly number[]>>;

export type Signals<P extends PortWidths> = {
  readonly [Name in keyof P]: P[Name] extends number ? Signal : readonly Signal[];
};

export type Values<P extends PortWidths> = {
  readonly [Name in keyof P]: P[Name] extends number ? Value : readonly Value[];
};

export interface Ports<I extends PortWidths = PortWidths, O extends PortWidths = PortWidths> {
  readonly inputs: I;
  readonly outputs: O;
}

export interface Module<
  I extends PortWidths = PortWidths,
  O extends PortWidths = PortWidths,
> extends Ports<I, O> {
  readonly name: string;
  /** Runs once for each instance, and returns the outputs. */
  describe(m: Builder, inputs: Signals<I>): Values<O>;
}

export function defineModule<I extends PortWidths, O extends PortWidths>(
  name: string,
  { inputs, outputs }: Ports<I, O>,
  describe: (m: Builder, inputs: Signals<I>) => Values<O>,
): Module<I, O> {
  return { name, inputs, outputs, describe };
}

/** The widths of a list of like ports. */
export function portList(count: number, width: number): number[] {
  return new Array<number>(count).fill(width);
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}
