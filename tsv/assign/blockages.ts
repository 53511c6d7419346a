import { boundingBox, halfPerimeter, TOUCH, type Box, type Point } from "../boxes.js";
import type { Rectangle } from "../boxes.js";
import { boxAround, Grid } from "./grid.js";

/** Rectangles that no spare may stand in and no wire may cross. Their edges are free. */
export class Blockages {
  readonly isEmpty: boolean;
  private readonly grid: Grid<Box>;

  constructor(rectangles: readonly Rectangle[]) {
    const corners = rectangles.map(({ x, y, width, height }) => [
      { x, y },
      { x: x + width, y: y + height },
    ]);
    this.isEmpty = rectangles.length === 0;
    this.grid = new Grid(halfPerimeter(corners.flat()) / (2 * Math.sqrt(rectangles.length + 1)));
    for (const box of corners.map(boundingBox)) this.grid.add(box, box);
  }

  near(box: Box): Box[] {
    return this.grid.near(box);
  }

  covers(point: Point): boolean {
    return this.meets(boxAround(point, 0));
  }

  /** The corner of a free L-shaped wire between two points, if one of the two is free. */
  bend(from: Point, to: Point): Point | undefined {
    const corners = [
      { x: to.x, y: from.y },
      { x: from.x, y: to.y },
    ];
    return corners.find(
      (corner) =>
        this.isEmpty || [from, to].every((end) => !this.meets(boundingBox([end, corner]))),
    );
  }

  canWire(from: Point, to: Point): boolean {
    return this.isEmpty || this.bend(from, to) !== undefined;
  }

  private meets(box: Box): boolean {
    return this.near(box).some(
      ({ left, right, bottom, top }) =>
        box.right > left + TOUCH &&
        box.left < right - TOUCH &&
        box.top > bottom + TOUCH &&
        box.bottom < top - TOUCH,
    );
  }
}
