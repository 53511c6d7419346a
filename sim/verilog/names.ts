import { KEYWORDS } from "./reserved-words.js";

/** The identifiers of one Verilog scope. */
export class Names {
  private readonly taken: Set<string>;
  private readonly lastNumber = new Map<string, number>();

  constructor(forbidden: Iterable<string>) {
    this.taken = new Set(forbidden);
  }

  /** Gives each item its own name, with `_` after one that cannot be used. */
  keep<T extends { readonly name: string }>(
    items: readonly T[],
    isBarred: (item: T) => boolean,
  ): Map<T, string> {
    const renamed = items.filter((item) => !this.isFree(item.name) || isBarred(item));
    const names = new Map(items.map((item) => [item, item.name]));
    for (const { name } of items) this.taken.add(name);
    for (const item of renamed) names.set(item, this.fresh(`${item.name}_`));
    return names;
  }

  /** An unused identifier as like `wish` as can be. */
  fresh(wish: string): string {
    const plain = wish.replace(/\W/g, "_").replace(/^(?=\d|$)/, "_");
    let name = KEYWORDS.has(plain) ? `${plain}_` : plain;
    for (let number = (this.lastNumber.get(plain) ?? 1) + 1; !this.isFree(name); number++) {
      name = `${plain.replace(/_$/, "")}_${number}`;
      this.lastNumber.set(plain, number);
    }
    this.taken.add(name);
    return name;
  }

  private isFree(name: string): boolean {
    return !this.taken.has(name) && !KEYWORDS.has(name);
  }
}
