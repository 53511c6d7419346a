import { formatPercent, textTable, type TextCell } from "../../output/text-table.js";
import { assignSpares, type AssignResult } from "../../tsv/assign/assign.js";
import { checkAssignment } from "../../tsv/assign/check.js";
import { generateTsvs } from "../../tsv/assign/generate.js";
import { assignmentGraph } from "../../tsv/assign/graph.js";
import { nearestGroups } from "../../tsv/assign/greedy.js";
import { largestGroup } from "../../tsv/assign/group-size.js";
import type { PlacedTsv } from "../../tsv/assign/problem.js";

/** Chen's Table 1: TSVs, target yield, spares by nearest neighbour and by the heuristic, area saved. */
const TABLE_1 = [
  [186, 0.95, 178, 91, 0.3801],
  [188, 0.95, 116, 61, 0.3267],
  [256, 0.9, 129, 70, 0.2935],
  [458, 0.9, 326, 172, 0.3405],
  [600, 0.85, 310, 174, 0.2652],
  [721, 0.85, 371, 200, 0.299],
  [800, 0.85, 471, 281, 0.2652],
  [1157, 0.8, 259, 157, 0.1532],
  [1327, 0.8, 263, 162, 0.1275],
  [1849, 0.8, 984, 559, 0.2681],
];

/** The paper gives no failure rate. This one allows groups of 8 to 31. */
const P = 0.005;
const MIN_DISTANCE = 10;
const SEED = 1;
const SECONDS_ALLOWED: Readonly<Record<number, number>> = { 1849: 2, 18490: 30 };

/** The paper gives no die sizes either. This finds the density at which its baseline's count comes out. */
function fittedArea(count: number, maxGroup: number, nearestSpares: number): number {
  const rules = { maxGroup, minDistance: MIN_DISTANCE, strictDistance: false, spacing: 0 };
  let [low, high] = [200, 50_000];
  while (high / low > 1.01) {
    const area = Math.sqrt(low * high);
    const graph = assignmentGraph({
      tsvs: generateTsvs(count, area, SEED),
      blockages: [],
      ...rules,
    });
    if (nearestGroups(graph).length < nearestSpares) low = area;
    else high = area;
  }
  return Math.round(high);
}

function timed(tsvs: readonly PlacedTsv[], maxGroup: number): AssignResult & { seconds: number } {
  const before = process.cpuUsage();
  const result = assignSpares(tsvs, { maxGroup, minDistance: MIN_DISTANCE, seed: SEED });
  const { user, system } = process.cpuUsage(before);
  return { ...result, seconds: (user + system) / 1e6 };
}

function figureCells(result: ReturnType<typeof timed>): TextCell[] {
  const { nearest, chen, search } = result.methods as Required<AssignResult["methods"]>;
  const allowed = SECONDS_ALLOWED[result.tsvs.length] ?? Infinity;
  const isRight = checkAssignment(result).ok && search.spares <= chen.spares;
  return [
    ...[result.maxGroup, nearest.spares, chen.spares, search.spares, result.lowerBound],
    ...[chen, search].map(({ area }) => formatPercent(1 - area.total / nearest.area.total)),
    `${result.seconds.toFixed(2)} s`,
    allowed === Infinity ? null : `${allowed} s ${result.seconds < allowed ? "met" : "MISSED"}`,
    isRight ? "pass" : "FAIL",
  ];
}

const HEADER = [
  ...["TSVs", "µm² each", "Group", "Nearest", "Chen", "Search", "Bound"],
  ...["Chen saves", "Search saves", "CPU", "Target", "Check"],
];

export function run(): Promise<void> {
  const fitted = TABLE_1.map(([count, targetYield, nearest, heuristic, saving]) => {
    const maxGroup = largestGroup(count, P, targetYield);
    const area = fittedArea(count, maxGroup, nearest);
    const cells = figureCells(timed(generateTsvs(count, area, SEED), maxGroup));
    return [count, area, ...cells, `${nearest}, ${heuristic}, ${formatPercent(saving)}`];
  });
  console.log("Spares on random designs, as dense as the paper's baseline implies");
  console.log(`${textTable([...HEADER, "Paper: nearest, Chen, saving"], fitted)}\n`);

  const others = [1849, 18490].flatMap((count) =>
    [
      [1600, 8],
      [1000, 4],
      [300, 8],
    ].map(([area, maxGroup]) => [
      ...[count, area],
      ...figureCells(timed(generateTsvs(count, area, SEED), maxGroup)),
    ]),
  );
  console.log(
    `Denser designs, smaller groups and ten times the TSVs\n${textTable(HEADER, others)}`,
  );
  return Promise.resolve();
}
