import { parse } from "csv-parse/sync";
import { InputError, quote, warn } from "./errors.js";
import { normalizeName } from "./names.js";
import { readLines, type TextOptions } from "./text.js";

export interface TableOptions extends TextOptions {
  /** Names, in any spelling, by which the header is told from titles above it. */
  readonly knownColumns: readonly string[];
  /** Columns of free text. Where one comes first, a full row that starts with `#` is not a comment. */
  readonly textColumns?: readonly string[];
  /** The caller takes this many columns by position, so rows may be longer than the header. */
  readonly numberedColumns?: number;
  /** Added to the message for a row that is longer than the header. */
  readonly unnamedHint?: string;
}

export interface TableRow {
  readonly line: number;
  /** Trimmed, and at least one for each name in the header. */
  readonly cells: readonly string[];
}

export interface Table {
  readonly header: readonly string[];
  readonly headerLine: number;
  /** Read from the file as it is iterated, once. */
  readonly rows: Iterable<TableRow>;
}

interface Header {
  readonly names: string[];
  readonly delimiter: string;
  readonly index: number;
  readonly knownCount: number;
}

/** A space stands for any run of white space. */
const DELIMITERS = [",", "\t", ";", "|", " "];
const HEADER_SEARCH_LINES = 200;
const LONGEST_QUOTED_LINES = 100;
const SPREADSHEET_ERROR = /^\s*#(N\/A\b|[\p{Lu}/0]+[!?])/u;
const TOTAL = /^(grand |sub ?)?totals?:?$/i;

/** Undefined if a quote is still open at the end of `text`. */
function splitCells(text: string, delimiter: string): string[] | undefined {
  const spaced =
    delimiter === " "
      ? text.trim().replace(/("[^"]*")|\s+/g, (_, kept?: string) => kept ?? " ")
      : text;
  const pieces = spaced.split(delimiter).map((cell) => cell.trim());
  if (!spaced.includes('"')) return pieces;
  // Starting the CSV parser costs far more than a line, and some tools quote every cell.
  if (pieces.every((cell) => /^("[^"]*"|[^"]*)$/.test(cell)))
    return pieces.map((cell) => (cell.startsWith('"') ? cell.slice(1, -1).trim() : cell));
  const unpadded = delimiter === "\t" || delimiter === " " ? {} : { trim: true };
  for (const padding of [unpadded, {}]) {
    try {
      const [cells = []] = parse(spaced, { delimiter, relax_quotes: true, ...padding });
      return cells.map((cell) => cell.trim());
    } catch {
      // Text after a closing quote is refused when trimming; the second try keeps it as text.
    }
  }
  return undefined;
}

function findHeader(lines: readonly string[], known: ReadonlySet<string>): Header | undefined {
  let best: Header | undefined;
  for (const [index, line] of lines.entries()) {
    for (const delimiter of DELIMITERS) {
      const names = splitCells(line.replace(/^\s*#\s*(?=\w)/, ""), delimiter) ?? [];
      while (names.at(-1) === "") names.pop();
      if (names.length === 0) continue;
      const knownCount = names.filter((name) => known.has(normalizeName(name))).length;
      const candidate = { names, delimiter, index, knownCount };
      if (best === undefined || headerScore(candidate, lines) > headerScore(best, lines))
        best = candidate;
    }
  }
  return best;
}

/** A title may hold known words too, but the line after a header has as many cells as it has. */
function headerScore(
  { names, delimiter, index, knownCount }: Header,
  lines: readonly string[],
): number {
  const next = lines.slice(index + 1).find((line) => !/^\s*(#|$)/.test(line));
  const cellCount = next === undefined ? names.length : (splitCells(next, delimiter)?.length ?? 0);
  const fits = names.length > 1 && cellCount >= names.length;
  const isComment = lines[index].trimStart().startsWith("#");
  const isProse = delimiter === " " && !fits;
  return (
    (isProse ? Math.min(knownCount, 1) : knownCount) * 4 + (fits ? 2 : 0) + (isComment ? 0 : 1)
  );
}

function* readRows(
  path: string,
  lines: Iterable<string>,
  header: Header,
  options: TableOptions,
): Generator<TableRow> {
  const { names, delimiter } = header;
  const { numberedColumns = 0, unnamedHint = "" } = options;
  const startsWithText = (options.textColumns ?? [])
    .map(normalizeName)
    .includes(normalizeName(names[0]));
  let line = header.index + 1;
  let open: string[] = [];
  let hasHashName = false;
  for (const text of lines) {
    line++;
    const cells = splitCells(open.length === 0 ? text : [...open, text].join("\n"), delimiter);
    if (open.length === 0 && /^\s*(#|```)/.test(text) && !SPREADSHEET_ERROR.test(text)) {
      if (!startsWithText || cells?.length !== names.length || /^\s*#\s/.test(text)) continue;
      if (!hasHashName)
        warn(
          `${path}:${line}: ${quote(cells[0])} is read as a name; a comment has a space after #`,
        );
      hasHashName = true;
    }
    if (cells === undefined) {
      if (open.push(text) > LONGEST_QUOTED_LINES) break;
      continue;
    }
    const firstLine = line - open.length;
    if (open.length > 0) open = [];
    while (cells.at(-1) === "") cells.pop();
    // Files joined end to end repeat their header, and Markdown rules it off.
    if (cells.length === 0 || names.every((name, at) => name === cells[at])) continue;
    if (firstLine === header.index + 2 && /^[\s|:,;=+-]+$/.test(text)) continue;
    if (TOTAL.test(cells[0])) {
      warn(`${path}:${firstLine}: the ${quote(cells[0])} row is taken as a sum, and left out`);
      continue;
    }
    if (cells.length > names.length && numberedColumns === 0) {
      throw new InputError(
        `${path}:${firstLine}`,
        `${cells.length} values under a header of ${names.length} names (${quote(names.join(", "))}), ` +
          `so it is ambiguous which column is which; name every column in the header${unnamedHint}`,
      );
    }
    while (cells.length < Math.max(names.length, numberedColumns)) cells.push("");
    yield { line: firstLine, cells };
  }
  if (open.length > 0)
    throw new InputError(`${path}:${line - open.length + 1}`, "a quote is never closed");
}

/** Opens a delimited table as people save it: any common separator, with titles, comments and blank rows. */
export function openTable(path: string, options: TableOptions): Table {
  const lines = readLines(path, options);
  const start: string[] = [];
  while (start.length < HEADER_SEARCH_LINES) {
    const next = lines.next();
    if (next.done === true) break;
    start.push(next.value);
  }
  const header = findHeader(start, new Set(options.knownColumns.map(normalizeName)));
  if (header === undefined)
    throw new InputError(path, "the file is empty; it needs at least a header line");
  const afterHeader = function* (): Generator<string> {
    try {
      yield* start.slice(header.index + 1);
      yield* lines;
    } finally {
      // Closes the file if the reader stops early.
      lines.return(undefined);
    }
  };
  return {
    header: header.names,
    headerLine: header.index + 1,
    rows: readRows(path, afterHeader(), header, options),
  };
}
