import { resolve } from "node:path";
import { toDimacs } from "../../bira/solvers/cnf.js";
import { isSolverName, SOLVER_NAMES } from "../../bira/solvers/index.js";
import { LimitReached } from "../../bira/solvers/limits.js";
import { DEFAULT_NODE_LIMIT } from "../../bira/solvers/problem.js";
import { InputError } from "../../input/errors.js";
import { parseChoice } from "../../input/names.js";
import { writeFiles } from "../../output/files.js";
import { startProgress } from "../../output/progress.js";
import { type LoadedLog, loadLog } from "../../testbenches/fail-logs/load-log.js";
import { type DieResult, repairLog, solverMethod } from "../../testbenches/fail-logs/repair-log.js";
import { defineCommand } from "../command.js";
import { failLogFlags } from "../fail-log-flags.js";
import {
  type commonFlags,
  flag,
  integerFlag,
  type Options,
  realFlag,
  textFlag,
  withDefault,
} from "../flags.js";
import { sizeFlags, spareFlags } from "../memory-flags.js";
import type { FailMap } from "../reports/fail-map-axes.js";
import { failMapSvg } from "../reports/fail-map-svg.js";
import { failMapText } from "../reports/fail-map-text.js";
import { resultsCsv, resultsJson, resultsText } from "../reports/repair-results.js";

const MOST_NODES = 2 ** 25;

const flags = {
  method: withDefault(
    flag(`a solver (${SOLVER_NAMES.join(", ")})`, (text, { place }) =>
      parseChoice(text, SOLVER_NAMES, place),
    ),
    "exact",
  ),
  ...sizeFlags,
  ...spareFlags,
  die: textFlag("repair only this die"),
  ...failLogFlags,
  timeout: withDefault(realFlag("seconds that a solver may search on one die", { min: 0 }), "30"),
  nodeLimit: withDefault(
    integerFlag("nodes that bdd, sat or branch-bound may hold", { min: 1, max: MOST_NODES }),
    String(DEFAULT_NODE_LIMIT),
  ),
  csv: textFlag("write the results to this CSV file"),
  svg: textFlag("draw one die, with its spares, in this SVG file"),
  dimacs: textFlag("write one die's SAT formula to this file"),
};

type RepairOptions = Options<typeof flags & typeof commonFlags>;

/** An output must replace neither the log nor another output. */
function checkOutputPaths(path: string, options: RepairOptions): void {
  const owners = new Map([[resolve(path), "the log"]]);
  for (const name of ["csv", "svg", "dimacs"] as const) {
    const output = options[name];
    if (output === undefined) continue;
    const owner = owners.get(resolve(output));
    if (owner !== undefined) throw new InputError(`--${name}`, `${output} is also ${owner}`);
    owners.set(resolve(output), `the file of --${name}`);
  }
}

function readLog(path: string, options: RepairOptions): LoadedLog {
  const progress = startProgress("reading", 1);
  try {
    const log = loadLog(path, { ...options, onProgress: (done) => progress.update(done) });
    const single = (["svg", "dimacs"] as const).find((name) => options[name] !== undefined);
    if (single === undefined || log.dies.length === 1) return log;
    throw new InputError(
      `--${single}`,
      `${path} has ${log.dies.length} dies; choose one with --die`,
    );
  } finally {
    progress.stop();
  }
}

function failMap({ array, dies }: LoadedLog, repair: DieResult): FailMap {
  return { array, faults: dies[0].faults(array), repair };
}

function picture(log: LoadedLog, result: DieResult, options: RepairOptions): string {
  const name = result.die === "" ? "The die" : `Die ${result.die}`;
  const outcome = `${name}: ${result.status} (${options.method})`;
  const title = result.reason === undefined ? outcome : `${outcome}; ${result.reason}`;
  const isSized = options.rows !== undefined && options.cols !== undefined;
  const note = isSized
    ? ""
    : "Without --rows and --cols, the array is drawn as far as the log reaches.";
  return failMapSvg(failMap(log, result), title, note);
}

function formula({ array, dies }: LoadedLog, nodes: number): string {
  try {
    return toDimacs(dies[0].faults(array), array, { nodes });
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
    throw new InputError("--dimacs", `the formula ${error.message}; raise --node-limit`);
  }
}

export const command = defineCommand({
  positionals: [{ name: "log", help: "a fail log or fault list: a table with a header" }],
  flags,
  examples: [
    "birasim repair testbenches/examples/wafer-fails.csv --spare-rows 3 --spare-cols 3",
    "birasim repair fails.csv --die-by wafer,x,y --method sat --timeout 5 --csv out/repairs.csv",
    "birasim repair fails.csv --rows 1024 --cols 128 --width 8 --die 7 --svg out/die7.svg",
  ],
  async run(options, [path]) {
    const { method, csv, svg, dimacs } = options;
    checkOutputPaths(path, options);
    const log = readLog(path, options);
    const { width } = log.array;
    const limits = { seconds: options.timeout, nodes: options.nodeLimit };
    if (!isSolverName(method)) throw new Error(method);
    const results = repairLog(log, await solverMethod(method, log.array, limits));
    writeFiles({
      ...(csv === undefined ? {} : { [csv]: resultsCsv(results, width) }),
      ...(svg === undefined ? {} : { [svg]: picture(log, results[0], options) }),
      ...(dimacs === undefined ? {} : { [dimacs]: formula(log, options.nodeLimit) }),
    });
    return {
      json: resultsJson(method, results),
      text(): string {
        const map = results.length === 1 ? failMapText(failMap(log, results[0])) : undefined;
        return (map === undefined ? "" : `${map}\n\n`) + resultsText(method, results, width);
      },
      failed: results.some(({ isFlawed }) => isFlawed === true),
    };
  },
});
