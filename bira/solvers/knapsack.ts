/** Shares spare rows among parts, each of which has a cost for every number of rows that it gets. */
export class RowKnapsack {
  /** By rows used in all: the least cost, or Infinity. */
  readonly costs: number[];
  private readonly shares: number[][] = [];

  constructor(parts: readonly (readonly number[])[], mostRows: number) {
    let costs = [0];
    for (const part of parts) {
      const length = Math.min(mostRows + 1, costs.length + part.length - 1);
      const next: number[] = [];
      const shares: number[] = [];
      for (let rows = 0; rows < length; rows++) {
        next.push(Infinity);
        shares.push(0);
      }
      for (let share = 0; share < part.length; share++) {
        const price = part[share];
        if (price === Infinity) continue;
        const end = Math.min(length, share + costs.length);
        for (let rows = share; rows < end; rows++) {
          if (costs[rows - share] + price >= next[rows]) continue;
          next[rows] = costs[rows - share] + price;
          shares[rows] = share;
        }
      }
      costs = next;
      this.shares.push(shares);
    }
    this.costs = costs;
  }

  /** The rows that each part gets, at the least cost for `rowCount` in all. */
  sharesOf(rowCount: number): number[] {
    const result = this.shares.map(() => 0);
    let left = rowCount;
    for (let part = result.length - 1; part >= 0; part--) {
      result[part] = this.shares[part][left];
      left -= result[part];
    }
    return result;
  }
}
