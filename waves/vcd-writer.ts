import type { OutputFile } from "../output/files.js";
import type { Instance, Net } from "../sim/netlist/netlist.js";
import { pathOf } from "../sim/netlist/walk.js";

export interface VcdLayout {
  readonly top: Instance;
  /** The nets to declare, each with its variable's index. Nets that are one wire share a variable. */
  readonly variableOf: ReadonlyMap<Net, number>;
  readonly widths: readonly number[];
  /** The name of each code, for state registers and other coded signals. */
  readonly labels: ReadonlyMap<Net, readonly string[]>;
  readonly timescale: string;
}

const BUFFER_BYTES = 1 << 18;
const [NEWLINE, SPACE, HASH, ZERO, LETTER_B] = [..."\n #0b"].map((each) => each.charCodeAt(0));
const [FIRST_CODE, CODE_COUNT] = ["!".charCodeAt(0), 94];
const CLOCK_CODE = "!";

/** Printable ASCII without `$`, which some readers take for the start of a keyword. */
function identifierCode(variable: number): string {
  let code = "";
  for (let rest = variable + 2; rest > 0; rest = Math.floor((rest - 1) / (CODE_COUNT - 1))) {
    const character = FIRST_CODE + ((rest - 1) % (CODE_COUNT - 1));
    code += String.fromCharCode(character >= "$".charCodeAt(0) ? character + 1 : character);
  }
  return code;
}

export function bitRange({ width }: Net): string {
  return width === 1 ? "" : `[${width - 1}:0]`;
}

function scopeLines(instance: Instance, layout: VcdLayout): string[] {
  const variables = instance.nets.flatMap((net) => {
    const variable = layout.variableOf.get(net);
    if (variable === undefined) return [];
    const kind = net.role === "register" ? "reg" : "wire";
    const name = `${net.name} ${bitRange(net)}`.trim();
    return [`$var ${kind} ${net.width} ${identifierCode(variable)} ${name} $end`];
  });
  const body = [
    ...(instance === layout.top ? [`$var wire 1 ${CLOCK_CODE} clk $end`] : []),
    ...variables,
    ...instance.children.flatMap((child) => scopeLines(child, layout)),
  ];
  return body.length === 0 ? [] : [`$scope module ${instance.name} $end`, ...body, "$upscope $end"];
}

/** Writes the text of a VCD file through one fixed buffer. It has no date, so equal runs give equal files. */
export class VcdWriter {
  private readonly buffer: Buffer;
  private length = 0;
  private readonly codes: readonly string[];
  private readonly widths: readonly number[];

  constructor(
    private readonly file: OutputFile,
    layout: VcdLayout,
  ) {
    this.widths = layout.widths;
    this.codes = layout.widths.map((_, variable) => identifierCode(variable));
    const longestLine = layout.widths.reduce((most, width) => Math.max(most, width), 0) + 64;
    this.buffer = Buffer.alloc(BUFFER_BYTES + longestLine);
    const header = [
      "$version birasim $end",
      `$timescale ${layout.timescale} $end`,
      ...[...layout.labels].map(
        ([net, names]) => `$comment states ${pathOf(net)} ${names.join(" ")} $end`,
      ),
      ...scopeLines(layout.top, layout),
      "$enddefinitions $end",
    ];
    file.write(`${header.join("\n")}\n`);
  }

  time(time: number): void {
    const { buffer } = this;
    let end = this.length + 2;
    for (let power = 10; power <= time; power *= 10) end++;
    buffer[this.length] = HASH;
    for (let at = end - 1, rest = time; at > this.length; at--) {
      const tens = Math.floor(rest / 10);
      buffer[at] = ZERO + (rest - 10 * tens);
      rest = tens;
    }
    this.length = end;
    this.line("");
  }

  clock(level: "0" | "1" | "x"): void {
    this.buffer[this.length++] = level.charCodeAt(0);
    this.line(CLOCK_CODE);
  }

  /** The value is in 32-bit words, lowest first, from `words[first]` on. */
  readonly change = (variable: number, words: Uint32Array, first: number): void => {
    const { buffer } = this;
    const width = this.widths[variable];
    let at = this.length;
    if (width === 1) {
      buffer[at++] = ZERO + words[first];
    } else {
      buffer[at++] = LETTER_B;
      let index = first + ((width - 1) >>> 5);
      while (index > first && words[index] === 0) index--;
      for (let bit = 31 - Math.clz32(words[index] | 1); index >= first; index--, bit = 31) {
        for (const word = words[index]; bit >= 0; bit--) buffer[at++] = ZERO + ((word >>> bit) & 1);
      }
      buffer[at++] = SPACE;
    }
    this.length = at;
    this.line(this.codes[variable]);
  };

  /** Marks every signal as not recorded. Plain changes, as not every reader knows `$dumpoff`. */
  blank(): void {
    this.clock("x");
    this.widths.forEach((width, variable) =>
      this.line(`${width === 1 ? "x" : "bx "}${this.codes[variable]}`),
    );
  }

  /** Ends the present line with a little ASCII text. */
  line(text: string): void {
    const { buffer } = this;
    let at = this.length;
    for (let index = 0; index < text.length; index++) buffer[at++] = text.charCodeAt(index);
    buffer[at++] = NEWLINE;
    this.length = at;
    if (at >= BUFFER_BYTES) this.flush();
  }

  flush(): void {
    const bytes = this.buffer.subarray(0, this.length);
    this.length = 0;
    this.file.write(bytes);
  }
}
