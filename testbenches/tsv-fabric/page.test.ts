import { expect, it } from "vitest";
import { staleFiles } from "../circuit-pages/pages.js";
import { fabricPage } from "./page.js";

it("keeps the fabric's page up to date", async () => {
  expect(Object.keys(await staleFiles(fabricPage))).toEqual([]);
});
