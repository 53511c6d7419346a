import { bitsToHold, constant, type Signal } from "../sim/rtl/index.js";

/** a ≤ b, whatever their widths. */
export function atMost(a: Signal | number, b: Signal | number): Signal {
  const [left, right] = [a, b].map((each) =>
    typeof each === "number" ? constant(each, bitsToHold(each)) : each,
  );
  const width = Math.max(left.width, right.width);
  return left.extend(width).le(right.extend(width));
}
