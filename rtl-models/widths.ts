import { bitsToIndex } from "../sim/rtl/index.js";
import type { Geometry } from "./geometry.js";

/** The widths of a RAM's addresses. Any of them may be zero. */
export interface AddressWidths {
  readonly row: number;
  /** A row address that can name the spare rows too. */
  readonly physicalRow: number;
  readonly col: number;
  /** A bit's index in the word. */
  readonly bit: number;
  /** A bit's index in its column group. */
  readonly groupBit: number;
  /** A bit line: the word's column, then the bit's index. */
  readonly column: number;
}

export function addressWidths({
  rows,
  cols,
  width,
  spareRows,
  colGroups,
}: Geometry): AddressWidths {
  return {
    row: bitsToIndex(rows),
    physicalRow: bitsToIndex(rows + spareRows),
    col: bitsToIndex(cols),
    bit: bitsToIndex(width),
    groupBit: bitsToIndex(width / colGroups),
    column: bitsToIndex(cols) + bitsToIndex(width),
  };
}

/** The lowest bit of the group that a spare column serves. */
export function groupStart({ width, spareCols, colGroups }: Geometry, spareCol: number): number {
  return Math.floor(spareCol / (spareCols / colGroups)) * (width / colGroups);
}
