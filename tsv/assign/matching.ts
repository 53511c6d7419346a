import type { Adjacency } from "./graph.js";

export const UNMATCHED = -1;
const [UNSEEN, OUTER, INNER, SPENT] = [0, 1, 2, 3];

/** Edmonds' blossom algorithm. Returns each vertex's mate in a largest matching, or UNMATCHED. */
export function maximumMatching(edges: Adjacency): Int32Array {
  const count = edges.length;
  const mate = new Int32Array(count).fill(UNMATCHED);
  const parent = new Int32Array(count);
  const label = new Uint8Array(count);
  const blossom = Int32Array.from(edges, (_, vertex) => vertex);
  const visitedAt = new Int32Array(count);
  let visit = 0;

  const baseOf = (vertex: number): number => {
    while (blossom[vertex] !== vertex) vertex = blossom[vertex] = blossom[blossom[vertex]];
    return vertex;
  };
  const commonBase = (one: number, other: number): number => {
    for (visit++; ; [one, other] = [other, one]) {
      if (one === UNMATCHED) continue;
      one = baseOf(one);
      if (visitedAt[one] === visit) return one;
      visitedAt[one] = visit;
      one = mate[one] === UNMATCHED ? UNMATCHED : parent[mate[one]];
    }
  };
  const shrink = (vertex: number, across: number, base: number, queue: number[]): void => {
    while (baseOf(vertex) !== base) {
      parent[vertex] = across;
      across = mate[vertex];
      if (label[across] === INNER) queue.push(across);
      label[across] = OUTER;
      for (const each of [vertex, across]) if (blossom[each] === each) blossom[each] = base;
      vertex = parent[across];
    }
  };
  const flip = (end: number): void => {
    while (end !== UNMATCHED) {
      const [previous, next] = [parent[end], mate[parent[end]]];
      [mate[end], mate[previous]] = [previous, end];
      end = next;
    }
  };
  const augment = (root: number, tree: number[]): boolean => {
    const queue = [root];
    label[root] = OUTER;
    for (const vertex of queue) {
      for (const next of edges[vertex]) {
        if (label[next] === UNSEEN) {
          parent[next] = vertex;
          if (mate[next] === UNMATCHED) {
            flip(next);
            return true;
          }
          [label[next], label[mate[next]]] = [INNER, OUTER];
          tree.push(next, mate[next]);
          queue.push(mate[next]);
        } else if (label[next] === OUTER && baseOf(vertex) !== baseOf(next)) {
          const base = commonBase(vertex, next);
          shrink(vertex, next, base, queue);
          shrink(next, vertex, base, queue);
        }
      }
    }
    return false;
  };

  for (let root = 0; root < count; root++) {
    if (mate[root] !== UNMATCHED) continue;
    const tree = [root];
    // No later path can use a tree in which a search has failed.
    const after = augment(root, tree) ? UNSEEN : SPENT;
    for (const vertex of tree) [label[vertex], blossom[vertex]] = [after, vertex];
  }
  return mate;
}
