import { TOUCH, type Size } from "../boxes.js";
import { AreaSums } from "./area-sums.js";

const MOST_CELLS_A_SIDE = 80;
/** The sites that a net's box should hold: for its own TSV, and for those that stand in for it. */
const WANTED_SITES = 8;
/** Each µm by which a box must grow lengthens the net and its repair links, there and back. */
const GROWTH_PRICE = 8;
/** In pitches of wire, for each unit of a cell's squared congestion. */
const CONGESTION_PRICE = 6;

/** One die's whitespace on a grid, and how well it serves the TSVs that must pass through it. */
export class WhitespaceMap {
  /** The side of a cell: one pitch, or several on a large die. */
  readonly step: number;
  private readonly columns: number;
  private readonly rows: number;
  private readonly blockCounts: Int32Array;
  private readonly isFree: Int32Array;
  private readonly freeCells: AreaSums;
  /** The expected TSVs in each cell, as differences from the cells to its left and below. */
  private readonly demand: Float64Array;
  private isStale = true;

  constructor(
    outline: Size,
    private readonly pitch: number,
  ) {
    const longer = Math.max(outline.width, outline.height);
    this.step = pitch * Math.ceil(longer / pitch / MOST_CELLS_A_SIDE);
    this.columns = Math.floor((outline.width + TOUCH) / this.step);
    this.rows = Math.floor((outline.height + TOUCH) / this.step);
    this.blockCounts = new Int32Array(this.columns * this.rows);
    this.isFree = new Int32Array(this.columns * this.rows).fill(1);
    this.freeCells = new AreaSums(this.columns, this.rows);
    this.demand = new Float64Array((this.columns + 1) * (this.rows + 1));
  }

  get cellCount(): number {
    return this.columns * this.rows;
  }

  /** Lays a block, given by its centre, on the map (`change` 1) or lifts it off (−1). */
  cover(x: number, y: number, { width, height }: Size, change: number): void {
    const { step, columns, blockCounts, isFree } = this;
    const left = Math.max(0, Math.floor((x - width / 2 + TOUCH) / step));
    const right = Math.min(columns, Math.ceil((x + width / 2 - TOUCH) / step));
    const bottom = Math.max(0, Math.floor((y - height / 2 + TOUCH) / step));
    const top = Math.min(this.rows, Math.ceil((y + height / 2 - TOUCH) / step));
    for (let row = bottom; row < top; row++) {
      for (let cell = row * columns + left; cell < row * columns + right; cell++) {
        blockCounts[cell] += change;
        isFree[cell] = blockCounts[cell] === 0 ? 1 : 0;
      }
    }
    this.isStale = true;
  }

  /**
   * In µm of wire. As in Xu's equation 2, each net's box grows until it holds enough whitespace, and
   * its TSV is then equally likely in each free cell. Growth and congestion both cost.
   */
  shortage(nets: readonly number[], boxes: Float64Array): number {
    const { step, columns, rows, freeCells, demand } = this;
    if (this.isStale) freeCells.load(this.isFree);
    this.isStale = false;
    const sitesPerCell = (step / this.pitch) ** 2;
    const wanted = WANTED_SITES / sitesPerCell;
    const stride = columns + 1;
    let growth = 0;
    demand.fill(0);
    for (const net of nets) {
      let left = Math.min(columns, Math.max(0, Math.round(boxes[4 * net] / step)));
      let right = Math.min(columns, Math.max(0, Math.round(boxes[4 * net + 1] / step)));
      let bottom = Math.min(rows, Math.max(0, Math.round(boxes[4 * net + 2] / step)));
      let top = Math.min(rows, Math.max(0, Math.round(boxes[4 * net + 3] / step)));
      let free = freeCells.within(left, right, bottom, top);
      while (free < wanted && (right - left < columns || top - bottom < rows)) {
        growth += 1 - free / wanted;
        if (left > 0) left--;
        if (right < columns) right++;
        if (bottom > 0) bottom--;
        if (top < rows) top++;
        free = freeCells.within(left, right, bottom, top);
      }
      const share = 1 / Math.max(1, free);
      demand[bottom * stride + left] += share;
      demand[bottom * stride + right] -= share;
      demand[top * stride + left] -= share;
      demand[top * stride + right] += share;
    }
    const congestion = this.squaredDemand() / sitesPerCell;
    return GROWTH_PRICE * step * growth + CONGESTION_PRICE * this.pitch * congestion;
  }

  private squaredDemand(): number {
    const { columns, rows, demand, isFree } = this;
    let total = 0;
    for (let row = 0, cell = 0, at = 0; row < rows; row++, at++) {
      for (let column = 0, expected = 0; column < columns; column++, at++) {
        expected += demand[at];
        demand[at + columns + 1] += demand[at];
        total += isFree[cell++] * expected * expected;
      }
    }
    return total;
  }
}
