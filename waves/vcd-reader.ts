import { InputError, quote } from "../input/errors.js";
import type { TextOptions } from "../input/text.js";
import { readHeader, type Slot, type VcdHeader, type WaveSignal } from "./vcd-header.js";
import { createParser, type VcdParser } from "./vcd-parser.js";
import { VcdWords } from "./vcd-words.js";

export type { WaveSignal };

/**
 * A bigint if every bit is known, else all the bits as text, such as "01xz". A real variable is a
 * number, and a string variable its text in double quotes. Equal values are `Object.is`.
 */
export type WaveValue = bigint | string | number;

/** The changes at one time, by slot. Of several changes to one signal, the last counts. */
export interface Step {
  /** In the file's own unit. */
  readonly time: bigint;
  readonly changes: Map<number, WaveValue>;
}

export interface VcdFile extends VcdHeader {
  readonly path: string;
  /** Every time in the file, in order, with the changes of `signals` (by default all). Call once. */
  steps(signals?: readonly WaveSignal[]): Generator<Step>;
  /** Needed only if `steps` was not read to its end. */
  close(): void;
}

/** The parser copies a chunk to its stack, and keeps a vector in a buffer of a fixed size. */
const CHUNK_CHARACTERS = 1 << 14;
const WIDEST_SIGNAL = 1 << 15;
const WIDEST_DECIMAL = 24;
const SCALARS: Readonly<Record<number, WaveValue>> = { 14: 0n, 15: 1n, 16: "x", 18: "z" };
const DUMP_SECTIONS = ["$dumpvars", "$dumpall", "$dumpon", "$dumpoff"];

/** The full width of bits that are not all 0 or 1. The parser would read VHDL's levels as z. */
function fourStateBits(bits: string, width: number): string | undefined {
  if (!/^[01xzuwlh-]+$/i.test(bits)) return undefined;
  const plain = bits.toLowerCase().replaceAll("l", "0").replaceAll("h", "1").replace(/[uw-]/g, "x");
  return plain.padStart(width, plain[0] === "1" ? "0" : plain[0]);
}

function vectorValue(value: bigint, mask: bigint, width: number): WaveValue {
  if (mask === 0n) return value;
  const [bits, unknown] = [value, mask].map((each) => each.toString(2).padStart(width, "0"));
  return Array.from(bits, (bit, at) => (unknown[at] === "0" ? bit : "xz"[Number(bit)])).join("");
}

function realValue(text: string, words: VcdWords): number {
  const value = Number(text.replace(/inf$/i, "Infinity"));
  if (text === "" || (Number.isNaN(value) && !/^[+-]?nan$/i.test(text)))
    words.fail(`${quote(text)} is not a real number`);
  return value;
}

/**
 * The parser stops without a word at a syntax error, skips `$dumpall`, misreads reals and has 32
 * bits of time. So each word is checked here, and the parser gets only what it reads rightly: bit
 * changes, under the number of their step within the chunk in place of their time.
 */
function* readSteps(
  words: VcdWords,
  parser: VcdParser,
  slotsByCode: ReadonlyMap<string, Slot>,
  wanted: ReadonlyMap<number, number>,
): Generator<Step> {
  const steps: Step[] = [];
  let [chunk, unheard] = ["", 0];
  let openSection: string | undefined;
  let lastCode: string | undefined;

  parser.change.any((code, index, command, value, mask = 0n) => {
    const slot = Number(code);
    const width = wanted.get(slot) ?? 0;
    const read = value === undefined ? SCALARS[command] : vectorValue(value, mask, width);
    steps[Number(index)].changes.set(slot, read);
    unheard--;
  });

  function parseChunk(): void {
    parser.write(Buffer.from(chunk, "latin1"));
    chunk = "";
    if (unheard !== 0) words.fail("vcd-stream could not read the changes before this line");
  }

  function startStep(time: bigint): void {
    chunk += `#${steps.push({ time, changes: new Map() }) - 1}\n`;
  }

  function readTime(word: string): void {
    if (!/^#\d{1,30}$/.test(word)) words.fail(`${quote(word)} is not a time`);
    const [time, previous] = [BigInt(word.slice(1)), steps.at(-1)?.time ?? -1n];
    if (time < previous) words.fail(`time goes back from ${previous} to ${time}`);
    if (time > previous) startStep(time);
  }

  function readChange(word: string): void {
    const kind = word[0].toLowerCase();
    const isScalar = !"brs".includes(kind);
    if (isScalar && !"01xzuwlh-".includes(kind))
      words.fail(`expected a time or a value change, not ${quote(word)}`);
    const text = isScalar ? kind : word.slice(1);
    lastCode = isScalar && word.length > 1 ? word.slice(1) : words.need("a value change");
    const { slot, width } =
      slotsByCode.get(lastCode) ?? words.fail(`no $var has the code ${quote(lastCode)}`);
    if (steps.length === 0) startStep(0n);
    if (kind === "r" || kind === "s") {
      const value = kind === "r" ? realValue(text, words) : `"${text}"`;
      if (!wanted.has(slot)) return;
      // Earlier changes are parsed first, so that this one wins over an x from $dumpoff.
      parseChunk();
      steps[steps.length - 1].changes.set(slot, value);
    } else if (width > 0) readBits(text, slot, width);
  }

  function readBits(text: string, slot: number, width: number): void {
    if (text.length > width)
      words.fail(`a value of ${text.length} bits is given to a signal of ${width}`);
    const isWanted = wanted.has(slot);
    const bits = /^[01]+$/.test(text) ? text : fourStateBits(text, isWanted ? width : 0);
    if (bits === undefined) words.fail(`${quote(text)} is not a binary value`);
    if (!isWanted) return;
    chunk += width === 1 ? `${bits}${slot}\n` : `b${bits} ${slot}\n`;
    unheard++;
  }

  function readKeyword(word: string): void {
    if (word === "$comment") words.section(word);
    else if (DUMP_SECTIONS.includes(word)) openSection = word;
    else if (word === "$end" && openSection !== undefined) openSection = undefined;
    else words.fail(`expected a time or a value change, not ${quote(word)}`);
  }

  try {
    for (let word = words.next(); word !== undefined; word = words.next()) {
      lastCode = undefined;
      if (word[0] === "#") readTime(word);
      else if (word[0] === "$") readKeyword(word);
      else readChange(word);
      if (chunk.length < CHUNK_CHARACTERS && steps.length < CHUNK_CHARACTERS / 8) continue;
      parseChunk();
      // The last step may go on in the next chunk.
      yield* steps.splice(0, steps.length - 1);
      chunk = "#0\n";
    }
    if (openSection !== undefined) words.need(openSection);
    const isLonger = (code: string): boolean =>
      lastCode !== undefined && code !== lastCode && code.startsWith(lastCode);
    if (!words.endsWithLineEnd() && [...slotsByCode.keys()].some(isLonger))
      words.fail("the last line has no line end, and its code may have been cut short");
    if (steps.length === 0) words.fail("the file holds no values; it may have been cut short");
    parseChunk();
    yield* steps;
  } finally {
    words.close();
  }
}

/** Reads the header of a VCD file. The rest is read as `steps` are asked for, in flat memory. */
export async function openVcd(path: string, options: TextOptions = {}): Promise<VcdFile> {
  const parser = await createParser();
  const words = new VcdWords(path, options);
  try {
    const { header, slotsByCode } = readHeader(words, parser);
    return {
      ...header,
      path,
      steps(signals = header.signals) {
        const wide = signals.find(({ width }) => width > WIDEST_SIGNAL);
        if (wide !== undefined)
          throw new InputError(path, `${wide.name} is wider than ${WIDEST_SIGNAL} bits`);
        const wanted = new Map(signals.map(({ slot, width }) => [slot, width]));
        return readSteps(words, parser, slotsByCode, wanted);
      },
      close: () => words.close(),
    };
  } catch (error) {
    words.close();
    throw error;
  }
}

/** What a signal holds before its first change. */
export function unknownValue(width: number): WaveValue {
  return "x".repeat(Math.max(width, 1));
}

/** Addresses and counts are shown in decimal, and wider words in hexadecimal. */
export function formatValue(value: WaveValue, width: number): string {
  if (typeof value === "string") return /^(x+|z+)$/.test(value) ? value[0] : value;
  const isHex = typeof value === "bigint" && width > WIDEST_DECIMAL && value > 9n;
  return isHex ? `0x${value.toString(16)}` : String(value);
}
