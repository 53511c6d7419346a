import { InputError } from "../input/errors.js";
import type { TextOptions } from "../input/text.js";
import { breathe } from "../output/clean-up.js";
import { cycleSteps, numberedSteps, type CycleStep } from "./cycles.js";
import { findClock, matchNames, signalsInScope, usualClock, type ScopedSignals } from "./scopes.js";
import { TIME_UNITS } from "./vcd-header.js";
import {
  formatValue,
  openVcd,
  unknownValue,
  type VcdFile,
  type WaveSignal,
  type WaveValue,
} from "./vcd-reader.js";

export interface WaveSource {
  readonly path: string;
  /** Only signals under this scope count, and they are paired by their names within it. */
  readonly scope?: string;
  /** By default the `clk` or `clock` nearest the top of the scope. */
  readonly clock?: string;
  /** Leading cycles to leave out, such as a reset. The next one is cycle 0. */
  readonly skip?: number;
}

export interface DiffOptions extends TextOptions {
  /** By default `cycle` if either source has a `skip` or a `clock`, and else `time`. */
  readonly by?: "time" | "cycle";
  /** Compare just these, which both files must have. `*` stands for any text. */
  readonly signals?: readonly string[];
  /** Compare only the stretch that both files cover. Otherwise an earlier end is a difference. */
  readonly overlap?: boolean;
}

export interface WaveDifference {
  /** `a` and `b` are a signal's two values or widths; for `length`, "ended" and "goes on". */
  readonly kind: "value" | "width" | "length";
  readonly signal: string | null;
  /** Null when comparing by time and the first file has no clock. */
  readonly cycle: number | null;
  /** Such as "35 ns". By cycle, it is when the cycle starts in the first file, if it has it. */
  readonly time: string | null;
  readonly a: string;
  readonly b: string;
  /** The other signals that differ at the same point. */
  readonly others: readonly string[];
}

export interface WaveDiff {
  readonly equal: boolean;
  readonly by: "time" | "cycle";
  /** How many signals were paired. */
  readonly signals: number;
  /** How many cycles, or points in time, were found equal. */
  readonly compared: number;
  readonly onlyInA: readonly string[];
  readonly onlyInB: readonly string[];
  readonly difference: WaveDifference | null;
}

interface Pair {
  readonly name: string;
  readonly a: WaveSignal;
  readonly b: WaveSignal;
}

type Outcome = Pick<WaveDiff, "compared" | "difference">;

/** One file's way through the comparison. */
class Cursor {
  readonly values: (WaveValue | undefined)[] = [];
  current: CycleStep | undefined;
  next: CycleStep | undefined;
  private readonly pairsBySlot: (Pair[] | undefined)[] = [];

  constructor(
    private readonly steps: Iterator<CycleStep, void>,
    private readonly positionOf: (step: CycleStep) => bigint,
    pairs: readonly Pair[],
    side: "a" | "b",
  ) {
    for (const pair of pairs) (this.pairsBySlot[pair[side].slot] ??= []).push(pair);
    this.next = steps.next().value ?? undefined;
  }

  get nextPosition(): bigint | undefined {
    return this.next === undefined ? undefined : this.positionOf(this.next);
  }

  /** Takes the step at `position`, if this file has one, and notes the pairs that it touches. */
  advanceTo(position: bigint, touched: Set<Pair>): boolean {
    if (this.next === undefined || this.nextPosition !== position) return false;
    for (const [slot, value] of this.next.changes) {
      this.values[slot] = value;
      for (const pair of this.pairsBySlot[slot] ?? []) touched.add(pair);
    }
    this.current = this.next;
    this.next = this.steps.next().value ?? undefined;
    return true;
  }

  valueOf({ slot, width }: WaveSignal): WaveValue {
    return this.values[slot] ?? unknownValue(width);
  }
}

function formatTime(time: bigint, timescale: bigint | undefined): string {
  if (timescale === undefined) return String(time);
  const unit = TIME_UNITS.findLastIndex((_, at) => timescale % 1000n ** BigInt(at) === 0n);
  return `${(time * timescale) / 1000n ** BigInt(unit)} ${TIME_UNITS[unit]}`;
}

const STEPS_BETWEEN_BREATHS = 1024;

async function walk(
  [a, b]: readonly Cursor[],
  pairs: readonly Pair[],
  overlap: boolean,
  placeOf: (aMoved: boolean) => Pick<WaveDifference, "cycle" | "time">,
): Promise<Outcome & { sawValue: boolean }> {
  const touched = new Set<Pair>();
  const differs = (pair: Pair): boolean => !Object.is(a.valueOf(pair.a), b.valueOf(pair.b));
  let [compared, sawValue] = [0, false];
  for (let step = 1; ; step++) {
    if (step % STEPS_BETWEEN_BREATHS === 0) await breathe();
    const [atA, atB] = [a.nextPosition, b.nextPosition];
    const position = atA === undefined || (atB !== undefined && atB < atA) ? atB : atA;
    const oneEnded = atA === undefined || atB === undefined;
    if (position === undefined || (oneEnded && overlap))
      return { compared, sawValue, difference: null };
    const aMoved = a.advanceTo(position, touched);
    b.advanceTo(position, touched);
    if (oneEnded) {
      const [inA, inB] = aMoved ? ["goes on", "ended"] : ["ended", "goes on"];
      const ending = { signal: null, ...placeOf(aMoved), a: inA, b: inB, others: [] };
      return { compared, sawValue, difference: { kind: "length", ...ending } };
    }
    if (overlap && [a, b].some(({ current }) => current?.isGap ?? true)) continue;
    for (const pair of touched) {
      sawValue ||= a.valueOf(pair.a) !== unknownValue(pair.a.width);
      if (!differs(pair)) continue;
      const [first, ...others] = pairs.filter(differs);
      const difference: WaveDifference = {
        kind: "value",
        signal: first.name,
        ...placeOf(aMoved),
        a: formatValue(a.valueOf(first.a), first.a.width),
        b: formatValue(b.valueOf(first.b), first.b.width),
        others: others.map(({ name }) => name),
      };
      return { compared, sawValue, difference };
    }
    touched.clear();
    compared++;
  }
}

function pairSignals(
  files: readonly VcdFile[],
  scoped: readonly ScopedSignals[],
  patterns: readonly string[] | undefined,
): Pair[] {
  const named = patterns?.flatMap((pattern) =>
    files.flatMap(({ path }, side) => matchNames(pattern, scoped[side], path)),
  );
  return [...new Set(named ?? scoped[0].keys())].flatMap((name) => {
    const [a, b] = scoped.map((signals) => signals.get(name));
    if (a !== undefined && b !== undefined) return [{ name, a, b }];
    if (named === undefined) return [];
    throw new InputError(files[a === undefined ? 0 : 1].path, `has no signal ${name}`);
  });
}

function widthDifference(pairs: readonly Pair[]): Outcome | undefined {
  const unlike = pairs.filter(({ a, b }) => a.width !== b.width);
  if (unlike.length === 0) return undefined;
  const [{ name, a, b }, ...rest] = unlike;
  const widths = { a: String(a.width), b: String(b.width), others: rest.map((each) => each.name) };
  return {
    compared: 0,
    difference: { kind: "width", signal: name, cycle: null, time: null, ...widths },
  };
}

async function compareFiles(
  files: readonly VcdFile[],
  sources: readonly WaveSource[],
  options: DiffOptions,
): Promise<WaveDiff> {
  const isClocked = sources.some(({ skip, clock }) => skip !== undefined || clock !== undefined);
  const { by = isClocked ? "cycle" : "time", overlap = false } = options;
  const both = files.map(({ path }) => path).join(" and ");
  const unscaled = files.filter(({ timescale }) => timescale === undefined);
  if (by === "time" && sources.some(({ skip = 0 }) => skip > 0))
    throw new InputError(both, "cycles can be skipped only when comparing by cycle");
  if (by === "time" && unscaled.length === 1)
    throw new InputError(unscaled[0].path, "has no $timescale; compare by cycle");

  const scoped = files.map((file, side) => signalsInScope(file, sources[side].scope));
  const clocks = files.map((file, side) =>
    by === "time" && sources[side].clock === undefined
      ? usualClock(file, scoped[side])
      : findClock(file, scoped[side], sources[side].clock),
  );
  // By cycle, the clock is the measure: its level at a file's end says nothing of the design.
  const pairs = pairSignals(files, scoped, options.signals).filter(
    ({ a, b }) => by === "time" || (a.slot !== clocks[0]?.slot && b.slot !== clocks[1]?.slot),
  );
  if (pairs.length === 0) {
    const [inA, inB] = scoped.map((signals) => [...signals.keys()][0]);
    const hint = `their names start with ${inA} and ${inB}; give each file's scope`;
    throw new InputError(both, `there is no signal in common to compare (${hint})`);
  }

  async function compareValues(): Promise<Outcome> {
    const cursors = (["a", "b"] as const).map((key, side) => {
      const [file, clock] = [files[side], clocks[side]];
      const watched = pairs.map((pair) => pair[key]);
      const steps = numberedSteps(file, watched, clock);
      return by === "time"
        ? new Cursor(steps, ({ time }) => time * (file.timescale ?? 1n), pairs, key)
        : new Cursor(
            cycleSteps(steps, sources[side].skip),
            ({ cycle }) => BigInt(cycle),
            pairs,
            key,
          );
    });
    const { sawValue, ...outcome } = await walk(cursors, pairs, overlap, (aMoved) => {
      const side = aMoved ? 0 : 1;
      const { time = 0n, cycle = 0 } = cursors[side].current ?? {};
      const shown = formatTime(time, files[side].timescale);
      if (by === "cycle") return { cycle, time: aMoved ? shown : null };
      return {
        cycle: clocks[0] === undefined ? null : (cursors[0].current?.cycle ?? 0),
        time: shown,
      };
    });
    if (outcome.difference !== null) return outcome;
    if (outcome.compared === 0)
      throw new InputError(both, `there is no ${by} in common to compare`);
    if (!sawValue) throw new InputError(both, "nothing was compared: every signal stays at x");
    if (by === "cycle" && cursors[0].current?.cycle === 0)
      throw new InputError(both, "no rising edge was compared; check each file's clock");
    return outcome;
  }

  const { compared, difference } = widthDifference(pairs) ?? (await compareValues());
  const [onlyInA, onlyInB] = scoped.map((signals, side) =>
    [...signals.keys()].filter((name) => !scoped[1 - side].has(name)),
  );
  const signals = pairs.length;
  return { equal: difference === null, by, signals, compared, onlyInA, onlyInB, difference };
}

/**
 * Finds the first difference between two VCD files, in flat memory. It throws an InputError if
 * there is nothing to compare. `onProgress` follows the first file.
 */
export async function diffWaves(
  a: WaveSource,
  b: WaveSource,
  options: DiffOptions = {},
): Promise<WaveDiff> {
  const files: VcdFile[] = [];
  try {
    files.push(await openVcd(a.path, options));
    files.push(await openVcd(b.path, { encoding: options.encoding }));
    return await compareFiles(files, [a, b], options);
  } finally {
    for (const file of files) file.close();
  }
}

/** A difference in one sentence. `a` and `b` are what to call the two files. */
export function describeDifference(difference: WaveDifference, a: string, b: string): string {
  const { kind, signal, cycle, time } = difference;
  if (kind === "width")
    return `${signal} has ${difference.a} bits in ${a} and ${difference.b} in ${b}`;
  const when =
    cycle === null ? `at time ${time}` : `in cycle ${cycle}${time === null ? "" : ` (${time})`}`;
  if (kind === "value")
    return `${when}, ${signal} is ${difference.a} in ${a} and ${difference.b} in ${b}`;
  const [ended, other] = difference.a === "ended" ? [a, b] : [b, a];
  return `${when}, ${ended} has ended and ${other} goes on`;
}
