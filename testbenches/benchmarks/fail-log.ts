import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import seedrandom from "seedrandom";
import { OutputFile } from "../../output/files.js";
import { textTable } from "../../output/text-table.js";

interface LogKind {
  readonly name: string;
  readonly header: string;
  line(index: number, below: (limit: number) => number): string;
}

const FLAGS = "--rows 4096 --cols 512 --width 8 --spare-rows 5 --spare-cols 5 --json".split(" ");
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

const KINDS: readonly LogKind[] = [
  {
    name: "10 lines a die",
    header: "die,row,col,bit",
    line: (index, below) => `d${Math.floor(index / 10)},${below(12)},${below(3)},${below(4)}`,
  },
  {
    name: "1,000 lines a die, quoted words",
    header: '"die","address","read","expected"',
    line: (index, below) =>
      `"die ${Math.floor(index / 1000)}","${below(6) * 512 + below(512)}","0x${(0x55 ^ (1 << below(8))).toString(16)}","0x55"`,
  },
  {
    name: "one die with five dead rows",
    header: "row,col,bit",
    line: (_, below) => `${below(5)},${below(512)},${below(8)}`,
  },
];

function writeLog(path: string, kind: LogKind, lineCount: number): void {
  const random = seedrandom.xor128(kind.name);
  const below = (limit: number): number => Math.floor(random() * limit);
  const file = new OutputFile(path);
  file.write(`${kind.header}\n`);
  for (let index = 0; index < lineCount; index++) file.write(`${kind.line(index, below)}\n`);
  file.commit();
}

/** The whole command, in a process of its own so that the peak memory is its own. */
function timeRepair(log: string, results: string): { seconds: number; megabytes: number } {
  const main = fileURLToPath(new URL("../../cli/main.js", import.meta.url));
  const output = openSync(results, "w");
  const start = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--import", REPORT_MEMORY, main, "repair", log, ...FLAGS],
    { stdio: ["ignore", output, "pipe"], encoding: "utf8" },
  );
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  if (status !== 0) throw new Error(`birasim repair failed: ${stderr}`);
  return { seconds, megabytes: (Number(stderr.trim().split("\n").at(-1)) * 1024) / 1e6 };
}

export function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "birasim-"));
  try {
    const log = join(folder, "log.csv");
    const rows = KINDS.map((kind) => {
      const [small, large] = [1e6, 1e7].map((lineCount) => {
        writeLog(log, kind, lineCount);
        return { ...timeRepair(log, join(folder, "results.json")), bytes: statSync(log).size };
      });
      return [
        kind.name,
        Math.round(small.bytes / 1e6),
        small.seconds.toFixed(1),
        Math.round(small.megabytes),
        `${(large.seconds / small.seconds).toFixed(1)}x`,
        `${(large.megabytes / small.megabytes).toFixed(1)}x`,
      ];
    });
    console.log(`birasim repair LOG ${FLAGS.join(" ")}, on a million lines and on ten million`);
    const header = ["log", "file MB", "seconds", "peak MB", "10x: time", "10x: memory"];
    console.log(textTable(header, [...rows, ["target, at most", null, 10, 500, "10x", "10x"]]));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return Promise.resolve();
}
