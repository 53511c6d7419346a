import { createRequire } from "node:module";
import { InputError } from "../input/errors.js";
import type { TextOptions } from "../input/text.js";
import { escapeMarkup } from "../output/escape.js";
import { cycleSteps, numberedSteps } from "./cycles.js";
import { findClock, matchNames, signalsInScope } from "./scopes.js";
import {
  formatValue,
  openVcd,
  unknownValue,
  type VcdFile,
  type WaveSignal,
  type WaveValue,
} from "./vcd-reader.js";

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
}

export interface TimingDiagram {
  readonly svg: string;
  readonly signals: readonly string[];
  /** The cycles drawn: those asked for that the file has. */
  readonly cycles: readonly number[];
}

export const MOST_DIAGRAM_CYCLES = 1000;
export const MOST_DIAGRAM_SIGNALS = 200;

interface Lane {
  readonly name: string;
  readonly signal: WaveSignal;
  /** The names of an FSM's states, by code. */
  readonly states: readonly string[];
}

/** A column of the diagram: a cycle with each lane's value, or a break. */
type Column = { readonly cycle: number; readonly values: readonly WaveValue[] } | undefined;

interface WaveDrom {
  readonly waveSkin: object;
  readonly onml: { stringify(tree: unknown): string };
  renderAny(index: number, source: object, skins: object): unknown;
}

/** In pixels: WaveDrom's narrowest cycle, the slopes of a value's box, and an average character. */
const CYCLE_WIDTH = 40;
const SLOPES_WIDTH = 8;
const CHARACTER_WIDTH = 7.5;
const WIDEST_SCALE = 4;

/** WaveDrom reads tags such as `<b>` in a string, but takes an element as it is. */
function plainText(text: string): object {
  const textWidth = (text.length + 2) * CHARACTER_WIDTH;
  return Object.assign(["tspan", {}, escapeMarkup(text)], { textWidth });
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

/** A lane in WaveDrom's notation, and the label of each box with its length in columns. */
function drawLane(
  { signal: { width }, states }: Lane,
  values: readonly (WaveValue | undefined)[],
): { wave: string; boxes: { label: string; length: number }[] } {
  const boxes: { label: string; length: number }[] = [];
  let shown: WaveValue | undefined;
  let inBox = false;
  const symbols = values.map((value) => {
    if (value === undefined || Object.is(value, shown)) {
      if (inBox) boxes[boxes.length - 1].length++;
      return value === undefined ? "|" : ".";
    }
    shown = value;
    const state = typeof value === "bigint" ? states.at(Number(value)) : undefined;
    const label = state ?? formatValue(value, width);
    inBox = state !== undefined || !(width === 1 ? /^[01xz]$/ : /^[xz]$/).test(label);
    if (!inBox) return label;
    boxes.push({ label, length: 1 });
    return state === undefined ? "=" : "5";
  });
  return { wave: symbols.join(""), boxes };
}

function render(
  lanes: readonly Lane[],
  columns: readonly Column[],
  clockName: string,
  title: string | undefined,
): string {
  const drawn = lanes.map((lane, at) =>
    drawLane(
      lane,
      columns.map((column) => column?.values[at]),
    ),
  );
  const ticks = columns.map((column) => String(column?.cycle ?? "…"));
  const hscale = [
    ...drawn.flatMap(({ boxes }) => boxes),
    { label: ticks[ticks.length - 1], length: 1 },
  ]
    .map(({ label, length }) => (label.length * CHARACTER_WIDTH + SLOPES_WIDTH) / length)
    .reduce((scale, width) => Math.max(scale, Math.ceil(width / CYCLE_WIDTH)), 1);
  const scale = Math.min(hscale, WIDEST_SCALE);
  const fit = ({ label, length }: { label: string; length: number }): object => {
    const room = Math.floor((length * scale * CYCLE_WIDTH - SLOPES_WIDTH) / CHARACTER_WIDTH);
    return plainText(label.length > room ? `${label.slice(0, room - 1)}…` : label);
  };
  const clockWave = columns.map((column, at) =>
    at === 0 ? "p" : column === undefined ? "|" : ".",
  );
  const source = {
    signal: [
      { name: plainText(clockName), wave: clockWave.join("") },
      ...drawn.map(({ wave, boxes }, at) => ({
        name: plainText(lanes[at].name),
        wave,
        data: boxes.map(fit),
      })),
    ],
    head: title === undefined ? {} : { text: plainText(title) },
    // WaveDrom would take one or two labels as a start and a step.
    foot: { tock: `${ticks.join(" ")} - -` },
    config: { hscale: scale },
  };
  const wavedrom = createRequire(import.meta.url)("wavedrom") as WaveDrom;
  return `${wavedrom.onml.stringify(wavedrom.renderAny(0, source, wavedrom.waveSkin))}\n`;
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
    const lanes = [...names].flatMap((name): Lane[] => {
      const signal = scoped.get(name);
      if (signal === undefined || signal.slot === clock.slot) return [];
      const comment = file.comments.find(([key, of]) => key === "states" && of === signal.name);
      return [{ name, signal, states: comment?.slice(2) ?? [] }];
    });
    if (lanes.length > MOST_DIAGRAM_SIGNALS) {
      const problem = `a diagram has room for ${MOST_DIAGRAM_SIGNALS} signals, not ${lanes.length}`;
      throw new InputError(path, `${problem}; choose a scope or some signals`);
    }
    const columns = readColumns(file, lanes, clock, options.cycles);
    const clockName = clock.name.slice(clock.name.lastIndexOf(".") + 1);
    return {
      svg: render(lanes, columns, clockName, options.title),
      signals: lanes.map(({ name }) => name),
      cycles: columns.flatMap((column) => (column === undefined ? [] : [column.cycle])),
    };
  } finally {
    file.close();
  }
}
