import type { Edge } from "./trees.js";

/** A tree or one of its branches, in sum. */
export interface Shape {
  size: number;
  secondaryEdges: number;
  length: number;
}

export function shapeOf(tree: readonly Edge[]): Shape {
  const shape = { size: tree.length + 1, secondaryEdges: 0, length: 0 };
  for (const { isSecondary, length } of tree) {
    shape.length += length;
    if (isSecondary) shape.secondaryEdges++;
  }
  return shape;
}

/**
 * Hangs a tree from its vertex 0. Each vertex gets the branch below it, the edge above it, and a
 * number such that the vertices of a branch are numbered in one run from its top's.
 */
export function hang(tree: readonly Edge[]): {
  branches: Shape[];
  stems: (Edge | undefined)[];
  start: number[];
} {
  const branches: Shape[] = [];
  const degree: number[] = [];
  const edgeSum: number[] = [];
  const start: number[] = [];
  const stems: (Edge | undefined)[] = [];
  for (let at = 0; at <= tree.length; at++) {
    branches.push({ size: 1, secondaryEdges: 0, length: 0 });
    stems.push(undefined);
    degree[at] = edgeSum[at] = start[at] = 0;
  }
  tree.forEach(({ one, other }, edge) => {
    degree[one]++;
    degree[other]++;
    edgeSum[one] += edge;
    edgeSum[other] += edge;
  });
  // Leaves are plucked one by one. A leaf's sum of edge numbers is the number of its last edge.
  const plucked: number[] = [];
  for (let first = 1; first <= tree.length; first++) {
    for (let leaf = first; leaf !== 0 && degree[leaf] === 1;) {
      const stem = (stems[leaf] = tree[edgeSum[leaf]]);
      const parent = stem.one + stem.other - leaf;
      const branch = branches[leaf];
      const above = branches[parent];
      start[leaf] = above.size;
      above.size += branch.size;
      above.secondaryEdges += branch.secondaryEdges + Number(stem.isSecondary);
      above.length += branch.length + stem.length;
      degree[leaf]--;
      degree[parent]--;
      edgeSum[parent] -= edgeSum[leaf];
      plucked.push(leaf);
      leaf = parent;
    }
  }
  for (const leaf of plucked.reverse()) {
    const { one, other } = stems[leaf] as Edge;
    start[leaf] += start[one + other - leaf];
  }
  return { branches, stems, start };
}
