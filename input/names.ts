import { closest, distance } from "fastest-levenshtein";
import { InputError, quote } from "./errors.js";

/** `WORD_ADDRESS`, `Word address` and `wordAddress` are one name. */
export function normalizeName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The end of a message: the nearest known name if one is near, or else the list of them. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return "";
  const typed = name.toLowerCase();
  const lowered = known.map((each) => each.toLowerCase());
  const nearest = closest(typed, lowered);
  if (distance(typed, nearest) <= Math.max(2, nearest.length / 3)) {
    return `; did you mean ${known[lowered.indexOf(nearest)]}?`;
  }
  return `; choose from ${known.slice(0, 20).join(", ")}${known.length > 20 ? ", ..." : ""}`;
}

/** Finds `text` among `choices`, whatever its letter case and separators. */
export function parseChoice<T extends string>(
  text: string,
  choices: readonly T[],
  place: string,
): T {
  const found = choices.find((choice) => normalizeName(choice) === normalizeName(text));
  if (found !== undefined) return found;
  throw new InputError(place, `${quote(text)} is not known${suggest(text, choices)}`);
}
