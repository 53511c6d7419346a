import type { Geometry } from "../../rtl-models/geometry.js";
import { bitsToIndex } from "../../sim/rtl/index.js";

/** The papers' ⌈log M⌉ and ⌈log N⌉, where N counts bit lines. */
export function publishedAddressBits({ rows, cols, width }: Geometry): {
  row: number;
  column: number;
} {
  return { row: bitsToIndex(rows), column: bitsToIndex(cols * width) };
}

/** Huang's equation 12: an address and a valid bit for each spare. */
export function spareRegisterBits(geometry: Geometry): number {
  const { row, column } = publishedAddressBits(geometry);
  return (row + 1) * geometry.spareRows + (column + 1) * geometry.spareCols;
}
