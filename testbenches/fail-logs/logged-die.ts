import { type DieFaults, groupOf, type Spares } from "../../bira/solvers/problem.js";
import type { BitLine, Cell, Fail } from "../../rtl-models/geometry.js";

/** Stands for `*` as a row or a column. */
export const EVERY = -1;

/** Far more than any die has spares: the rest of a wholly dead array need not be listed. */
const MOST_WHOLE_ROWS = 2 ** 16;

/** What one record marks as failing, from its row and column on. Many records share one. */
export interface Footprint {
  readonly bits: readonly number[] | "*";
  readonly rowCount: number;
  readonly colCount: number;
}

/** The array that a log is read against. */
export interface LogArray extends Spares {
  readonly rows: number;
  readonly cols: number;
}

interface Block {
  readonly firstRow: number;
  readonly rowCount: number;
  readonly firstCol: number;
  readonly colCount: number;
  readonly bits: readonly number[];
}

/** The records of one die, in order, at three numbers each: a log may have many millions. */
export class LoggedDie {
  private readonly entries: number[] = [];

  constructor(
    readonly name: string,
    private readonly footprints: readonly Footprint[],
  ) {}

  add(row: number, col: number, footprint: number): void {
    this.entries.push(row, col, footprint);
  }

  private *blocks({ rows, cols, width }: LogArray): Generator<Block> {
    const { entries } = this;
    let allBits: number[] | undefined;
    for (let at = 0; at < entries.length; at += 3) {
      const [row, col] = [entries[at], entries[at + 1]];
      const { bits, rowCount, colCount } = this.footprints[entries[at + 2]];
      yield {
        firstRow: row === EVERY ? 0 : row,
        rowCount: row === EVERY ? rows : rowCount,
        firstCol: col === EVERY ? 0 : col,
        colCount: col === EVERY ? cols : colCount,
        bits: bits === "*" ? (allBits ??= Array.from({ length: width }, (_, bit) => bit)) : bits,
      };
    }
  }

  /** For a circuit: one fail for each word of each record, in the log's order. */
  *fails(array: LogArray): Generator<Fail> {
    for (const { firstRow, rowCount, firstCol, colCount, bits } of this.blocks(array)) {
      const syndrome = bits.reduce((word, bit) => word | (1n << BigInt(bit)), 0n);
      for (let row = firstRow; row < firstRow + rowCount; row++)
        for (let col = firstCol; col < firstCol + colCount; col++) yield { row, col, syndrome };
    }
  }

  /** For a solver. A line that is too long for the spares across it is kept whole, not as cells. */
  faults(array: LogArray): DieFaults {
    const rows = new Set<number>();
    const cols: BitLine[] = [];
    for (const block of this.blocks(array)) {
      const { firstRow, rowCount, firstCol, colCount, bits } = block;
      if (needsRows(block, array)) {
        for (let at = 0; at < Math.min(rowCount, MOST_WHOLE_ROWS); at++) rows.add(firstRow + at);
      } else if (needsCols(block, array)) {
        for (let col = firstCol; col < firstCol + colCount; col++)
          for (const bit of bits) cols.push({ col, bit });
      }
    }
    return { cells: { [Symbol.iterator]: () => this.cells(array) }, rows: [...rows], cols };
  }

  private *cells(array: LogArray): Generator<Cell> {
    for (const block of this.blocks(array)) {
      if (needsRows(block, array) || needsCols(block, array)) continue;
      const { firstRow, rowCount, firstCol, colCount, bits } = block;
      for (let row = firstRow; row < firstRow + rowCount; row++) {
        for (let col = firstCol; col < firstCol + colCount; col++)
          for (const bit of bits) yield { row, col, bit };
      }
    }
  }
}

function needsRows({ colCount, bits }: Block, array: LogArray): boolean {
  if (colCount === 1 || colCount < array.cols) return false;
  const left = new Array<number>(array.colGroups).fill(array.spareCols / array.colGroups);
  return bits.some((bit) => (left[groupOf(bit, array)] -= colCount) < 0);
}

function needsCols({ rowCount }: Block, array: LogArray): boolean {
  return rowCount > 1 && rowCount === array.rows && rowCount > array.spareRows;
}
