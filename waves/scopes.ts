import { InputError, quote } from "../input/errors.js";
import { suggest } from "../input/names.js";
import type { VcdFile, WaveSignal } from "./vcd-reader.js";
import { fitsWildcard } from "./wildcard.js";

/** Signals by their names within a scope. */
export type ScopedSignals = ReadonlyMap<string, WaveSignal>;

const depthOf = (name: string): number => name.split(".").length;

function scopesOf({ signals }: VcdFile): string[] {
  const scopes = new Set<string>();
  for (const { name } of signals)
    for (const { index } of name.matchAll(/\./g)) scopes.add(name.slice(0, index));
  return [...scopes];
}

/** Verilator wraps a design in a scope `TOP`, which `scope` may leave out. */
export function signalsInScope(file: VcdFile, scope = ""): ScopedSignals {
  const given = scope.replace(/\.$/, "");
  for (const prefix of given === "" ? [""] : [`${given}.`, `TOP.${given}.`]) {
    const inside = file.signals.filter(({ name }) => name.startsWith(prefix));
    if (inside.length > 0)
      return new Map(inside.map((signal) => [signal.name.slice(prefix.length), signal]));
  }
  if (given === "") throw new InputError(file.path, "the file declares no signals");
  throw new InputError(file.path, `has no scope ${quote(given)}${suggest(given, scopesOf(file))}`);
}

/** The names that `pattern` stands for: itself, or else those it fits, where `*` is any text. */
export function matchNames(pattern: string, signals: ScopedSignals, path: string): string[] {
  if (signals.has(pattern)) return [pattern];
  const names = [...signals.keys()];
  const matches = names.filter((name) => fitsWildcard(name, pattern));
  if (matches.length > 0) return matches;
  const deeper = names.find((name) => name.endsWith(`.${pattern}`));
  const hint = deeper === undefined ? suggest(pattern, names) : `; did you mean ${deeper}?`;
  throw new InputError(path, `has no signal ${quote(pattern)}${hint}`);
}

/** The one-bit `clk` or `clock` nearest the top of the scope, or else of the whole file. */
export function usualClock(file: VcdFile, scoped: ScopedSignals): WaveSignal | undefined {
  const nearest = (signals: readonly WaveSignal[]): WaveSignal | undefined =>
    signals
      .filter(({ name, width }) => width === 1 && /(^|\.)(clk|clock)(_i)?$/i.test(name))
      .sort((a, b) => depthOf(a.name) - depthOf(b.name))
      .at(0);
  return nearest([...scoped.values()]) ?? nearest(file.signals);
}

/** `name` is within the scope or in full. */
export function findClock(file: VcdFile, scoped: ScopedSignals, name?: string): WaveSignal {
  if (name === undefined) {
    const clock = usualClock(file, scoped);
    if (clock !== undefined) return clock;
    throw new InputError(file.path, "has no signal called clk or clock; name its clock");
  }
  const clock = scoped.get(name) ?? file.signals.find((signal) => signal.name === name);
  if (clock === undefined)
    throw new InputError(
      file.path,
      `has no clock ${quote(name)}${suggest(name, [...scoped.keys()])}`,
    );
  if (clock.width !== 1)
    throw new InputError(file.path, `${clock.name} has ${clock.width} bits and cannot be a clock`);
  return clock;
}
