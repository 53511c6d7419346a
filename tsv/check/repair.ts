/** A group's TSVs by number. `targets[t]` is where the signal of TSV t can go; a spare has no entry. */
export type Targets = readonly (readonly number[] | undefined)[];

/** Up to this many fault sets are tried one by one; past it, Hall's theorem covers them all. */
const MOST_SETS = 100_000;
const FREE = -1;
const BROKEN = -2;

/** Finds each displaced signal a TSV of its own, by augmenting paths. */
export class Rerouter {
  private readonly carried: Int32Array;
  private readonly home: Int32Array;
  private readonly visitedAt: Int32Array;
  private searches = 0;

  constructor(readonly targets: Targets) {
    this.home = Int32Array.from(targets, (links, tsv) => (links === undefined ? FREE : tsv));
    this.carried = new Int32Array(targets.length);
    this.visitedAt = new Int32Array(targets.length);
  }

  survives(faults: readonly number[]): boolean {
    this.carried.set(this.home);
    for (const tsv of faults) this.carried[tsv] = BROKEN;
    return faults.every((tsv) => this.targets[tsv] === undefined || this.seat(tsv));
  }

  /**
   * Any n faults are survived if and only if every set of signals can reach n more TSVs than it has
   * members: that is, if n more copies of any one signal can be seated. Returns faults that are not.
   */
  hallWitness(spares: number): number[] | undefined {
    for (const [signal, links] of this.targets.entries()) {
      this.carried.set(this.home);
      for (let copy = 0; links !== undefined && copy < spares; copy++) {
        if (this.seat(signal)) continue;
        // The search reached a set of signals with only `copy` TSVs to spare; one more fault ends it.
        const reached = [...this.targets.keys()].filter(
          (tsv) => this.visitedAt[tsv] === this.searches,
        );
        return reached.slice(0, copy + 1);
      }
    }
    return undefined;
  }

  private seat(signal: number): boolean {
    this.searches++;
    return this.augment(signal);
  }

  private augment(signal: number): boolean {
    const links = this.targets[signal] ?? [];
    for (const tsv of links) {
      if (this.carried[tsv] !== FREE) continue;
      this.carried[tsv] = signal;
      return true;
    }
    for (let at = -1; at < links.length; at++) {
      const tsv = at < 0 ? signal : links[at];
      if (this.visitedAt[tsv] === this.searches || this.carried[tsv] === BROKEN) continue;
      this.visitedAt[tsv] = this.searches;
      if (this.carried[tsv] === FREE || this.augment(this.carried[tsv])) {
        this.carried[tsv] = signal;
        return true;
      }
    }
    return false;
  }
}

/** How many sets of one to `most` faults there are among `count` TSVs. */
export function countFaultSets(count: number, most: number): number {
  let [total, ofSize] = [0, 1];
  for (let size = 1; size <= most; size++) {
    ofSize = (ofSize * (count - size + 1)) / size;
    total += ofSize;
  }
  return total;
}

/** A set of at most `spares` faults that the group cannot repair, if there is one. */
export function fatalFaults(rerouter: Rerouter, spares: number): number[] | undefined {
  const count = rerouter.targets.length;
  if (countFaultSets(count, spares) > MOST_SETS) return rerouter.hallWitness(spares);
  const extend = (faults: number[], first: number): number[] | undefined => {
    if (!rerouter.survives(faults)) return faults;
    for (let tsv = first; tsv < count && faults.length < spares; tsv++) {
      const fatal = extend([...faults, tsv], tsv + 1);
      if (fatal !== undefined) return fatal;
    }
    return undefined;
  };
  return extend([], 0);
}
