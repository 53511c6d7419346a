import type { FaultGraph } from "./fault-graph.js";
import type { Layer } from "./hull.js";

/**
 * What is known of a component's front: for each number of spare rows, the fewest columns that its
 * other faults need. That number lies between a proven bound and the best repair found so far.
 */
export class Front {
  /** By rows used: no repair has fewer columns. Never rises with more rows. */
  readonly bounds: number[];
  /** By rows used: a repair with this many columns is known. */
  private readonly reached: number[];
  /** Its first i rows give the known repair for i, unless the search has `found` a better one. */
  private readonly order: number[] = [];
  private readonly found: (readonly number[] | undefined)[] = [];

  /** Without `layers`, the rows of `whole` must all be alike, as in one line or in single faults. */
  constructor(
    private readonly graph: FaultGraph,
    readonly lines: readonly number[],
    whole: Layer,
    private readonly layers: readonly Layer[] = [],
  ) {
    this.bounds = [whole.cols.length];
    if (layers.length === 0) {
      this.followSlope(whole);
      this.order = whole.rows.slice();
      this.reached = this.bounds;
      return;
    }
    this.reached = [whole.cols.length];
    graph.select(lines);
    for (const layer of layers) this.followSlope(layer);
    this.raiseByDegrees(whole);
    for (const layer of layers) this.peel(layer);
  }

  private followSlope({ rows, cols }: Layer): void {
    const start = this.bounds[this.bounds.length - 1];
    for (let taken = 1; taken <= rows.length; taken++)
      this.bounds.push(start - Math.floor((taken * cols.length) / rows.length));
  }

  /** The hull is far below the front of a dense cluster, where a line left alone costs many others. */
  private raiseByDegrees({ rows, cols }: Layer): void {
    const degreesOf = (lines: readonly number[]): Int32Array =>
      Int32Array.from(lines.map((line) => this.graph.degree(line))).sort();
    const rowDegrees = degreesOf(rows);
    const colDegrees = degreesOf(cols);
    let freed = 0;
    for (let taken = 0; taken < rows.length; taken++) {
      while (freed < cols.length && colDegrees[freed] <= taken) freed++;
      const forRowsLeft = rowDegrees[rows.length - 1 - taken];
      this.bounds[taken] = Math.max(this.bounds[taken], forRowsLeft, cols.length - freed);
    }
  }

  /** Orders a layer's rows greedily: always free the column that needs the fewest more. */
  private peel({ rows, cols }: Layer): void {
    const { graph, order, reached } = this;
    const needs = new Map(cols.map((col) => [col, graph.degree(col)]));
    const end = order.length + rows.length;
    while (order.length < end) {
      let [next, fewest] = [-1, Infinity];
      for (const [col, need] of needs) if (need < fewest) [next, fewest] = [col, need];
      for (const row of graph.crossing(next)) {
        let freed = 0;
        for (const col of graph.neighbours[row]) {
          const need = needs.get(col);
          if (need === 1) freed += Number(needs.delete(col));
          else if (need !== undefined) needs.set(col, need - 1);
        }
        graph.deselect(row);
        reached.push(reached[order.length] - freed);
        order.push(row);
      }
    }
  }

  isSettled(rowCount: number): boolean {
    return this.reached[rowCount] === this.bounds[rowCount];
  }

  rowsAt(rowCount: number): readonly number[] {
    return this.found[rowCount] ?? this.order.slice(0, rowCount);
  }

  /** The line to branch on: the busiest one that the hull leaves in doubt at this point. */
  pivot(rowCount: number): number {
    let end = 0;
    const layer = this.layers.find(({ rows }) => (end += rows.length) >= rowCount);
    this.graph.select(this.lines);
    return this.graph.busiest(layer === undefined ? this.lines : layer.rows.concat(layer.cols));
  }

  /** `rows` repair the component with as many columns as the bound. */
  confirm(rowCount: number, rows: readonly number[]): void {
    this.found[rowCount] = rows;
    this.reached[rowCount] = this.bounds[rowCount];
  }

  /** The bound cannot be met with this many rows, and so not with fewer. */
  refute(rowCount: number): void {
    const raised = this.bounds[rowCount] + 1;
    for (let at = rowCount; at >= 0 && this.bounds[at] < raised; at--) this.bounds[at] = raised;
  }
}
