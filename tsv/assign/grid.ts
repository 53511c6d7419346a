import type { Box, Point } from "../boxes.js";

/** Keeps a cell's key an exact integer for every coordinate that the limits allow. */
const SMALLEST_CELL = 0.25;
const ROW_STRIDE = 2 ** 26;

export function boxAround({ x, y }: Point, radius: number): Box {
  return { left: x - radius, right: x + radius, bottom: y - radius, top: y + radius };
}

/** Finds the items near a place without looking at all of them. */
export class Grid<Item> {
  private readonly cells = new Map<number, Item[]>();
  private readonly side: number;

  constructor(side: number) {
    this.side = Math.max(side, SMALLEST_CELL);
  }

  add(item: Item, box: Box): void {
    this.eachKey(this.cellRange(box), (key) => {
      const cell = this.cells.get(key);
      if (cell === undefined) this.cells.set(key, [item]);
      else cell.push(item);
    });
  }

  /** Every item that meets the box, and some more. One that spans several cells may come twice. */
  near(box: Box): Item[] {
    const cells = this.cellRange(box);
    const count = (cells.right - cells.left + 1) * (cells.top - cells.bottom + 1);
    const found: Item[] = [];
    const collect = (cell: readonly Item[] = []): void => {
      for (const item of cell) found.push(item);
    };
    if (count > this.cells.size) this.cells.forEach((cell) => collect(cell));
    else this.eachKey(cells, (key) => collect(this.cells.get(key)));
    return found;
  }

  private cellRange({ left, right, bottom, top }: Box): Box {
    const cell = (length: number): number => Math.floor(length / this.side);
    return { left: cell(left), right: cell(right), bottom: cell(bottom), top: cell(top) };
  }

  private eachKey({ left, right, bottom, top }: Box, visit: (key: number) => void): void {
    for (let row = bottom; row <= top; row++)
      for (let column = left; column <= right; column++) visit(row * ROW_STRIDE + column);
  }
}
