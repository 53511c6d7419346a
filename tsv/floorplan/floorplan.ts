import { boundingBox, centerOf, type Point, type Size } from "../boxes.js";
import type { Net, Terminal } from "../circuit/circuit.js";
import type { PlanBlock } from "../plan-format.js";

/** Blocks and terminals are in the circuit's order. Terminals are on die 0. */
export interface Floorplan {
  readonly layers: number;
  readonly outline: Size;
  readonly blocks: readonly PlanBlock[];
  readonly terminals: readonly Terminal[];
  readonly nets: readonly Net[];
}

export interface Pin extends Point {
  readonly layer: number;
}

export function pinsOf({ blocks, terminals }: Floorplan, net: Net): Pin[] {
  return [
    ...net.blocks.map((index) => ({ ...centerOf(blocks[index]), layer: blocks[index].layer })),
    ...net.terminals.map((index) => ({ x: terminals[index].x, y: terminals[index].y, layer: 0 })),
  ];
}

export function blocksOn({ blocks }: Floorplan, layer: number): PlanBlock[] {
  return blocks.filter((block) => block.layer === layer);
}

/** For each layer, the nets that need a TSV there: those with a pin on or above it and one below. */
export function netsByLayer(floorplan: Floorplan): number[][] {
  const nets = Array.from({ length: floorplan.layers }, (): number[] => []);
  for (const [index, net] of floorplan.nets.entries()) {
    const layers = [...new Set(pinsOf(floorplan, net).map((pin) => pin.layer))];
    for (let layer = Math.min(...layers) + 1; layer <= Math.max(...layers); layer++)
      nets[layer].push(index);
  }
  return nets;
}

/** Maps the terminals' own frame, from the origin to the farthest of them, onto the outline. */
export function scaleTerminals(terminals: readonly Terminal[], outline: Size): Terminal[] {
  const { left, right, bottom, top } = boundingBox([{ x: 0, y: 0 }, ...terminals]);
  const fraction = (offset: number, span: number): number => (span === 0 ? 0 : offset / span);
  return terminals.map(({ name, x, y }) => ({
    name,
    x: fraction(x - left, right - left) * outline.width,
    y: fraction(y - bottom, top - bottom) * outline.height,
  }));
}

/** The smallest outline, from the origin, that holds the blocks where they are. */
export function extentOf(blocks: readonly PlanBlock[]): Size {
  return {
    width: Math.max(...blocks.map(({ x, width }) => x + width)),
    height: Math.max(...blocks.map(({ y, height }) => y + height)),
  };
}
