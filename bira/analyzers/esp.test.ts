import { expect, it } from "vitest";
import { makeGeometry } from "../../rtl-models/geometry.js";
import { esp } from "./esp.js";
import {
  cellsOf,
  COLUMN,
  expectEqualsModel,
  failsOf,
  GEOMETRIES,
  HUANG_FAILS,
  HUANG_REPAIR,
  LIN_FAILS,
  LIN_REPAIR,
  repaired,
  replayOf,
  ROW,
  Spares,
} from "./support/heuristics.js";

function plainEsp(fails, geometry) {
  const pivots = [];
  for (const cell of cellsOf(fails, geometry.width)) {
    const [inRow, inColumn] = [ROW, COLUMN].map((kind) =>
      pivots.find((pivot) => pivot.cell[kind] === cell[kind]),
    );
    if (inRow && inRow === inColumn) continue;
    if (inRow) inRow.essential.add(ROW);
    else if (inColumn) inColumn.essential.add(COLUMN);
    else pivots.push({ cell, essential: new Set() });
  }
  const spares = new Spares(geometry);
  for (const { cell, essential } of pivots)
    for (const kind of essential) spares.take(kind, cell[kind]);
  for (const { cell, essential } of pivots) if (essential.size === 0) spares.takeAny(cell);
  return spares.repair;
}

it.each(GEOMETRIES)("equals its model with $spareRows + $spareCols spares", (geometry) =>
  expectEqualsModel(esp, plainEsp, geometry),
);

it("repairs Huang's example without a stall, in two passes over its four pivots", () => {
  expect(replayOf(esp, 2, 2).run(HUANG_FAILS)).toMatchObject({
    ...HUANG_REPAIR,
    cycles: { stall: 0, analysis: 1 + 2 * 4 },
  });
});

it("ignores a fail equal to a pivot, so the example can be seen twice", () => {
  expect(replayOf(esp, 2, 2).run([...HUANG_FAILS, ...HUANG_FAILS])).toMatchObject(HUANG_REPAIR);
});

it("repairs Lin's example", () => {
  expect(replayOf(esp, 1, 1).run(failsOf("3,3 1,1 1,3")).status).toBe("repaired");
  expect(replayOf(esp, 1, 1).run(LIN_FAILS)).toMatchObject(LIN_REPAIR);
});

it("stops when the essential lines outnumber their spares", () => {
  const replay = replayOf(esp, 1, 4);
  expect(replay.run(failsOf("1,0 1,1"))).toMatchObject(repaired([1], []));
  expect(replay.run(failsOf("1,0 1,1 2,2 2,3")).status).toBe("unrepairable");
});

it("gives Jeong's storage figure for 5 + 5 spares", () => {
  const geometry = makeGeometry({ rows: 1024, cols: 1024, spareRows: 5, spareCols: 5 });
  expect(esp.publishedStorageBits(geometry, {})).toBe(330);
});
