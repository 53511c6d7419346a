import { quote } from "../../input/errors.js";
import type { Circuit } from "../circuit/circuit.js";
import { fitsShape } from "../floorplan/read-floorplan.js";
import type { Plan } from "../plan-format.js";

interface Shape {
  readonly label: string;
  readonly layer: number;
  readonly left: number;
  readonly right: number;
  readonly bottom: number;
  readonly top: number;
}

/** In µm: what rounding may add. */
const TOLERANCE = 1e-6;

function shapesOf({ blocks, tsvs, pitch }: Plan): Shape[] {
  return [
    ...blocks.map(({ name, layer, x, y, width, height }) => ({
      label: `block ${quote(name)}`,
      layer,
      left: x,
      right: x + width,
      bottom: y,
      top: y + height,
    })),
    ...tsvs.map(({ id, layer, x, y }) => ({
      label: `TSV ${quote(id)}`,
      layer,
      left: x - pitch / 2,
      right: x + pitch / 2,
      bottom: y - pitch / 2,
      top: y + pitch / 2,
    })),
  ];
}

export function* outlineProblems(plan: Plan): Generator<string> {
  const { width, height } = plan.outline;
  const layers =
    plan.layers ?? plan.blocks.reduce((most, { layer }) => Math.max(most, layer + 1), 0);
  for (const { label, layer, left, right, bottom, top } of shapesOf(plan)) {
    if (Math.max(-left, -bottom, right - width, top - height) > TOLERANCE)
      yield `${label} is outside the outline`;
    if (layer >= layers) yield `${label} is on layer ${layer}, in a stack of ${layers}`;
  }
  for (const { id, layer } of plan.tsvs)
    if (layer === 0) yield `TSV ${quote(id)} is on die 0, which has none`;
}

/** Sweeps each layer from left to right, and names one overlap at most for each shape. */
export function* overlapProblems(plan: Plan): Generator<string> {
  const shapes = shapesOf(plan).sort((one, other) =>
    one.layer === other.layer ? one.left - other.left : one.layer - other.layer,
  );
  for (const [index, shape] of shapes.entries()) {
    for (let next = index + 1; next < shapes.length; next++) {
      const other = shapes[next];
      if (other.layer !== shape.layer || other.left >= shape.right - TOLERANCE) break;
      if (Math.min(shape.top, other.top) - Math.max(shape.bottom, other.bottom) <= TOLERANCE)
        continue;
      yield `${shape.label} overlaps ${other.label} on layer ${shape.layer}`;
      break;
    }
  }
}

export function* blockProblems(plan: Plan, circuit: Circuit): Generator<string> {
  const unplaced = new Map(circuit.blocks.map((block) => [block.name, block]));
  for (const placed of plan.blocks) {
    const block = unplaced.get(placed.name);
    unplaced.delete(placed.name);
    if (block === undefined)
      yield `block ${quote(placed.name)} is placed twice, or is not in the circuit`;
    else if (!fitsShape(block, placed))
      yield `block ${quote(placed.name)} has another size in the circuit`;
  }
  for (const name of unplaced.keys()) yield `block ${quote(name)} is not placed`;
}

/** A net needs one TSV on each layer above its lowest pin, up to its highest, and no other. */
export function* netProblems(plan: Plan, nets: readonly (readonly string[])[]): Generator<string> {
  const layerOf = new Map<string, number>([
    ...plan.terminals.map(({ name }) => [name, 0] as const),
    ...plan.blocks.map(({ name, layer }) => [name, layer] as const),
  ]);
  const crossings = nets.map((): number[] => []);
  for (const { id, kind, net, layer } of plan.tsvs) {
    const hasNet = typeof net === "number";
    if (kind === "spare" && hasNet) yield `spare ${quote(id)} has a net`;
    if (kind === "spare") continue;
    if (hasNet && net < nets.length) crossings[net].push(layer);
    else yield `functional TSV ${quote(id)} has no net of the circuit`;
  }
  for (const [net, pins] of nets.entries()) {
    const unknown = pins.find((pin) => !layerOf.has(pin));
    if (unknown !== undefined) {
      yield `net ${net} joins ${quote(unknown)}, which is not in the plan`;
      continue;
    }
    const ascending = (one: number, other: number): number => one - other;
    const layers = pins.map((pin) => layerOf.get(pin) ?? 0).sort(ascending);
    const [lowest, highest] = [layers.at(0) ?? 0, layers.at(-1) ?? 0];
    const found = crossings[net].sort(ascending);
    if (found.length === highest - lowest && found.every((layer, at) => layer === lowest + 1 + at))
      continue;
    const has = found.length === 0 ? "no TSV" : `TSVs on layers [${found.join(", ")}]`;
    yield `net ${net} has pins from layer ${lowest} to ${highest}, and ${has}`;
  }
}
