import { distanceToBox, type Box, type Point } from "../boxes.js";
import { groupFailure } from "../group-yield.js";

/** A place where a TSV fits, and the probability that one there fails. */
export interface Site extends Point {
  readonly p: number;
}

/** A functional TSV. */
export interface Signal {
  readonly net: number;
  readonly layer: number;
  /** Around the net's pins on all dies. */
  readonly box: Box;
  readonly site: Site;
}

/** Functional TSVs of one layer that are to share spares. */
export interface Cluster {
  readonly layer: number;
  readonly signals: readonly Signal[];
  readonly spareCount: number;
}

export interface Group {
  readonly layer: number;
  readonly signals: readonly Signal[];
  readonly spares: readonly Site[];
}

/** The extra wire when a net's signal crosses at `site`: out to it on one die, and back on the next. */
export function detourTo(box: Box, site: Point): number {
  return 2 * distanceToBox(box, site);
}

/** A group's yield as a loss, −ln(yield), so that the chip's is the sum. A sure failure stays finite. */
export function lossOf(probabilities: readonly number[], spares: number): number {
  return -Math.log1p(-Math.min(groupFailure(probabilities, spares), 1 - 1e-15));
}

export function sitesOf({ signals, spares }: Group): Site[] {
  return [...signals.map(({ site }) => site), ...spares];
}

export function groupLoss(group: Group): number {
  return lossOf(
    sitesOf(group).map(({ p }) => p),
    group.spares.length,
  );
}
