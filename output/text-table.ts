import { createRequire } from "node:module";
import type CliTable from "cli-table3";
import { printable } from "./escape.js";

export type TextCell = string | number | null;

const BORDERS = [
  "top",
  "top-mid",
  "top-left",
  "top-right",
  "bottom",
  "bottom-mid",
  "bottom-left",
  "bottom-right",
  "left",
  "left-mid",
  "mid",
  "mid-mid",
  "right",
  "right-mid",
];

export function formatCount(count: number): string {
  return String(count).replace(/(?<=^-?\d+)(?=(\d{3})+(\.|$))/g, ",");
}

/** Three significant digits for the tiny overheads, two decimals otherwise. */
export function formatPercent(fraction: number): string {
  const percent = 100 * fraction;
  const decimals =
    percent === 0 || percent >= 1 ? 2 : Math.min(8, 2 - Math.floor(Math.log10(Math.abs(percent))));
  return `${percent.toFixed(Math.max(decimals, 0))}%`;
}

/** A table for the terminal. Columns of figures are aligned to the right; null prints as a dash. */
export function textTable(
  header: readonly string[],
  rows: readonly (readonly TextCell[])[],
): string {
  const Table = createRequire(import.meta.url)("cli-table3") as typeof CliTable;
  const texts = rows.map((row) =>
    row.map((cell) => (typeof cell === "number" ? formatCount(cell) : printable(cell ?? "-"))),
  );
  const isFigure = (text: string | undefined): boolean =>
    text === undefined || /^[-+]?[\d,.]*( ?(%|x|s|ms))?$/.test(text);
  const table = new Table({
    head: header.map(printable),
    chars: { ...Object.fromEntries(BORDERS.map((name) => [name, ""])), middle: "  " },
    style: { head: [], border: [], "padding-left": 0, "padding-right": 0 },
    colAligns: (texts[0] ?? []).map((_, column) =>
      texts.every((row) => isFigure(row[column])) ? "right" : "left",
    ),
  });
  table.push(...texts);
  return table.toString().replace(/ +$/gm, "");
}
