import { existsSync } from "node:fs";
import { join } from "node:path";
import { formatPercent, textTable } from "../../output/text-table.js";
import { checkPlan } from "../../tsv/check/check-plan.js";
import { readCircuit } from "../../tsv/circuit/read-circuit.js";
import type { PlanOptions } from "../../tsv/plan/options.js";
import { planTsvs } from "../../tsv/plan/planner.js";
import {
  compareWithXu,
  figureCells,
  figuresOf,
  FIGURE_HEADER,
  xuReproduction,
  type XuComparison,
} from "../reproduce/xu.js";

/** Refinement would hide what the paper's stages do, so they are compared without it. */
const VARIANTS: Readonly<Record<string, PlanOptions>> = {
  "--no-refinement": {},
  "and --no-redistribution": { redistribution: false },
  "and --no-convex-cost": { convexCost: false },
  "and --no-replaceable-weight": { replaceableWeight: false },
};

function targetRows({ name, paper, ours, seconds }: XuComparison): (string | number)[][] {
  const saving = 1 - ours.spares / ours.functional / (paper.spares / paper.functional);
  const row = (
    what: string,
    figure: string | number,
    target: string,
    isMet: boolean,
  ): (string | number)[] => [name, what, figure, target, isMet ? "met" : "MISSED"];
  return [
    row("fewer spares per TSV", formatPercent(saving), "at least 20%", saving >= 0.2),
    row("largest in-degree", ours.inDegree, "at most 5", ours.inDegree <= 5),
    row("total detour, µm", ours.detour, `at most ${paper.detour}`, ours.detour <= paper.detour),
    ...(name === "n300"
      ? [row("time in all", `${seconds.toFixed(1)} s`, "under 60 s", seconds < 60)]
      : []),
  ];
}

async function variantRows(path: string, targetYield: number): Promise<(string | number)[][]> {
  const circuit = readCircuit(path);
  const rows: (string | number)[][] = [];
  for (const [label, options] of Object.entries(VARIANTS)) {
    const result = await planTsvs(circuit, { targetYield, refinement: false, ...options });
    rows.push([
      label,
      ...figureCells(figuresOf(result)),
      checkPlan(result.plan, { circuit }).ok ? "pass" : "FAIL",
    ]);
  }
  return rows;
}

export async function run(): Promise<void> {
  const floorplans =
    process.env.BIRASIM_FLOORPLANS ?? join("..", "shared", "data", "floorplans", "bookshelf");
  if (!existsSync(floorplans)) {
    console.log(
      `Skipped: ${floorplans} is absent. Set BIRASIM_FLOORPLANS to a folder with the GSRC and MCNC circuits.`,
    );
    return;
  }
  const comparisons = await compareWithXu({ floorplans, seed: 1 });
  for (const { title, header, rows } of xuReproduction(comparisons).tables)
    console.log(`${title}\n${textTable(header, rows)}\n`);
  const targets = comparisons
    .filter(({ name }) => name === "n100" || name === "n300")
    .flatMap(targetRows);
  console.log(`${textTable(["Circuit", "Figure", "Ours", "Target", "Verdict"], targets)}\n`);
  const n100 = comparisons.find(({ name }) => name === "n100");
  if (n100 === undefined) return;
  const rows = await variantRows(join(floorplans, "n100.blocks"), n100.paper.yield);
  console.log(textTable(["n100 with", ...FIGURE_HEADER, "Check"], rows));
}
