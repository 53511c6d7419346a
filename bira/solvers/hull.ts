import type { FaultGraph } from "./fault-graph.js";
import type { Limits } from "./limits.js";

/** One edge of the hull: replacing these rows, after those of earlier layers, frees these columns. */
export interface Layer {
  readonly rows: readonly number[];
  readonly cols: readonly number[];
}

const UNREACHED = -1;
const OUTSIDE = -2;

/**
 * Finds the lower convex hull of a component's rows-against-columns front, by minimum cuts.
 * Its corners are real repairs, and no repair lies below it.
 */
export class HullFinder {
  /** A line's arcs are `starts[line]` up to `starts[line + 1]`. */
  private readonly starts: Int32Array;
  private readonly heads: Int32Array;
  /** For a row's arc, the column's arc back, which is where the edge's flow is kept. */
  private readonly twins: Int32Array;
  private readonly flows: Float64Array;
  /** What a row may still send, or a column still take. */
  private readonly slacks: Float64Array;
  private readonly levels: Int32Array;
  private readonly cursors: Int32Array;

  constructor(
    private readonly graph: FaultGraph,
    private readonly limits: Limits,
  ) {
    const { neighbours } = graph;
    const lineCount = neighbours.length;
    this.starts = new Int32Array(lineCount + 1);
    for (let line = 0; line < lineCount; line++)
      this.starts[line + 1] = this.starts[line] + neighbours[line].length;
    const arcCount = this.starts[lineCount];
    this.heads = new Int32Array(arcCount);
    this.twins = new Int32Array(arcCount);
    this.flows = new Float64Array(arcCount);
    this.slacks = new Float64Array(lineCount);
    this.levels = new Int32Array(lineCount).fill(OUTSIDE);
    this.cursors = this.starts.slice();
    for (let row = 0; row < lineCount; row++) {
      if (!graph.isRow(row)) continue;
      for (const col of neighbours[row]) {
        const arc = this.cursors[row]++;
        const twin = this.cursors[col]++;
        this.heads[arc] = col;
        this.heads[twin] = row;
        this.twins[arc] = twin;
      }
    }
  }

  /** The layers of `whole`, those that free the most columns for a row first. */
  layers(whole: Layer): Layer[] {
    const layers: Layer[] = [];
    const pending = [whole];
    for (let layer = pending.pop(); layer !== undefined; layer = pending.pop()) {
      const parts = layer.rows.length > 1 && layer.cols.length > 1 ? this.split(layer) : [];
      if (parts.length === 0) layers.push(layer);
      else pending.push(...parts);
    }
    return layers;
  }

  /**
   * Prices lines so that all the rows cost as much as all the columns. A cheaper cover, if there
   * is one, is a corner of the hull, and parts the layer into a later and an earlier one.
   */
  private split({ rows, cols }: Layer): Layer[] {
    const { starts, flows, slacks, levels } = this;
    for (const row of rows) slacks[row] = cols.length;
    for (const col of cols) {
      slacks[col] = rows.length;
      for (let arc = starts[col]; arc < starts[col + 1]; arc++) flows[arc] = 0;
    }
    while (this.findLevels(rows, cols)) {
      this.limits.checkTime();
      for (const row of rows)
        if (levels[row] === 0) slacks[row] -= this.sendFromRow(row, slacks[row]);
    }
    const part = (reached: boolean): Layer => {
      const belongs = (line: number): boolean => levels[line] >= 0 === reached;
      return { rows: rows.filter(belongs), cols: cols.filter(belongs) };
    };
    const parts = rows.some((row) => slacks[row] > 0) ? [part(true), part(false)] : [];
    for (const row of rows) levels[row] = OUTSIDE;
    for (const col of cols) levels[col] = OUTSIDE;
    return parts;
  }

  /** Dinic's breadth-first pass. True if more can flow. */
  private findLevels(rows: readonly number[], cols: readonly number[]): boolean {
    const { starts, heads, flows, slacks, levels, cursors } = this;
    const queue: number[] = [];
    for (const col of cols) levels[col] = UNREACHED;
    for (const row of rows) {
      levels[row] = slacks[row] > 0 ? 0 : UNREACHED;
      if (slacks[row] > 0) queue.push(row);
    }
    let canFlow = false;
    for (const line of queue) {
      const isRow = this.graph.isRow(line);
      if (!isRow && slacks[line] > 0) canFlow = true;
      cursors[line] = starts[line];
      for (let arc = starts[line]; arc < starts[line + 1]; arc++) {
        if (levels[heads[arc]] !== UNREACHED || !(isRow || flows[arc] > 0)) continue;
        levels[heads[arc]] = levels[line] + 1;
        queue.push(heads[arc]);
      }
    }
    return canFlow;
  }

  private sendFromRow(row: number, amount: number): number {
    const { heads, levels, cursors } = this;
    let sent = 0;
    for (; cursors[row] < this.starts[row + 1]; cursors[row]++) {
      const arc = cursors[row];
      if (levels[heads[arc]] !== levels[row] + 1) continue;
      const passed = this.sendFromCol(heads[arc], amount - sent);
      this.flows[this.twins[arc]] += passed;
      sent += passed;
      if (sent === amount) break;
    }
    return sent;
  }

  private sendFromCol(col: number, amount: number): number {
    const { heads, flows, levels, cursors } = this;
    let sent = Math.min(amount, this.slacks[col]);
    this.slacks[col] -= sent;
    while (sent < amount && cursors[col] < this.starts[col + 1]) {
      const arc = cursors[col];
      if (flows[arc] > 0 && levels[heads[arc]] === levels[col] + 1) {
        const passed = this.sendFromRow(heads[arc], Math.min(amount - sent, flows[arc]));
        flows[arc] -= passed;
        sent += passed;
      }
      if (sent < amount) cursors[col]++;
    }
    return sent;
  }
}
