import { closeSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "../input/errors.js";
import { readLines, type TextOptions } from "../input/text.js";

const LONGEST_SECTION = 1 << 20;
const SPACE = 0x20;

/** The words of a VCD file, in which a line end is white space like any other. */
export class VcdWords {
  private readonly lines: Generator<string>;
  private words: string[] = [];
  private at = 0;
  private line = 0;

  constructor(
    readonly path: string,
    options: TextOptions,
  ) {
    this.lines = readLines(path, options);
  }

  next(): string | undefined {
    while (this.at === this.words.length) {
      const next = this.lines.next();
      if (next.done === true) return undefined;
      this.line++;
      this.at = 0;
      this.words = next.value.match(/\S+/g) ?? [];
    }
    return this.words[this.at++];
  }

  /** The next word, which the file must have. `inside` names what it is part of. */
  need(inside: string): string {
    return this.next() ?? this.fail(`the file ends inside ${inside}; it may have been cut short`);
  }

  /** The words between `keyword`, just read, and its `$end`. */
  section(keyword: string): string[] {
    const words: string[] = [];
    for (let word = this.need(keyword); word !== "$end"; word = this.need(keyword)) {
      if (words.push(word) > LONGEST_SECTION) this.fail(`${keyword} has no $end`);
    }
    return words;
  }

  fail(problem: string): never {
    throw new InputError(this.line === 0 ? this.path : `${this.path}:${this.line}`, problem);
  }

  /** False if the file stops in the middle of a line, so that its last word may be incomplete. */
  endsWithLineEnd(): boolean {
    const status = statSync(this.path);
    if (!status.isFile()) return true;
    const tail = Buffer.alloc(Math.min(4, status.size));
    const descriptor = openSync(this.path, "r");
    readSync(descriptor, tail, 0, tail.length, status.size - tail.length);
    closeSync(descriptor);
    // The zeros are the padding of UTF-16 and UTF-32.
    return (tail.findLast((byte) => byte !== 0) ?? 0) <= SPACE;
  }

  close(): void {
    this.lines.return(undefined);
  }
}
