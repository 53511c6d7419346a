/** Spares come in pools: this one for the rows, and 1 + g for the columns of group g. */
export const ROW_POOL = 0;

/** What is still to be repaired: the faults among `lines`, with `spares` left in each pool. */
export interface Remainder {
  /** Ascending. */
  readonly lines: readonly number[];
  readonly spares: readonly number[];
}

/**
 * Faults as a bipartite graph: a vertex for each faulty line, an edge for each failing cell.
 * A repair is a vertex cover that fits the pools. Searches never change the graph: they pass lists
 * of lines, and `select` the one that they are about to walk.
 */
export class FaultGraph {
  private readonly marks: number[];
  private stamp = 0;

  constructor(
    readonly neighbours: readonly (readonly number[])[],
    readonly pools: readonly number[],
  ) {
    this.marks = pools.map(() => 0);
  }

  isRow(line: number): boolean {
    return this.pools[line] === ROW_POOL;
  }

  select(lines: readonly number[]): void {
    this.stamp++;
    for (const line of lines) this.marks[line] = this.stamp;
  }

  isSelected(line: number): boolean {
    return this.marks[line] === this.stamp;
  }

  deselect(line: number): void {
    this.marks[line] = 0;
  }

  /** The faults of `line` that lie on selected lines. */
  degree(line: number): number {
    let count = 0;
    for (const other of this.neighbours[line]) if (this.isSelected(other)) count++;
    return count;
  }

  crossing(line: number): number[] {
    return this.neighbours[line].filter((other) => this.isSelected(other));
  }

  /** The first of the `candidates` that has the most faults on selected lines. */
  busiest(candidates: readonly number[]): number {
    let [best, most] = [-1, -1];
    for (const line of candidates) {
      const degree = this.degree(line);
      if (degree > most) [best, most] = [line, degree];
    }
    return best;
  }

  /** What remains once `taken` are replaced; undefined if the spares do not reach. */
  after({ lines, spares }: Remainder, taken: readonly number[]): Remainder | undefined {
    const left = spares.slice();
    this.select(lines);
    for (const line of taken) {
      if (--left[this.pools[line]] < 0) return undefined;
      this.deselect(line);
    }
    return { lines: lines.filter((line) => this.isSelected(line)), spares: left };
  }

  /**
   * Adds to `taken` each line whose faults outnumber the spares that cross it, until none does, and
   * drops lines with no fault left. Undefined if the last line taken found its pool empty.
   */
  takeMustLines(start: Remainder, taken: number[]): Remainder | undefined {
    const spares = start.spares.slice();
    let { lines } = start;
    this.select(lines);
    for (let before = -1; before < taken.length;) {
      before = taken.length;
      const kept: number[] = [];
      for (const line of lines) {
        const degree = this.degree(line);
        if (degree === 0) {
          this.deselect(line);
        } else if (this.mustRepair(line, degree, spares)) {
          taken.push(line);
          if (--spares[this.pools[line]] < 0) return undefined;
          this.deselect(line);
        } else {
          kept.push(line);
        }
      }
      lines = kept;
    }
    return { lines, spares };
  }

  mustRepair(line: number, degree: number, spares: readonly number[]): boolean {
    if (!this.isRow(line)) return degree > spares[ROW_POOL];
    if (spares.length === 2) return degree > spares[1];
    const left = spares.slice();
    return this.crossing(line).some((col) => --left[this.pools[col]] < 0);
  }

  /** The connected parts of `lines`, each in breadth-first order. */
  components(lines: readonly number[]): number[][] {
    const found: number[][] = [];
    this.select(lines);
    for (const first of lines) {
      if (!this.isSelected(first)) continue;
      const component = [first];
      this.deselect(first);
      for (const line of component) {
        for (const other of this.neighbours[line]) {
          if (!this.isSelected(other)) continue;
          this.deselect(other);
          component.push(other);
        }
      }
      found.push(component);
    }
    return found;
  }

  /** `rows`, and the columns that the faults on the other rows of `lines` then need. */
  coverWith(lines: readonly number[], rows: readonly number[]): number[] {
    const cover = rows.slice();
    this.select(lines);
    for (const row of rows) this.deselect(row);
    for (const line of lines) if (!this.isRow(line) && this.degree(line) > 0) cover.push(line);
    return cover;
  }

  /** `cover` without the lines that the rest of it makes needless. */
  withoutNeedless(lines: readonly number[], cover: readonly number[]): number[] {
    const uncovered = new Set(lines);
    for (const line of cover) uncovered.delete(line);
    return cover.filter((line) => {
      const isNeeded = this.neighbours[line].some((other) => uncovered.has(other));
      if (!isNeeded) uncovered.add(line);
      return isNeeded;
    });
  }
}
