import { createRequire } from "node:module";
import type * as CliProgress from "cli-progress";

export interface Progress {
  /** Cheap enough to call often, and works inside synchronous loops. */
  update(done: number): void;
  stop(): void;
}

const QUIET_MS = 1500;
const TERMINAL_INTERVAL_MS = 200;
const LOG_INTERVAL_MS = 5000;

/** Progress on standard error: a bar on a terminal, an occasional line in a log, nothing for short work. */
export function startProgress(label: string, total: number): Progress {
  let dueAt = performance.now() + QUIET_MS;
  let bar: CliProgress.SingleBar | undefined;
  return {
    update(done: number): void {
      if (performance.now() < dueAt) return;
      if (!process.stderr.isTTY) {
        dueAt = performance.now() + LOG_INTERVAL_MS;
        process.stderr.write(`${label}: ${Math.min(100, Math.floor((100 * done) / total))}%\n`);
        return;
      }
      dueAt = performance.now() + TERMINAL_INTERVAL_MS;
      if (bar === undefined) {
        const { SingleBar } = createRequire(import.meta.url)("cli-progress") as typeof CliProgress;
        bar = new SingleBar({
          format: "{label} [{bar}] {percentage}%",
          clearOnComplete: true,
          linewrap: true,
        });
        bar.start(total, done, { label });
      }
      bar.update(Math.min(done, total));
    },
    stop(): void {
      bar?.stop();
    },
  };
}
