import { TOUCH } from "../boxes.js";
import { detourTo, sitesOf, type Group } from "./model.js";
import { solveLinksExactly } from "./structure-ilp.js";
import {
  constructLinks,
  inDegreeBound,
  largestInDegree,
  totalDetour,
  type LinkProblem,
  type Links,
} from "./structure.js";

export interface Linking {
  /** In the order of the groups. */
  readonly links: readonly Links[];
  readonly inDegree: number;
  /** No choice among the allowed links has a smaller largest in-degree than this. */
  readonly inDegreeBound: number;
  readonly ilpRuns: number;
  /** The time limit ended the search, so a faster machine may find a smaller in-degree. */
  readonly ilpTimedOut: boolean;
}

/**
 * The smallest largest in-degree over all the groups. Starting from valid links, it lowers the
 * in-degree one step at a time, by construction where that works and else by ILP, until a group
 * cannot follow. The others then keep their links, since they would pay in detour for nothing.
 */
export async function minimizeInDegree(
  problems: readonly LinkProblem[],
  start: readonly Links[],
  ilpSeconds: number,
  onProgress: (fraction: number) => void = () => {},
): Promise<Linking> {
  const largest = (all: readonly Links[]): number =>
    Math.max(0, ...all.map((links, at) => largestInDegree(problems[at], links)));
  const bound = Math.max(0, ...problems.map(inDegreeBound));
  let [links, ilpRuns, secondsLeft] = [start, 0, ilpSeconds];
  while (largest(links) > bound) {
    const goal = largest(links) - 1;
    const lowered: Links[] = [];
    for (const [at, problem] of problems.entries()) {
      onProgress(at / problems.length);
      const built =
        largestInDegree(problem, links[at]) <= goal ? links[at] : constructLinks(problem, goal);
      const started = performance.now();
      if (built === undefined && secondsLeft > 0) ilpRuns++;
      const solved = built ?? (await solveLinksExactly(problem, goal, secondsLeft));
      secondsLeft -= (performance.now() - started) / 1000;
      if (typeof solved === "string") {
        const inDegreeBound = solved === "impossible" ? goal + 1 : bound;
        const ilpTimedOut = solved === "unknown" && ilpSeconds > 0 && secondsLeft <= 0;
        return { links, inDegree: goal + 1, inDegreeBound, ilpRuns, ilpTimedOut };
      }
      lowered.push(solved);
    }
    links = lowered;
  }
  return { links, inDegree: largest(links), inDegreeBound: bound, ilpRuns, ilpTimedOut: false };
}

export function linkProblemOf(group: Group): LinkProblem {
  const sites = sitesOf(group);
  const detours = group.signals.map(({ box }) => sites.map((site) => detourTo(box, site)));
  return { spares: group.spares.length, detours };
}

/** The links of least detour within `maxInDegree`, with the smallest in-degree that costs no more. */
function shortestLinks(problem: LinkProblem, maxInDegree: number): Links {
  let best = constructLinks(problem, maxInDegree);
  if (best === undefined) throw new RangeError("the in-degree is below the number of spares");
  for (let goal = largestInDegree(problem, best) - 1; goal > 0; goal--) {
    const lower = constructLinks(problem, goal);
    if (lower === undefined || totalDetour(problem, lower) > totalDetour(problem, best) + TOUCH)
      break;
    best = lower;
  }
  return best;
}

/**
 * Stage 5. A signal may link to any TSV in its net's box, grown just as far as its shortest links
 * need. Among those links, the largest multiplexer is made as small as it can be.
 */
export function linkGroups(
  groups: readonly Group[],
  { maxInDegree, ilpSeconds }: { readonly maxInDegree: number; readonly ilpSeconds: number },
  onProgress?: (fraction: number) => void,
): Promise<Linking> {
  const unlimited = groups.map(linkProblemOf);
  const start = unlimited.map((problem) => shortestLinks(problem, maxInDegree));
  const problems = unlimited.map(({ spares, detours }, group) => ({
    spares,
    detours: detours.map((row, signal) => {
      const reach = Math.max(0, ...start[group][signal].map((target) => row[target]));
      return row.map((detour) => (detour <= reach + TOUCH ? detour : Infinity));
    }),
  }));
  return minimizeInDegree(problems, start, ilpSeconds, onProgress);
}
