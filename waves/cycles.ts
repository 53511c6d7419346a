import type { Step, VcdFile, WaveSignal, WaveValue } from "./vcd-reader.js";

/** A step with the number of the cycle that it falls in. */
export interface CycleStep extends Step {
  readonly cycle: number;
  /** The recording is off, as after `$dumpoff`. The whole gap counts as one cycle. */
  readonly isGap: boolean;
}

/**
 * Reads the changes of `signals`. Cycle 0 lasts until the clock first goes from 0 to 1, and each
 * such edge starts the next. A window of one of our own traces keeps the numbers of its run.
 */
export function* numberedSteps(
  file: VcdFile,
  signals: readonly WaveSignal[],
  clock: WaveSignal | undefined,
): Generator<CycleStep> {
  const steps = file.steps(clock === undefined ? signals : [clock, ...signals]);
  let [cycle, isGap] = [0, false];
  let level: WaveValue = "x";
  for (let step = steps.next(); step.done !== true;) {
    const { time, changes } = step.value;
    step = steps.next();
    const next: WaveValue = (clock === undefined ? undefined : changes.get(clock.slot)) ?? level;
    const [was, is] = [level, next].map((value) => typeof value === "bigint");
    if (was ? !is || next > level : is && isGap) cycle++;
    // Cycle k starts at k periods, and the next step is the falling edge, half a period later.
    if (!was && next === 1n && file.version === "birasim" && step.done !== true)
      cycle = Math.max(cycle, Number(time / (2n * (step.value.time - time))));
    isGap = !is && (was || isGap);
    level = next;
    yield { time, changes, cycle, isGap };
  }
}

/**
 * One step for each cycle, at the time of its start, with the values that stand at its end: what
 * the next edge samples. The first `skip` cycles are folded into the next, which becomes cycle 0.
 */
export function* cycleSteps(steps: Iterable<CycleStep>, skip = 0): Generator<CycleStep> {
  let open: CycleStep | undefined;
  for (const step of steps) {
    const cycle = step.cycle - skip;
    if (open !== undefined && open.cycle >= 0 && cycle > open.cycle) {
      yield open;
      open = undefined;
    }
    if (open === undefined) {
      open = { ...step, cycle };
      continue;
    }
    for (const [slot, value] of step.changes) open.changes.set(slot, value);
    if (cycle > open.cycle) open = { ...step, changes: open.changes, cycle };
  }
  if (open !== undefined && open.cycle >= 0) yield open;
}
