import { type FaultGraph, type Remainder, ROW_POOL } from "./fault-graph.js";
import { Front } from "./front.js";
import { HullFinder, type Layer } from "./hull.js";
import { RowKnapsack } from "./knapsack.js";
import type { Limits } from "./limits.js";

interface Choice {
  readonly front: Front;
  readonly pool: number;
  readonly rowCount: number;
}

/** Added to a cost that is only a bound, so that known repairs win ties. Sums stay below one spare. */
const DOUBT = 2 ** -20;
/** The fronts that are remembered hold no more lines than this, which bounds the memory. */
const MOST_CACHED_LINES = 1_000_000;

function costsOf(front: Front, mostRows: number): number[] {
  const { bounds } = front;
  const costs: number[] = [];
  for (let rows = 0; rows < bounds.length && rows <= mostRows; rows++) {
    const isWasteful = rows > 0 && bounds[rows] === bounds[rows - 1];
    costs.push(isWasteful ? Infinity : bounds[rows] + (front.isSettled(rows) ? 0 : DOUBT));
  }
  return costs;
}

/** A point on each front, such that their bounds fit the spares and add up to the fewest. */
function choosePoints(
  frontsByPool: ReadonlyMap<number, readonly Front[]>,
  spares: readonly number[],
): Choice[] | undefined {
  const mostRows = spares[ROW_POOL];
  const groups = [...frontsByPool].map(([pool, fronts]) => {
    const parts = fronts.map((front) => costsOf(front, mostRows));
    return { pool, fronts, knapsack: new RowKnapsack(parts, mostRows) };
  });
  const groupCosts = groups.map(({ pool, knapsack }) =>
    knapsack.costs.map((cols) => (cols < spares[pool] + 1 ? cols : Infinity)),
  );
  const whole = new RowKnapsack(groupCosts, mostRows);
  let best = 0;
  for (let rows = 1; rows < whole.costs.length; rows++)
    if (rows + whole.costs[rows] <= best + whole.costs[best]) best = rows;
  if (whole.costs[best] === Infinity) return undefined;
  const choices: Choice[] = [];
  whole.sharesOf(best).forEach((groupRows, at) => {
    const { pool, fronts, knapsack } = groups[at];
    knapsack.sharesOf(groupRows).forEach((rowCount, part) => {
      choices.push({ front: fronts[part], pool, rowCount });
    });
  });
  return choices;
}

/**
 * Finds a smallest repair where no row has faults in two column groups.
 *
 * A knapsack picks the best point on each component's front, trusting the lower bounds. If every
 * point is a known repair, their union is optimal. If not, branching either finds the missing repair
 * or raises that bound, and the knapsack runs again. So only the points that matter are worked out.
 */
export class FrontSearch {
  private hullFinder: HullFinder | undefined;
  private readonly cache = new Map<string, Front>();
  private cachedLines = 0;

  constructor(
    private readonly graph: FaultGraph,
    private readonly limits: Limits,
  ) {}

  /** The rows of a smallest repair; its columns follow from them. */
  bestRows(start: Remainder): number[] | undefined {
    const mustLines: number[] = [];
    const rest = this.graph.takeMustLines(start, mustLines);
    if (rest === undefined) return undefined;
    const rows = mustLines.filter((line) => this.graph.isRow(line));
    if (rest.lines.length === 0) return rows;
    const frontsByPool = this.findFronts(rest.lines);
    for (;;) {
      this.limits.checkTime();
      const choices = choosePoints(frontsByPool, rest.spares);
      if (choices === undefined) return undefined;
      const doubtful = choices.filter(({ front, rowCount }) => !front.isSettled(rowCount));
      doubtful.sort((a, b) => a.front.lines.length - b.front.lines.length);
      if (!doubtful.every((choice) => this.settle(choice, rest.spares.length))) continue;
      for (const { front, rowCount } of choices) rows.push(...front.rowsAt(rowCount));
      return rows;
    }
  }

  /** Looks for a repair that meets the front's bound, and tells the front the answer. */
  private settle({ front, pool, rowCount }: Choice, poolCount: number): boolean {
    const { graph } = this;
    const spares = new Array<number>(poolCount).fill(0);
    spares[ROW_POOL] = rowCount;
    spares[pool] = front.bounds[rowCount];
    const pivot = front.pivot(rowCount);
    for (const taken of [[pivot], graph.crossing(pivot)]) {
      const rest = graph.after({ lines: front.lines, spares }, taken);
      const rows = rest === undefined ? undefined : this.bestRows(rest);
      if (rows === undefined) continue;
      front.confirm(rowCount, graph.isRow(taken[0]) ? rows.concat(taken) : rows);
      return true;
    }
    front.refute(rowCount);
    return false;
  }

  private findFronts(lines: readonly number[]): Map<number, Front[]> {
    const { graph } = this;
    const frontsByPool = new Map<number, Front[]>();
    const add = (pool: number, front: Front): void => {
      if (frontsByPool.get(pool)?.push(front) === undefined) frontsByPool.set(pool, [front]);
    };
    // Single faults are all alike, so those of a group share one front.
    const singlesByPool = new Map<number, number[]>();
    for (const component of graph.components(lines)) {
      const pool = graph.pools[component[0]] + graph.pools[component[1]];
      if (component.length > 2) add(pool, this.frontOf(component));
      else if (singlesByPool.get(pool)?.push(component[0], component[1]) === undefined)
        singlesByPool.set(pool, component);
    }
    for (const [pool, singles] of singlesByPool)
      add(pool, new Front(graph, singles, this.sides(singles)));
    return frontsByPool;
  }

  private sides(lines: readonly number[]): Layer {
    const rows: number[] = [];
    const cols: number[] = [];
    for (const line of lines) (this.graph.isRow(line) ? rows : cols).push(line);
    return { rows, cols };
  }

  /** Branches often leave the same component behind, and what was learnt of it still holds. */
  private frontOf(component: number[]): Front {
    const whole = this.sides(component);
    if (whole.rows.length === 1 || whole.cols.length === 1)
      return new Front(this.graph, component, whole);
    const key = component.sort((a, b) => a - b).join();
    const known = this.cache.get(key);
    if (known !== undefined) return known;
    this.hullFinder ??= new HullFinder(this.graph, this.limits);
    const front = new Front(this.graph, component, whole, this.hullFinder.layers(whole));
    if ((this.cachedLines += component.length) > MOST_CACHED_LINES) {
      this.cache.clear();
      this.cachedLines = 0;
    }
    this.cache.set(key, front);
    return front;
  }
}
