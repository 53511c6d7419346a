import type { BitLine, Cell, Geometry, Repair } from "../../rtl-models/geometry.js";

/** The faults of one die. */
export interface DieFaults {
  /** In any order, repeats allowed. It may be iterated more than once. */
  readonly cells: Iterable<Cell>;
  /** Whole faulty lines, which only a spare of their own kind mends. */
  readonly rows?: readonly number[];
  readonly cols?: readonly BitLine[];
}

/** Every `bit` must be below `width`, which `colGroups` must divide, as it must `spareCols`. */
export type Spares = Pick<Geometry, "width" | "spareRows" | "spareCols" | "colGroups">;

export interface SolverLimits {
  /** For one die. The default is no limit. */
  readonly seconds?: number;
  /** The most BDD nodes, search records or formula variables to hold at once. */
  readonly nodes?: number;
}

export const DEFAULT_NODE_LIMIT = 4_000_000;

/** `rows` and `cols` are sorted, and empty unless the die is repaired. */
export interface Solution extends Repair {
  readonly status: "clean" | "repaired" | "unrepairable" | "timeout";
  /** Why the die cannot be repaired, where a short reason exists; or which limit was reached. */
  readonly reason?: string;
  /** From `bdd`: how many sets of faulty lines repair the die within its spares. */
  readonly solutions?: bigint;
}

export type Solver = (faults: DieFaults, spares: Spares, limits?: SolverLimits) => Solution;

export function withoutRepair(status: Solution["status"], reason?: string): Solution {
  return reason === undefined
    ? { status, rows: [], cols: [] }
    : { status, rows: [], cols: [], reason };
}

/** The number of a bit line among all those of the array. */
export function bitLineIndex({ col, bit }: BitLine, width: number): number {
  return col * width + bit;
}

export function groupOf(bit: number, { width, colGroups }: Spares): number {
  return Math.floor((bit * colGroups) / width);
}

export function bitLineName({ col, bit }: BitLine, width: number): string {
  return width === 1 ? String(col) : `${col}.${bit}`;
}

/** What is wrong with a repair, if anything. It shares no logic with the solvers that it checks. */
export function findFlaw(faults: DieFaults, spares: Spares, repair: Repair): string | undefined {
  const { width, spareRows, spareCols, colGroups } = spares;
  if (repair.rows.length > spareRows)
    return `it takes ${repair.rows.length} spare rows of ${spareRows}`;
  const used = new Array<number>(colGroups).fill(0);
  for (const line of repair.cols) {
    if (line.bit >= width) return `it replaces bit ${line.bit} of a ${width}-bit word`;
    const group = groupOf(line.bit, spares);
    if (++used[group] > spareCols / colGroups)
      return `it takes too many spare columns${colGroups > 1 ? ` in group ${group}` : ""}`;
  }
  const rows = new Set(repair.rows);
  const cols = new Set(repair.cols.map((line) => bitLineIndex(line, width)));
  for (const row of faults.rows ?? []) if (!rows.has(row)) return `it leaves the faulty row ${row}`;
  for (const line of faults.cols ?? []) {
    if (!cols.has(bitLineIndex(line, width)))
      return `it leaves the faulty column ${bitLineName(line, width)}`;
  }
  for (const cell of faults.cells) {
    if (!rows.has(cell.row) && !cols.has(bitLineIndex(cell, width)))
      return `it leaves the fault at row ${cell.row}, column ${bitLineName(cell, width)}`;
  }
  return undefined;
}
