import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { InputError } from "../input/errors.js";

export type Declaration =
  | { readonly kind: "scope"; readonly name: string; readonly body: readonly Declaration[] }
  | {
      readonly kind: "var";
      readonly type: string;
      readonly size: number;
      readonly link: string;
      readonly name: string;
    };

/** A scalar arrives as a command code alone. In a vector, a bit of `mask` marks x (0) or z (1). */
export type ChangeListener = (
  code: string,
  time: bigint,
  command: number,
  value?: bigint,
  mask?: bigint,
) => void;

/** vcd-stream's parser. It calls its listener before `write` returns. */
export interface VcdParser {
  readonly info: { readonly wires: { readonly body: readonly Declaration[] } };
  readonly change: { any(listener: ChangeListener): void };
  write(chunk: Buffer): void;
}

const require = createRequire(import.meta.url);

/** The package is optional, as its install script needs a compiler; the build keeps a copy. */
function parserFolder(): string {
  try {
    return dirname(require.resolve("vcd-stream/package.json"));
  } catch {
    const copy = join(dirname(require.resolve("birasim/package.json")), "dist/vendor/vcd-stream");
    if (existsSync(copy)) return copy;
    throw new InputError("", "the VCD reader, vcd-stream, is not installed; run npm run build");
  }
}

/** Each parser has a WebAssembly instance of its own, so several files can be read in step. */
export async function createParser(): Promise<VcdParser> {
  const folder = parserFolder();
  const instantiate = require(join(folder, "out/vcd.js")) as () => Promise<unknown>;
  const wrap = require(join(folder, "lib/web-vcd-parser.js")) as (
    instance: unknown,
  ) => Promise<VcdParser>;
  return wrap(await instantiate());
}
