import { quote } from "../input/errors.js";
import { printable } from "../output/escape.js";
import type { Declaration, VcdParser } from "./vcd-parser.js";
import type { VcdWords } from "./vcd-words.js";

export interface WaveSignal {
  /** With its scopes, parted by dots, and without its bit range: `tb.bench.address`. */
  readonly name: string;
  readonly width: number;
  /** Numbers the file's identifier codes from 0. Two names of one net share a slot. */
  readonly slot: number;
}

export interface VcdHeader {
  readonly signals: readonly WaveSignal[];
  /** The unit of time in femtoseconds, if the file gives one. */
  readonly timescale: bigint | undefined;
  /** The program that wrote the file, or "". */
  readonly version: string;
  /** The words of each `$comment`. */
  readonly comments: readonly (readonly string[])[];
}

export interface Slot {
  readonly slot: number;
  readonly width: number;
}

export const TIME_UNITS = ["fs", "ps", "ns", "us", "ms", "s"];
const DEEPEST_SCOPE = 1000;

function parseTimescale(text: string, words: VcdWords): bigint {
  const match = /^([1-9]\d{0,8})(?:\.0+)?([fpnum]?s)$/.exec(text.toLowerCase());
  if (match === null) words.fail(`${quote(text)} is not a timescale such as 1ns`);
  return BigInt(match[1]) * 1000n ** BigInt(TIME_UNITS.indexOf(match[2]));
}

/** Tools differ in whether they write a whole vector's range, and escape `mem[3]` or not. */
function plainName(parts: readonly string[]): string {
  const name = printable(parts.join("").replace(/^\\/, ""));
  return name.replace(/(?<=.)\[(\d+:0|0:\d+)\]$/, "");
}

function flatten(declarations: readonly Declaration[], names: readonly string[]): WaveSignal[] {
  const slotsByName = new Map<string, number[]>();
  const signals: WaveSignal[] = [];
  const visit = (body: readonly Declaration[], prefix: string): void => {
    for (const each of body) {
      const name = prefix + names[Number(each.name)];
      if (each.kind === "scope") {
        visit(each.body, `${name}.`);
        continue;
      }
      const [slot, slots] = [Number(each.link), slotsByName.get(name) ?? []];
      if (slots.includes(slot)) continue;
      slotsByName.set(name, slots);
      const count = slots.push(slot);
      signals.push({ name: count === 1 ? name : `${name}#${count}`, width: each.size, slot });
    }
  };
  visit(declarations, "");
  return signals;
}

/**
 * Reads up to `$enddefinitions`. The parser has buffers of a fixed size and cannot resume inside a
 * declaration, so it is given whole declarations, with numbers in place of names and codes.
 */
export function readHeader(
  words: VcdWords,
  parser: VcdParser,
): { header: VcdHeader; slotsByCode: ReadonlyMap<string, Slot> } {
  const slotsByCode = new Map<string, Slot>();
  const names: string[] = [];
  const comments: string[][] = [];
  let timescale: bigint | undefined;
  let [version, depth] = ["", 0];
  const declare = (text: string): void => parser.write(Buffer.from(`${text} $end\n`));

  function declareVariable([type, size, code, ...name]: readonly string[]): void {
    if (name.length === 0 || !/^\d{1,9}$/.test(size) || name.includes("$var"))
      words.fail("a $var needs a type, a width, a code, a name and $end");
    // Icarus declares a real with 1 bit, and Verilator with 64.
    const width = type.startsWith("real") ? 64 : Number(size);
    const known = slotsByCode.get(code) ?? { slot: slotsByCode.size, width };
    if (known.width !== width)
      words.fail(`the code ${quote(code)} is declared with ${known.width} bits and with ${width}`);
    slotsByCode.set(code, known);
    declare(`$var wire ${width} ${known.slot} ${names.push(plainName(name)) - 1}`);
  }

  let keyword = words.next() ?? words.fail("the file is empty");
  for (; keyword !== "$enddefinitions"; keyword = words.need("its header")) {
    if (!/^\$[a-z]+$/.test(keyword) || keyword === "$end")
      words.fail(`expected a VCD declaration such as $scope or $var, not ${quote(keyword)}`);
    const section = words.section(keyword);
    if (keyword === "$var") declareVariable(section);
    else if (keyword === "$comment") comments.push(section);
    else if (section.some((word) => /^\$(var|scope|upscope|enddefinitions)$/.test(word)))
      words.fail(`${keyword} has no $end`);
    else if (keyword === "$timescale") timescale = parseTimescale(section.join(""), words);
    else if (keyword === "$version") version = section.join(" ");
    else if (keyword === "$scope") {
      if (++depth > DEEPEST_SCOPE) words.fail(`scopes are nested over ${DEEPEST_SCOPE} deep`);
      declare(`$scope module ${names.push(plainName(section.slice(1))) - 1}`);
    } else if (keyword === "$upscope") {
      if (--depth < 0) words.fail("this $upscope has no $scope");
      declare("$upscope");
    }
  }
  if (words.section(keyword).length > 0) words.fail("$enddefinitions has no $end");
  declare(keyword);
  const signals = flatten(parser.info.wires.body, names);
  return { header: { signals, timescale, version, comments }, slotsByCode };
}
