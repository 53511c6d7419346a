import type { Size } from "../boxes.js";

/** A block is left of those that follow it in both lists, and below those it follows in `first` only. */
export interface SequencePair {
  first: number[];
  second: number[];
}

/** Packs sequence pairs towards the origin, in O(n log n), by a Fenwick tree of far edges. */
export class Packer {
  readonly x: Float64Array;
  readonly y: Float64Array;
  private readonly rank: Int32Array;
  private readonly farEdges: Float64Array;

  constructor(
    private readonly widths: Float64Array,
    private readonly heights: Float64Array,
  ) {
    this.x = new Float64Array(widths.length);
    this.y = new Float64Array(widths.length);
    this.rank = new Int32Array(widths.length);
    this.farEdges = new Float64Array(widths.length + 1);
  }

  /** Sets `x` and `y` for the pair's blocks, and returns the room they take. */
  pack({ first, second }: SequencePair): Size {
    for (let at = 0; at < second.length; at++) this.rank[second[at]] = at;
    return {
      width: this.packAxis(first, 1, this.widths, this.x),
      height: this.packAxis(first, -1, this.heights, this.y),
    };
  }

  private packAxis(order: number[], step: number, sizes: Float64Array, to: Float64Array): number {
    const { rank, farEdges } = this;
    const count = order.length;
    farEdges.fill(0, 0, count + 1);
    let extent = 0;
    for (let at = step > 0 ? 0 : count - 1; at >= 0 && at < count; at += step) {
      const block = order[at];
      let start = 0;
      for (let node = rank[block]; node > 0; node &= node - 1)
        if (farEdges[node] > start) start = farEdges[node];
      to[block] = start;
      const end = start + sizes[block];
      for (let node = rank[block] + 1; node <= count && farEdges[node] < end; node += node & -node)
        farEdges[node] = end;
      if (end > extent) extent = end;
    }
    return extent;
  }
}
