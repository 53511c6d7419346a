import { InputError } from "../../input/errors.js";
import { readText, type TextOptions } from "../../input/text.js";

/** What ends each bracket, string and comment. */
const ENDS: Readonly<Record<string, string>> = {
  "{": "}",
  "(": ")",
  '"': '"',
  "/*": "*/",
  "//": "\n",
};

/** Yosys never returns from a library that ends inside a string, so all must be closed. */
export function checkLiberty(text: string, place: string): void {
  if (!/\blibrary\s*\(/.test(text) || !/\bcell\s*\(/.test(text))
    throw new InputError(place, "this is not a Liberty library: it has no library() with a cell()");
  const fail = (at: number, problem: string): never => {
    throw new InputError(`${place}:${text.slice(0, at).split("\n").length}`, problem);
  };
  const failOpen = ({ 0: mark, index }: RegExpExecArray): never =>
    fail(index, `this ${mark} is never closed; the file may have been cut short`);
  const open: RegExpExecArray[] = [];
  const marks = /[{}()"]|\/[*/]/g;
  for (let found = marks.exec(text); found !== null; found = marks.exec(text)) {
    const [mark] = found;
    if (mark === "{" || mark === "(") {
      open.push(found);
    } else if (mark in ENDS) {
      const end = text.indexOf(ENDS[mark], marks.lastIndex);
      if (end < 0) failOpen(found);
      marks.lastIndex = end + ENDS[mark].length;
    } else if (ENDS[open.pop()?.[0] ?? ""] !== mark) {
      fail(found.index, `this ${mark} has nothing to close`);
    }
  }
  if (open.length > 0) failOpen(open[open.length - 1]);
}

/** A cell library as plain text for Yosys, however it was saved. */
export function readLiberty(path: string, options: TextOptions): string {
  // Spaces after a backslash would stop it from continuing its line.
  const text = readText(path, options).replace(/\\[ \t]+$/gm, "\\");
  checkLiberty(text, path);
  return text;
}
