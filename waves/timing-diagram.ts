import { InputError } from "../input/errors.js";
import type { TextOptions } from "../input/text.js";
import { cycleSteps, numberedSteps } from "./cycles.js";
import { findClock, matchNames, signalsInScope } from "./scopes.js";
import {
  openVcd,
  unknownValue,
  type VcdFile,
  type WaveSignal,
  type WaveValue,
} from "./vcd-reader.js";
import { renderDiagram, type Column, type Lane } from "./wavedrom-svg.js";

/** Both ends are included. */
export interface CycleRange {
  readonly from: number;
  readonly to: number;
}

export interface DiagramOptions extends TextOptions {
  /** Several ranges are drawn side by side, with a break between them. */
  readonly cycles: readonly CycleRange[];
  /** In the order to draw them; `*` stands for any text. By default all in the scope. */
  readonly signals?: readonly string[];
  readonly scope?: string;
  readonly clock?: string;
  readonly title?: string;
  /** Pixels of waves in a row, after which the diagram goes on underneath. */
  readonly waveWidth?: number;
}

export interface TimingDiagram {
  readonly svg: string;
  readonly signals: readonly string[];
  /** The cycles drawn: those asked for that the file has. */
  readonly cycles: readonly number[];
}

export const MOST_DIAGRAM_CYCLES = 1000;
export const MOST_DIAGRAM_SIGNALS = 200;
const DEFAULT_WAVE_WIDTH = 1600;

/** By slot, so that every name of a net has the labels. */
function stateNames({ comments, signals }: VcdFile): Map<number | undefined, readonly string[]> {
  const slots = new Map(signals.map(({ name, slot }) => [name, slot]));
  const lists = comments.filter(([key]) => key === "states");
  return new Map(lists.map(([, signal, ...states]) => [slots.get(signal), states]));
}

function readColumns(
  file: VcdFile,
  lanes: readonly Lane[],
  clock: WaveSignal,
  ranges: readonly CycleRange[],
): Column[] {
  const signals = lanes.map(({ signal }) => signal);
  const last = Math.max(...ranges.map(({ to }) => to));
  const columns: Column[] = [];
  const current = new Map<number, WaveValue>();
  let [first, reached] = [Infinity, 0];
  for (const { cycle, changes, isGap } of cycleSteps(numberedSteps(file, signals, clock))) {
    for (const [slot, value] of changes) current.set(slot, value);
    if (isGap) continue;
    [first, reached] = [Math.min(first, cycle), cycle];
    if (ranges.some(({ from, to }) => from <= cycle && cycle <= to)) {
      if (cycle > (columns.at(-1)?.cycle ?? cycle) + 1) columns.push(undefined);
      const values = signals.map(({ slot, width }) => current.get(slot) ?? unknownValue(width));
      columns.push({ cycle, values });
    }
    if (cycle >= last && columns.length > 0) break;
  }
  if (columns.length > 0) return columns;
  throw new InputError(file.path, `has none of these cycles; it runs from ${first} to ${reached}`);
}

/** Draws cycles of a VCD file with WaveDrom. Each cycle shows the values that stand at its end. */
export async function timingDiagram(path: string, options: DiagramOptions): Promise<TimingDiagram> {
  const asked = options.cycles.reduce((sum, { from, to }) => sum + to - from + 1, 0);
  if (asked > MOST_DIAGRAM_CYCLES)
    throw new InputError(
      path,
      `a diagram has room for ${MOST_DIAGRAM_CYCLES} cycles, not ${asked}`,
    );
  const file = await openVcd(path, options);
  try {
    const scoped = signalsInScope(file, options.scope);
    const clock = findClock(file, scoped, options.clock);
    const patterns = options.signals ?? ["*"];
    const names = new Set(patterns.flatMap((pattern) => matchNames(pattern, scoped, path)));
    const states = stateNames(file);
    const lanes = [...names].flatMap((name): Lane[] => {
      const signal = scoped.get(name);
      if (signal === undefined || signal.slot === clock.slot) return [];
      return [{ name, signal, states: states.get(signal.slot) ?? [] }];
    });
    if (lanes.length > MOST_DIAGRAM_SIGNALS) {
      const problem = `a diagram has room for ${MOST_DIAGRAM_SIGNALS} signals, not ${lanes.length}`;
      throw new InputError(path, `${problem}; choose a scope or some signals`);
    }
    const columns = readColumns(file, lanes, clock, options.cycles);
    const { title, waveWidth = DEFAULT_WAVE_WIDTH } = options;
    const clockName = clock.name.slice(clock.name.lastIndexOf(".") + 1);
    return {
      svg: renderDiagram(lanes, columns, { clock: clockName, title, waveWidth }),
      signals: lanes.map(({ name }) => name),
      cycles: columns.flatMap((column) => (column === undefined ? [] : [column.cycle])),
    };
  } finally {
    file.close();
  }
}
