import { InputError, quote } from "../../input/errors.js";
import { formatCount } from "../../output/text-table.js";
import { areaOf, range, sum, TOUCH, type Size } from "../boxes.js";
import type { Block, Circuit } from "../circuit/circuit.js";
import { annealFloorplan } from "../floorplan/anneal.js";
import { extentOf, scaleTerminals, type Floorplan } from "../floorplan/floorplan.js";
import { randomStream } from "../random.js";
import type { Settings } from "./options.js";
import { idealGrouping } from "./spare-estimate.js";

const FIRST_WHITESPACE = 0.2;
/** Slivers too thin for a TSV make each one take this many times its own area. */
const SLIVER_FACTOR = 1.1;
/** Annealing starts again, if the blocks did not fit, until it has placed about this many. */
const RETRY_BLOCKS = 200;
/** Annealing rarely packs hard blocks tighter than this. Later tries ask for a little less. */
const TIGHTEST_FILL = 0.88;

const roundUp = (length: number): number => Math.ceil(length * 100 - 1e-6) / 100;
const sizeText = ({ width, height }: Size): string => `${roundUp(width)}x${roundUp(height)}`;

export function whitespaceOf(blocks: readonly Size[], layers: number, outline: Size): number {
  return 1 - sum(blocks, areaOf) / (layers * areaOf(outline));
}

function givenOutline({ outline, floorplan }: Settings): Size | undefined {
  return outline ?? floorplan?.outline;
}

export function isOutlineFixed(settings: Settings): boolean {
  return givenOutline(settings) !== undefined || settings.whitespace !== undefined;
}

/** The error for a fixed outline that is too small. `needed` is one that should do. */
export function tooSmall(
  circuit: Circuit,
  settings: Settings,
  problem: string,
  needed: Size,
): InputError {
  if (settings.whitespace === undefined) {
    const place = settings.outline === undefined ? "--floorplan" : "--outline";
    return new InputError(place, `${problem}; try --outline ${sizeText(needed)}`);
  }
  const side = Math.max(needed.width, needed.height);
  const whitespace = whitespaceOf(circuit.blocks, settings.layers, { width: side, height: side });
  const advice = `try --whitespace ${roundUp(whitespace)}, or leave it out to let the outline grow`;
  return new InputError("--whitespace", `${problem}; ${advice}`);
}

export function scaled({ width, height }: Size, factor: number): Size {
  return { width: roundUp(width * factor), height: roundUp(height * factor) };
}

/** By how much the outline's sides must grow to hold the block in its best shape. */
function growthFor(block: Block, outline: Size): number {
  const growth = (width: number, height: number): number =>
    Math.max(width / outline.width, height / outline.height);
  if (block.aspect === undefined)
    return Math.min(growth(block.width, block.height), growth(block.height, block.width));
  const aspect = Math.min(
    block.aspect.max,
    Math.max(block.aspect.min, outline.width / outline.height),
  );
  return growth(Math.sqrt(areaOf(block) * aspect), Math.sqrt(areaOf(block) / aspect));
}

/** Refuses at once what no floorplan could fit. */
function firstOutline(circuit: Circuit, settings: Settings): Size {
  const { layers, whitespace = FIRST_WHITESPACE } = settings;
  const blockArea = sum(circuit.blocks, areaOf);
  const side = Math.sqrt(blockArea / layers / (1 - whitespace));
  const outline = givenOutline(settings) ?? { width: side, height: side };
  const growths = circuit.blocks.map((block) => growthFor(block, outline));
  const growth = Math.max(...growths);
  if (!isOutlineFixed(settings)) return growth > 1 ? scaled(outline, growth) : outline;
  const roomy = Math.sqrt(blockArea / layers / (1 - FIRST_WHITESPACE) / areaOf(outline));
  const needed = scaled(outline, Math.max(growth, roomy));
  const missing = blockArea - layers * areaOf(outline);
  if (missing > TOUCH) {
    const problem = `the blocks alone need ${formatCount(Math.ceil(missing))} µm² more than ${layers} such dies have`;
    throw tooSmall(circuit, settings, problem, needed);
  }
  if (growth > 1 + TOUCH) {
    const { name, width, height } = circuit.blocks[growths.indexOf(growth)];
    const problem = `block ${quote(name)}, ${sizeText({ width, height })} µm, does not fit on a die of ${sizeText(outline)} µm`;
    throw tooSmall(circuit, settings, problem, needed);
  }
  return outline;
}

/** Terminals follow the outline, except those of a placed floorplan that are already in its frame. */
export function withOutline(
  { blocks, layers }: Pick<Floorplan, "blocks" | "layers">,
  outline: Size,
  circuit: Circuit,
  { floorplan: placed }: Settings,
): Floorplan {
  const given = new Map(placed?.terminals.map((terminal) => [terminal.name, terminal]));
  const terminals = scaleTerminals(circuit.terminals, outline).map(
    (terminal) => given.get(terminal.name) ?? terminal,
  );
  return { layers, outline, blocks, terminals, nets: circuit.nets };
}

function annealUntilItFits(
  circuit: Circuit,
  settings: Settings,
  onProgress: (fraction: number) => void,
): Floorplan {
  const { layers, pitch, effort, p, rules, seed } = settings;
  const outline = firstOutline(circuit, settings);
  // About one net in four crosses each boundary between dies.
  const { sparesPerTsv } = idealGrouping(1 + (circuit.nets.length * (layers - 1)) / 4, p, rules);
  const areaPerTsv = SLIVER_FACTOR * (1 + sparesPerTsv) * pitch ** 2;
  const random = randomStream(seed, "floorplan");
  const growthOf = ({ blocks }: Floorplan): number =>
    growthFor({ name: "", ...extentOf(blocks) }, outline);
  const tries: Floorplan[] = [];
  for (const attempt of range(Math.min(12, 1 + Math.ceil(RETRY_BLOCKS / circuit.blocks.length)))) {
    const fill = TIGHTEST_FILL - 0.02 * (attempt % 4);
    const request = { layers, outline, areaPerTsv, fill, effort };
    tries.push(annealFloorplan(circuit, request, random, onProgress));
    const { width, height } = extentOf(tries[attempt].blocks);
    if (width <= outline.width + TOUCH && height <= outline.height + TOUCH) return tries[attempt];
  }
  return tries.reduce((best, each) => (growthOf(each) < growthOf(best) ? each : best));
}

/** The user's floorplan or our own, in an outline that holds it. `overflow` says if that had to grow. */
export function firstFloorplan(
  circuit: Circuit,
  settings: Settings,
  onProgress: (fraction: number) => void,
): { floorplan: Floorplan; overflow?: string } {
  const placed = settings.floorplan;
  const { blocks, outline } =
    placed === undefined
      ? annealUntilItFits(circuit, settings, onProgress)
      : { blocks: placed.blocks, outline: givenOutline(settings) ?? extentOf(placed.blocks) };
  const extent = extentOf(blocks);
  const grown = (side: "width" | "height"): number =>
    extent[side] > outline[side] + TOUCH ? roundUp(extent[side]) : outline[side];
  const needed = { width: grown("width"), height: grown("height") };
  const floorplan = withOutline({ blocks, layers: settings.layers }, needed, circuit, settings);
  if (areaOf(needed) === areaOf(outline)) return { floorplan };
  const what = placed === undefined ? "the tightest floorplan found" : "the floorplan";
  const missing = formatCount(Math.ceil(areaOf(needed) - areaOf(outline)));
  const overflow = `${what} takes ${sizeText(needed)} µm, ${missing} µm² more than a die of ${sizeText(outline)} µm`;
  return { floorplan, overflow };
}
