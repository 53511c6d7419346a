import { formatCount } from "../../output/text-table.js";
import { areaOf, range, sum } from "../boxes.js";
import type { Circuit } from "../circuit/circuit.js";
import { blocksOn, type Floorplan } from "../floorplan/floorplan.js";
import { findSites } from "../floorplan/sites.js";
import { randomStream } from "../random.js";
import { drawClusterCenters, failureProbability, type Defects } from "./defects.js";
import { linkGroups } from "./linking.js";
import { groupLoss, type Site } from "./model.js";
import {
  inDegreeLimit,
  resolveSettings,
  StageClock,
  type PlanOptions,
  type Settings,
} from "./options.js";
import { firstFloorplan, isOutlineFixed, scaled, tooSmall, withOutline } from "./outline.js";
import { expectedTsvs, protectSignals, type Protection } from "./protect.js";
import { redistributeWhitespace } from "./redistribute.js";
import { refineGroups } from "./refine.js";
import { describePlan, type PlanResult } from "./result.js";
import { Subnets } from "./wires.js";

/** A floorplan with room for all its TSVs, and their first places. */
export interface Layout extends Protection {
  readonly floorplan: Floorplan;
  readonly sites: readonly (readonly Site[])[];
  readonly defects: Defects;
  /** As it was before its whitespace was redistributed. */
  readonly packed: Floorplan;
  readonly packedSites: readonly (readonly Site[])[];
}

/** The outline's area grows by this many times that of the missing TSVs, and at least by this share. */
const GROWTH_MARGIN = 1.2;
const LEAST_GROWTH = 0.01;

function defectsFor({ layers, outline }: Floorplan, settings: Settings): Defects {
  const { p, alpha, clusterRadius, clusters, seed } = settings;
  const random = randomStream(seed, "defects");
  const centers = alpha === 0 ? [] : drawClusterCenters(layers, outline, clusters, random);
  return { p, alpha, radius: clusterRadius, centers };
}

function sitesOn(
  floorplan: Floorplan,
  wanted: readonly number[],
  pitch: number,
  defects: Defects,
): Site[][] {
  return range(floorplan.layers).map((layer) =>
    wanted[layer] === 0
      ? []
      : findSites(blocksOn(floorplan, layer), floorplan.outline, pitch, wanted[layer]).map(
          ({ x, y }) => ({
            x,
            y,
            p: failureProbability(defects, { layer, x, y }),
          }),
        ),
  );
}

/**
 * Stages 1 to 4, again in a larger outline for as long as the TSVs do not fit. A fixed outline is
 * outgrown in the same way, so that the error can name one that was enough.
 */
function layOut(circuit: Circuit, settings: Settings, clock: StageClock): Layout {
  const { pitch, seed } = settings;
  let { floorplan: packed, overflow } = clock.run("floorplan", (onProgress) =>
    firstFloorplan(circuit, settings, onProgress),
  );
  let wanted: readonly number[] = expectedTsvs(packed, settings);
  for (;;) {
    const floorplan = settings.redistribution
      ? clock.run("redistribution", (onProgress) =>
          redistributeWhitespace(packed, settings, randomStream(seed, "whitespace"), onProgress),
        )
      : packed;
    const defects = defectsFor(floorplan, settings);
    const sites = sitesOn(floorplan, wanted, pitch, defects);
    const outcome = protectSignals(floorplan, sites, settings, clock);
    if ("groups" in outcome) {
      if (overflow !== undefined && isOutlineFixed(settings))
        throw tooSmall(circuit, settings, overflow, floorplan.outline);
      const packedSites = sitesOn(packed, wanted, pitch, defects);
      return { ...outcome, floorplan, sites, defects, packed, packedSites };
    }
    const missing = outcome.needs.map((need, layer) => need - sites[layer].length);
    const layer = missing.indexOf(Math.max(...missing));
    // A roomy die was only sampled for sites, and may well have more.
    const wasUnderestimated = outcome.needs[layer] > 1.5 * wanted[layer];
    wanted = outcome.needs;
    if (
      wasUnderestimated &&
      sitesOn(floorplan, wanted, pitch, defects)[layer].length > sites[layer].length
    )
      continue;
    const area = missing[layer] * pitch ** 2;
    const growth = Math.max(LEAST_GROWTH, (GROWTH_MARGIN * area) / areaOf(packed.outline));
    const larger = scaled(packed.outline, Math.sqrt(1 + growth));
    const [needs, has] = [wanted[layer], sites[layer].length].map(formatCount);
    overflow ??=
      `layer ${layer} needs ${needs} TSVs, spares included, and has room for ${has}: ` +
      `${formatCount(Math.ceil(area))} µm² of usable whitespace is missing`;
    packed = withOutline(packed, larger, circuit, settings);
  }
}

/** Xu's whole flow. The plan is legal and meets the target yield, or an InputError says what to change. */
export async function planTsvs(circuit: Circuit, options: PlanOptions = {}): Promise<PlanResult> {
  const settings = resolveSettings(options);
  const clock = new StageClock(settings.onProgress);
  const layout = layOut(circuit, settings, clock);
  const maxInDegree = inDegreeLimit(
    settings,
    Math.max(0, ...layout.groups.map(({ spares }) => spares.length)),
  );
  const groups = settings.refinement
    ? clock.run("refinement", (onProgress) =>
        refineGroups(
          layout.groups,
          layout.sites,
          new Subnets(
            layout.floorplan,
            layout.groups.flatMap(({ signals }) => signals),
          ),
          {
            ...settings,
            maxInDegree,
            slack: settings.rules.lossBudget - sum(layout.groups, groupLoss),
          },
          randomStream(settings.seed, "refinement"),
          onProgress,
        ),
      )
    : layout.groups;
  const endStructure = clock.start("structure");
  const linking = await linkGroups(groups, { maxInDegree, ilpSeconds: settings.ilpSeconds });
  endStructure();
  return describePlan(circuit, settings, layout, { groups, linking, seconds: clock.seconds });
}
