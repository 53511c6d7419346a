import fc from "fast-check";

/** Notation for a random test that a good RAM passes, with delays anywhere. */
export const marchText = fc
  .array(
    fc.tuple(
      fc.constantFrom("", "", "", "delay; ", "delay; delay; "),
      fc.constantFrom("up", "down", "any"),
      fc.array(fc.constantFrom("r", "r", "w0", "w1"), { minLength: 1, maxLength: 4 }),
    ),
    { minLength: 1, maxLength: 5 },
  )
  .map((elements) => {
    let held;
    const operation = (step) =>
      step === "r" && held !== undefined ? `r${held}` : `w${(held = step[1] ?? "0")}`;
    return elements
      .map(([wait, order, steps]) => `${wait}${order}(${steps.map(operation)})`)
      .join("; ");
  });

/** What a program means, by its definition: each access in turn, and "pause" for a delay. */
export function plainAccesses({ rows, cols, width }, { elements, addressOrder }) {
  const upwards = Array.from({ length: rows * cols }, (_, at) =>
    addressOrder === "row-fast"
      ? [at % rows, Math.floor(at / rows)]
      : [Math.floor(at / cols), at % cols],
  );
  const ones = (1n << BigInt(width)) - 1n;
  return elements.flatMap((element) => {
    if (element.kind === "delay") return ["pause"];
    return (element.order === "down" ? upwards.toReversed() : upwards).flatMap(([row, col]) =>
      element.operations.map(({ kind, value, background }) => {
        let word = value === 1 ? background.word ^ ones : background.word;
        if (background.invertOddRows && row % 2 === 1) word ^= ones;
        if (background.invertOddCols && col % 2 === 1) word ^= ones;
        return { kind, row, col, word };
      }),
    );
  });
}
