/** The data that an operation's 0 stands for; its 1 is the complement. */
export interface Background {
  /** The word at row 0, column 0. */
  readonly word: bigint;
  readonly invertOddRows: boolean;
  readonly invertOddCols: boolean;
}

export const SOLID: Background = { word: 0n, invertOddRows: false, invertOddCols: false };

/** Equal for backgrounds that give the same data. */
export function backgroundKey({ word, invertOddRows, invertOddCols }: Background): string {
  return `${word} ${invertOddRows} ${invertOddCols}`;
}

/** Each once, in order. */
export function distinctBackgrounds(backgrounds: readonly Background[]): Background[] {
  return [...new Map(backgrounds.map((each) => [backgroundKey(each), each])).values()];
}

export interface MarchOperation {
  readonly kind: "read" | "write";
  readonly value: 0 | 1;
  readonly background: Background;
}

export type MarchElement =
  | {
      readonly kind: "sweep";
      /** The engine runs `any` upwards. */
      readonly order: "up" | "down" | "any";
      readonly operations: readonly MarchOperation[];
    }
  | { readonly kind: "delay" };

/** A March test made concrete for one RAM: all that the BIST engine is built from. */
export interface MarchProgram {
  readonly name: string;
  readonly elements: readonly MarchElement[];
  /** Which address counter moves first. Column-fast is word-address order. */
  readonly addressOrder: "column-fast" | "row-fast";
  /** Clock cycles that each delay element takes; at least 1. */
  readonly delayCycles: number;
}

/** The word that an operation writes, or expects to read, at an address. */
export function operationWord(
  { value, background }: MarchOperation,
  row: number,
  col: number,
  width: number,
): bigint {
  const flips = value + (background.invertOddRows ? row : 0) + (background.invertOddCols ? col : 0);
  return BigInt.asUintN(width, flips % 2 === 0 ? background.word : ~background.word);
}

export function operationsOf(element: MarchElement): readonly MarchOperation[] {
  return element.kind === "sweep" ? element.operations : [];
}

export function backgroundsUsed(elements: readonly MarchElement[]): Background[] {
  return distinctBackgrounds(elements.flatMap(operationsOf).map(({ background }) => background));
}

export function operationsPerWord(elements: readonly MarchElement[]): number {
  return elements.reduce((sum, element) => sum + operationsOf(element).length, 0);
}
