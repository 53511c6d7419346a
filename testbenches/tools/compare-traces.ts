import { closeSync, openSync, readSync, writeSync } from "node:fs";
import { startProgress } from "../../output/progress.js";
import type { Instance } from "../../sim/netlist/netlist.js";
import { netsOf, pathOf } from "../../sim/netlist/walk.js";
import type { PrintedVerilog } from "../../sim/verilog/print.js";
import { diffWaves, type WaveDifference } from "../../waves/diff.js";

export interface Comparison {
  /** Every port, register and named wire. */
  readonly signals: number;
  /** How many cycles were found equal. The state after the last edge counts as one. */
  readonly cycles: number;
  /** The first difference, with our value as `a` and the other simulator's as `b`. */
  readonly difference: WaveDifference | null;
}

export interface Traces {
  readonly ours: string;
  readonly theirs: string;
  /** The instance to compare. */
  readonly top: Instance;
  readonly verilog: PrintedVerilog;
  /** Where `top` stands in their trace. */
  readonly scope: string;
  /** Rising edges in our trace. Theirs may go on longer. */
  readonly edges: number;
}

const HEADER_CHUNK_BYTES = 1 << 20;

function readHeader(descriptor: number): string {
  const chunk = Buffer.alloc(HEADER_CHUNK_BYTES);
  let text = "";
  for (let size = 1; size > 0 && !text.includes("$enddefinitions");) {
    size = readSync(descriptor, chunk);
    text += chunk.toString("latin1", 0, size);
  }
  return text.split("$enddefinitions")[0];
}

/** Puts our names back in their trace. A name only ever grows in Verilog, so ours fits its place. */
function restoreNames(path: string, ourNames: ReadonlyMap<string, string>): void {
  const descriptor = openSync(path, "r+");
  try {
    const scopes: string[] = [];
    const declarations = /\$upscope|(\$scope\s+\S+\s+|\$var(?:\s+\S+){3}\s+)(\w+)/g;
    for (const match of readHeader(descriptor).matchAll(declarations)) {
      const [whole, lead, name] = match;
      if (whole === "$upscope") scopes.pop();
      else {
        const ours = ourNames.get([...scopes, name].join(".").replace(/^TOP\./, ""));
        if (ours !== undefined)
          writeSync(descriptor, ours.padEnd(name.length), match.index + lead.length);
        if (lead.startsWith("$scope")) scopes.push(name);
      }
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Compares every net of an instance on every cycle. A net that either trace lacks is an error. */
export async function compareTraces(traces: Traces): Promise<Comparison> {
  const { ours, theirs, top, verilog, scope, edges } = traces;
  const ourScope = pathOf(top);
  const ourNames = new Map<string, string>();
  const signals = netsOf(top).map((net) => {
    const name = pathOf(net).slice(ourScope.length + 1);
    const parts = name.split(".");
    verilog.pathOf(net).forEach((part, at, path) => {
      if (part !== parts[at]) ourNames.set([scope, ...path.slice(0, at + 1)].join("."), parts[at]);
    });
    return name;
  });
  if (ourNames.size > 0) restoreNames(theirs, ourNames);

  const progress = startProgress("comparing", 1);
  const diff = await diffWaves(
    { path: ours, scope: ourScope },
    { path: theirs, scope },
    { by: "cycle", signals, overlap: true, onProgress: (share) => progress.update(share) },
  ).finally(() => progress.stop());
  const cycles = diff.compared;
  const cutShort = {
    signal: null,
    cycle: cycles,
    time: null,
    a: "goes on",
    b: "ended",
    others: [],
  };
  return {
    signals: diff.signals,
    cycles,
    difference: diff.difference ?? (cycles > edges ? null : { kind: "length", ...cutShort }),
  };
}
