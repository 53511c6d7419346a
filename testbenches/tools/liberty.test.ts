import fc from "fast-check";
import { expect, it } from "vitest";
import { checkLiberty } from "./liberty.js";

const LIBRARY = `/* a "comment" { */
library (small) {
  cell (NAND) { // another )
    area : 24;
    pin (Y) { function : "!(A B) /* {"; }
  }
}`;

it("accepts brackets in strings and comments, and refuses the library cut anywhere", () => {
  checkLiberty(LIBRARY, "small.lib");
  for (let length = 0; length < LIBRARY.length; length++)
    expect(() => checkLiberty(LIBRARY.slice(0, length), "small.lib")).toThrow(/^small\.lib/);
});

it("names the line", () => {
  expect(() => checkLiberty(LIBRARY.replace('{";', "{;"), "x")).toThrow('x:5: this " is never');
  expect(() => checkLiberty(`${LIBRARY}\n}`, "x")).toThrow("x:8: this } has nothing to close");
});

it("gives an InputError or nothing for damaged text", () => {
  const junk = fc.string({ unit: fc.constantFrom(...'{}()"/*\\\n a') });
  fc.assert(
    fc.property(fc.nat(LIBRARY.length), fc.nat(9), junk, (at, removed, inserted) => {
      try {
        checkLiberty(LIBRARY.slice(0, at) + inserted + LIBRARY.slice(at + removed), "x");
      } catch (error) {
        expect(error.name).toBe("InputError");
      }
    }),
  );
});
