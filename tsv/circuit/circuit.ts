import type { Point, Size } from "../boxes.js";

/** The largest problem that the planner takes on. Lengths are in µm. */
export const PLAN_LIMITS = {
  blocks: 2000,
  nets: 50_000,
  pins: 200_000,
  layers: 16,
  tsvs: 10_000,
  tsvsPerLayer: 4000,
  length: 1e6,
  shortestLength: 0.01,
  groupSize: 64,
  sparesPerGroup: 8,
} as const;

export interface Block extends Size {
  readonly name: string;
  /** A soft block keeps its area and takes any width ÷ height in this range. */
  readonly aspect?: { readonly min: number; readonly max: number };
}

export interface Terminal extends Point {
  readonly name: string;
}

/** Indices into the circuit's lists, each at most once. */
export interface Net {
  readonly blocks: readonly number[];
  readonly terminals: readonly number[];
}

export interface Circuit {
  readonly name: string;
  readonly blocks: readonly Block[];
  readonly terminals: readonly Terminal[];
  /** In the file's order, those with a single pin included. */
  readonly nets: readonly Net[];
}

/** The names of each net's blocks and terminals. */
export function pinNames({ blocks, terminals, nets }: Omit<Circuit, "name">): string[][] {
  return nets.map((net) => [
    ...net.blocks.map((block) => blocks[block].name),
    ...net.terminals.map((terminal) => terminals[terminal].name),
  ]);
}
