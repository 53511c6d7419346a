const ITEMS_PER_PIECE = 1000;

const indented = (value: unknown): string =>
  JSON.stringify(value, null, 2).replaceAll("\n", "\n  ");

/**
 * The text of `JSON.stringify(document, null, 2)` and a newline, in pieces. The results for a
 * million dies would take more memory as one string than they do as objects.
 */
export function* jsonPieces(document: object): Generator<string> {
  const isLong = (value: unknown): value is unknown[] =>
    Array.isArray(value) && value.length > ITEMS_PER_PIECE;
  const entries = Object.entries(document).filter(([, value]) => value !== undefined);
  if (Array.isArray(document) || !entries.some(([, value]) => isLong(value))) {
    yield `${JSON.stringify(document, null, 2)}\n`;
    return;
  }
  for (const [index, [key, value]] of entries.entries()) {
    yield `${index === 0 ? "{" : ","}\n  ${JSON.stringify(key)}: `;
    if (!isLong(value)) {
      yield indented(value);
      continue;
    }
    for (let first = 0; first < value.length; first += ITEMS_PER_PIECE) {
      const items = indented(value.slice(first, first + ITEMS_PER_PIECE));
      yield `${first === 0 ? "[" : ","}${items.slice("[".length, -"\n  ]".length)}`;
    }
    yield "\n  ]";
  }
  yield "\n}\n";
}
