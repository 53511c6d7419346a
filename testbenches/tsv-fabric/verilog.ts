import { printVerilog } from "../../sim/verilog/print.js";
import {
  block,
  commentText,
  declaration,
  instantiation,
  literal,
  moduleFile,
  paragraphs,
} from "../../sim/verilog/text.js";
import { faultMasks, type TsvFault } from "../../tsv/fabric/faults.js";
import type { Comparison } from "../tools/compare-traces.js";
import { cosimulate } from "../tools/cosimulate.js";
import type { SourceFiles } from "../tools/run-tool.js";
import type { FabricBench } from "./run.js";

const RESULT =
  'RESULT {\\"unrepairable\\": %0d, \\"lostBefore\\": \\"%b\\", \\"lostAfter\\": \\"%b\\", \\"repairCycles\\": %0d}';

/** Drives the clock and the faults, and prints what the bench saw. */
function topModule({ group, netlist }: FabricBench, faults: readonly TsvFault[]): string {
  const outputs = netlist.outputs.map(({ name }) => name);
  const body = paragraphs([
    ["reg clk = 1'b0;", "reg rst = 1'b1;", "integer cycles = 0;", "reg [8*1024-1:0] vcd;"],
    netlist.outputs.map(({ name, width }) => `${declaration("wire", width, name)};`),
    instantiation(netlist.moduleName, "bench", [
      ...["clk", "rst", ...outputs].map((port) => [port, port] as const),
      ...Object.entries(faultMasks(group, faults)).map(
        ([port, mask]) => [port, literal(mask, group.names.length)] as const,
      ),
    ]),
    ["always #5 clk <= !clk;"],
    block("initial", [
      ...block('if ($value$plusargs("vcd=%s", vcd))', ["$dumpfile(vcd);", "$dumpvars(0, tb);"]),
      "#10 rst = 1'b0;",
    ]),
    block("always @(posedge clk)", [
      "if (!rst && repairing) cycles <= cycles + 1;",
      ...block("if (!rst && done)", [
        `$display("${RESULT}", unrepairable, lost_before, lost_after, cycles);`,
        "$finish;",
      ]),
    ]),
  ]);
  const legend = group.names.map((name, bit) => `Bit ${bit} is the TSV ${commentText(name)}.`);
  return moduleFile(legend, "tb", [], body);
}

/** `rtl/` holds the synthesizable fabric, and `tb/` its bench with these faults. */
export function fabricVerilog(bench: FabricBench, faults: readonly TsvFault[]): SourceFiles {
  const fabric = printVerilog(bench.part("fabric")).files;
  const files = { ...printVerilog(bench.netlist).files, "tb.v": topModule(bench, faults) };
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [`${name in fabric ? "rtl" : "tb"}/${name}`, text]),
  );
}

/** Compares every signal of a whole run with Icarus, on every cycle. */
export function verifyFabric(bench: FabricBench, faults: readonly TsvFault[]): Promise<Comparison> {
  const masks = faultMasks(bench.group, faults);
  const stimulus = Array.from({ length: bench.run(faults).cycles.total }, () => masks);
  return cosimulate(bench.netlist, stimulus);
}
