import { InputError, quote } from "../../input/errors.js";
import type { TextOptions } from "../../input/text.js";
import { isAssignment, parseAssignment, type AssignedGroup } from "../assign/format.js";
import { parsePlan, readJson, type PlanGroup } from "../plan-format.js";

/** One group's wiring. The TSVs are numbered with the spares last, and signal i starts on TSV i. */
export interface FabricGroup {
  readonly names: readonly string[];
  /** For each signal, the TSVs that it may use: its own first. */
  readonly routes: readonly (readonly number[])[];
}

/** A group of a saved plan or assignment, which is wired up only when it is asked for. */
export interface SavedGroup {
  readonly names: readonly string[];
  readonly doubled: boolean;
  wire(): FabricGroup;
}

export const LARGEST_FABRIC = { tsvs: 256, links: 4096 };

type Link = readonly [from: string, to: string];

/** A link `[u, v]` lets the signal of u use v. */
export function fabricGroup(
  signals: readonly string[],
  spares: readonly string[],
  links: readonly Link[],
  place = "group",
): FabricGroup {
  const names = [...signals, ...spares];
  if (names.length > LARGEST_FABRIC.tsvs || links.length > LARGEST_FABRIC.links) {
    const limit = `${LARGEST_FABRIC.tsvs} TSVs and ${LARGEST_FABRIC.links} links`;
    throw new InputError(
      place,
      `has ${names.length} TSVs and ${links.length} links; a fabric may have ${limit}`,
    );
  }
  if (signals.length === 0) throw new InputError(place, "has no functional TSV");
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice !== undefined) throw new InputError(place, `lists ${quote(twice)} twice`);
  const routes = signals.map((_, own) => new Set([own]));
  for (const [from, to] of links) {
    if (!signals.includes(from) || !names.includes(to))
      throw new InputError(
        place,
        `the link from ${quote(from)} to ${quote(to)} must lead from a functional TSV of the group to a TSV of it`,
      );
    routes[signals.indexOf(from)].add(names.indexOf(to));
  }
  return { names, routes: routes.map((tsvs) => [...tsvs]) };
}

/** Each signal may move one step along the tree, towards the spare. */
function towardsSpare({ links, spareLinks }: AssignedGroup, spare: string): Link[] {
  const nextOf = new Map(spareLinks.map((name) => [name, spare]));
  const neighbours = new Map(links.flat().map((name): [string, string[]] => [name, []]));
  for (const [one, other] of links) {
    neighbours.get(one)?.push(other);
    neighbours.get(other)?.push(one);
  }
  for (const nearer of nextOf.keys())
    for (const name of neighbours.get(nearer) ?? [])
      if (!nextOf.has(name)) nextOf.set(name, nearer);
  return [...nextOf];
}

/** A group of `tsv assign`. Its spare is called `spare`, with underscores if a TSV has that name. */
export function assignedGroup(group: AssignedGroup, place = "group"): SavedGroup {
  let spare = "spare";
  while (group.tsvs.includes(spare)) spare += "_";
  const wire = (): FabricGroup => {
    if (group.doubled) throw new InputError(place, "is a doubled TSV, which has no repair fabric");
    return fabricGroup(group.tsvs, [spare], towardsSpare(group, spare), place);
  };
  return { names: [...group.tsvs, spare], doubled: group.doubled, wire };
}

/** A group of `tsv plan`. */
function plannedGroup(
  { tsvs, links }: PlanGroup,
  spares: ReadonlySet<string>,
  place: string,
): SavedGroup {
  const ofKind = (isSpare: boolean): string[] => tsvs.filter((id) => spares.has(id) === isSpare);
  const wire = (): FabricGroup => fabricGroup(ofKind(false), ofKind(true), links, place);
  return { names: tsvs, doubled: false, wire };
}

/** The groups of a file from either planner. */
export function readGroups(path: string, options: TextOptions = {}): SavedGroup[] {
  const document = readJson(path, options);
  const placeOf = (at: number): string => `${path}: group ${at}`;
  if (isAssignment(document))
    return parseAssignment(document, path).groups.map((group, at) =>
      assignedGroup(group, placeOf(at)),
    );
  const { tsvs, groups } = parsePlan(document, path);
  const spares = new Set(tsvs.filter(({ kind }) => kind === "spare").map(({ id }) => id));
  return groups.map((group, at) => plannedGroup(group, spares, placeOf(at)));
}

/** For each TSV, the signals that may use it: its own first. */
export function sourcesOf({ names, routes }: FabricGroup): number[][] {
  const sources = names.map((_, tsv) => (tsv < routes.length ? [tsv] : []));
  for (const [signal, tsvs] of routes.entries())
    for (const tsv of tsvs.slice(1)) sources[tsv].push(signal);
  return sources;
}

/** On both dies, with one of k inputs counted as k − 1 of two. The link test's are left out. */
export function multiplexerCount(group: FabricGroup): number {
  return [...group.routes, ...sourcesOf(group)].reduce(
    (total, inputs) => total + Math.max(0, inputs.length - 1),
    0,
  );
}
