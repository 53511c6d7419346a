import { InputError, quote } from "./errors.js";

export interface Range {
  readonly min?: number;
  readonly max?: number;
}

function refuseGrouped(text: string, place: string): void {
  if (!/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) return;
  const [asThousands, asFraction] = [text.replace(",", ""), text.replace(",", ".")];
  throw new InputError(place, `${quote(text)} is ambiguous: write ${asThousands} or ${asFraction}`);
}

/** numpy writes 12 as 1.200e+01. A spreadsheet's 1.2E+05 has lost digits, so it is refused. */
function parseExponent(text: string, place: string): bigint | undefined {
  const match = /^(\d)(?:[.,](\d+))?e\+(\d{1,3})$/i.exec(text);
  if (match === null) return undefined;
  const [digits, length] = [match[1] + (match.at(2) ?? ""), Number(match[3]) + 1];
  if (digits.length < length)
    throw new InputError(place, `${quote(text)} may have been rounded; write all its digits`);
  return /[1-9]/.test(digits.slice(length)) ? undefined : BigInt(digits.slice(0, length));
}

/** A whole number of any size that is not negative: decimal, `0x` or `0b`. */
export function parseWord(text: string, place: string): bigint {
  const bare = text
    .trim()
    .replace(/^\+/, "")
    .replace(/(?<=[\da-f])_(?=[\da-f])/gi, "");
  if (/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(bare)) return BigInt(bare);
  if (/^[1-9]\d{0,2}[.,]000$/.test(bare)) {
    const [asThousands, asUnits] = [bare.replace(/[.,]/, ""), bare.slice(0, -4)];
    throw new InputError(place, `${quote(bare)} is ambiguous: write ${asThousands} or ${asUnits}`);
  }
  // Spreadsheets and data frames write 12 as 12.0.
  if (/^\d+[.,]0+$/.test(bare)) return BigInt(bare.replace(/[.,]0+$/, ""));
  const scaled = parseExponent(bare, place);
  if (scaled !== undefined) return scaled;
  if (bare === "") throw new InputError(place, "a number is missing");
  if (/^-\d+$/.test(bare)) throw new InputError(place, `${bare} is negative`);
  const hint = /^\d{1,3}([\s,.']\d{3})+$/.test(bare) ? " without thousands separators" : "";
  throw new InputError(
    place,
    `${quote(text)} is not a whole number; write it in decimal, 0x or 0b${hint}`,
  );
}

function checkRange(value: number, place: string, { min, max }: Range): number {
  if (min !== undefined && value < min)
    throw new InputError(place, `must be at least ${min}, not ${value}`);
  if (max !== undefined && value > max)
    throw new InputError(place, `must be at most ${max}, not ${value}`);
  return value;
}

export function parseInteger(text: string, place: string, range: Range = {}): number {
  const value = Number(parseWord(text, place));
  if (!Number.isSafeInteger(value)) throw new InputError(place, `${quote(text)} is too large`);
  return checkRange(value, place, range);
}

/** A real number, with a decimal point or a decimal comma. */
export function parseReal(text: string, place: string, range: Range = {}): number {
  const bare = text.trim().replace("\u2212", "-");
  if (bare === "") throw new InputError(place, "a number is missing");
  refuseGrouped(bare, place);
  const value = Number(bare.replace(",", "."));
  if (!/^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i.test(bare) || !Number.isFinite(value)) {
    throw new InputError(place, `${quote(text)} is not a number`);
  }
  return checkRange(value, place, range);
}
