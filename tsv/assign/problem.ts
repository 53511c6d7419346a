import type { Point, Rectangle } from "../boxes.js";

/** `dmax` is its reach: how far its signal may be rerouted. Lengths are in µm. */
export interface PlacedTsv extends Point {
  readonly name: string;
  readonly dmax: number;
}

export interface AssignProblem {
  readonly tsvs: readonly PlacedTsv[];
  readonly blockages: readonly Rectangle[];
  readonly maxGroup: number;
  readonly minDistance: number;
  /** `minDistance` holds between any two TSVs of a group, and not only along its direct links. */
  readonly strictDistance: boolean;
  /** The room that a spare should keep from every other TSV. */
  readonly spacing: number;
}

/** The TSVs of one group, by their position in the problem. */
export type Members = readonly number[];

export const ASSIGN_LIMITS = { tsvs: 100_000, blockages: 10_000, edges: 5_000_000, length: 1e6 };

export function manhattan(one: Point, other: Point): number {
  return Math.abs(one.x - other.x) + Math.abs(one.y - other.y);
}
