import { readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../input/errors.js";
import type { TextOptions } from "../../input/text.js";
import type { Instance } from "../../sim/netlist/netlist.js";
import { printVerilog } from "../../sim/verilog/print.js";
import { readLiberty } from "./liberty.js";
import { findTool, runTool, withScratchFolder, type SourceFiles } from "./run-tool.js";

export interface SynthesisOptions extends Pick<TextOptions, "encoding"> {
  /** The path of a Liberty cell library to map to. */
  readonly liberty?: string;
}

export interface Synthesis {
  readonly cells: number;
  /** What is left once Yosys has removed those that are constant, equal to another, or never read. */
  readonly flipFlops: number;
  /** What Yosys finds in the Verilog before it optimises. It equals our register bits. */
  readonly flipFlopsAsWritten: number;
  readonly area: number;
  /** Gate equivalents, or with a library its own unit, which by custom is µm². */
  readonly areaUnit: "GE" | "um2";
  /** The area in two-input NAND gates. */
  readonly gateEquivalents: number;
  /** Yosys's name and version. */
  readonly tool: string;
}

interface Statistics {
  readonly creator: string;
  readonly design: {
    readonly num_cells: number;
    readonly estimated_num_transistors?: string;
    readonly num_cells_by_type: Readonly<Record<string, number>>;
  };
}

const NAND_TRANSISTORS = 4;
const LIBRARY = "cells.lib";
const NAND_MODULE = "module unit_nand(input a, b, output y); assign y = !(a && b); endmodule\n";

const report = (name: string, flags = ""): string => `tee -q -o ${name} stat -json ${flags}`;

/** `keep` stops Yosys from dropping what nothing reads, while it drops its own temporaries. */
function asWritten(top: string): string[] {
  return [
    `hierarchy -check -top ${top}`,
    "proc -noopt",
    "memory_collect",
    "setattr -set keep 1 t:$mem*",
    "memory_map",
    "setattr -set keep 1 w:* w:$* %d w:*$func$* %d",
    "flatten",
    "opt_clean",
    report("written", "-width"),
  ];
}

function mapping(hasLibrary: boolean): string[] {
  if (!hasLibrary) {
    return [
      "dfflegalize -cell $_DFF_P_ 01",
      "abc -g cmos2",
      "opt_clean",
      report("mapped", "-tech cmos"),
    ];
  }
  // Not every version puts the area in its JSON.
  const measure = (name: string): string => `tee -q -o ${name} stat -liberty ${LIBRARY}`;
  return [
    `dfflibmap -liberty ${LIBRARY}`,
    `abc -liberty ${LIBRARY}`,
    "opt_clean",
    report("mapped"),
    measure("area"),
    "design -reset",
    "read_verilog unit.nand",
    "synth -noabc -top unit_nand",
    `abc -liberty ${LIBRARY} -script +strash;amap`,
    "opt_clean",
    measure("nand_area"),
  ];
}

/** The files that a script left in its folder. */
class Reports {
  constructor(private readonly folder: string) {}

  statistics(name: string): Statistics {
    const text = readFileSync(join(this.folder, name), "utf8");
    return JSON.parse(text.slice(text.indexOf("{"))) as Statistics;
  }

  area(name: string): number {
    const text = readFileSync(join(this.folder, name), "utf8");
    return Number(/Chip area for .*: *([\d.]+)/.exec(text)?.[1] ?? 0);
  }

  /** Cell types are `$dff_8` before mapping, with their width, and `$_SDFFE_PP0P_` after it. */
  flipFlops(name: string): number {
    return Object.entries(this.statistics(name).design.num_cells_by_type)
      .filter(([type]) => /^\$_?s?dff/i.test(type))
      .reduce((total, [type, count]) => total + count * Number(/_(\d+)$/.exec(type)?.[1] ?? 1), 0);
  }
}

function runYosys<T>(
  instance: Instance,
  script: (top: string) => readonly string[],
  otherFiles: SourceFiles,
  read: (reports: Reports) => T,
): Promise<T> {
  const { files, top } = printVerilog(instance);
  const lines = [`read_verilog ${Object.keys(files).join(" ")}`, ...script(top), ""];
  const all = { ...files, ...otherFiles, "script.ys": lines.join("\n") };
  return withScratchFolder(all, async (folder) => {
    await runTool("yosys", ["-q", "-s", "script.ys"], folder);
    return read(new Reports(folder));
  });
}

/** The flip-flops that Yosys finds in an instance's Verilog, before it optimises. */
export function flipFlopsAsWritten(instance: Instance): Promise<number> {
  return runYosys(instance, asWritten, {}, (reports) => reports.flipFlops("written"));
}

/** Synthesizes an instance, flattened, to NAND, NOR and NOT gates or to a cell library. */
export async function synthesize(
  instance: Instance,
  { liberty, encoding }: SynthesisOptions = {},
): Promise<Synthesis> {
  findTool("yosys");
  const library =
    liberty === undefined
      ? undefined
      : { [LIBRARY]: readLiberty(liberty, { encoding }), "unit.nand": NAND_MODULE };
  const script = (top: string): string[] => [
    "design -save source",
    ...asWritten(top),
    "design -load source",
    // Recoding the states would change the number of flip-flops.
    `synth -flatten -nofsm -top ${top}`,
    report("optimised"),
    ...mapping(library !== undefined),
  ];
  const read = (reports: Reports): Synthesis => {
    const { design, creator } = reports.statistics("mapped");
    const gates = parseInt(design.estimated_num_transistors ?? "0") / NAND_TRANSISTORS;
    const area = library === undefined ? gates : reports.area("area");
    const nandArea = library === undefined ? 1 : reports.area("nand_area");
    if (nandArea === 0) throw new InputError("", "its cells have no area");
    return {
      cells: design.num_cells,
      flipFlops: reports.flipFlops("optimised"),
      flipFlopsAsWritten: reports.flipFlops("written"),
      area,
      areaUnit: library === undefined ? "GE" : "um2",
      gateEquivalents: Math.round(area / nandArea),
      tool: creator.replace(/ \(.*/, ""),
    };
  };
  try {
    return await runYosys(instance, script, library ?? {}, read);
  } catch (error) {
    if (liberty === undefined || !(error instanceof InputError)) throw error;
    throw new InputError(liberty, `cannot map to this library: ${error.message}`);
  }
}
