import { InputError, quote } from "../input/errors.js";
import { failRecordsFrom, readFailLog, type FailRecord } from "../input/fail-log.js";
import { suggest } from "../input/names.js";
import type { TextOptions } from "../input/text.js";
import { FAULT_COLUMNS, faultsFromRecords, type Fault } from "../rtl-models/faults/index.js";
import type { Geometry } from "../rtl-models/geometry.js";
import { failLogFlags } from "./fail-log-flags.js";
import { pathFlag, textFlag, type Flag, type Options, type SourceRecord } from "./flags.js";

const DIES_SHOWN = 8;

const faults: Flag<string | readonly SourceRecord[] | undefined> = {
  ...pathFlag("the faults to inject: a table, or in a bench file also a list of mappings"),
  parseRecords: (records) => records,
};

export const faultFlags = {
  faults,
  die: textFlag("which die of the fault list to inject"),
  ...failLogFlags,
};

function recordsOfDie(
  records: Iterable<FailRecord>,
  die: string | undefined,
  place: string,
): FailRecord[] {
  const dies = new Set<string>();
  const chosen: FailRecord[] = [];
  for (const record of records) {
    dies.add(record.die);
    if (die === undefined ? dies.size === 1 : record.die === die) chosen.push(record);
  }
  const names = [...dies];
  if (die === undefined && names.length > 1) {
    const some = names.slice(0, DIES_SHOWN).map(quote).join(", ");
    throw new InputError(
      place,
      `there are ${names.length} dies here (${some}${names.length > DIES_SHOWN ? ", ..." : ""}); choose one with --die`,
    );
  }
  if (die !== undefined && !dies.has(die)) {
    const hint = names.some((name) => name !== "") ? suggest(die, names) : "; it names no dies";
    throw new InputError("--die", `${place} has no die ${quote(die)}${hint}`);
  }
  return chosen;
}

export function faultsFromOptions(
  options: Options<typeof faultFlags> & TextOptions,
  geometry: Geometry,
): Fault[] {
  const { faults: given, die, dieBy, columns, encoding } = options;
  if (given === undefined) {
    if (die !== undefined) throw new InputError("--die", "needs --faults, the list to choose from");
    return [];
  }
  const readOptions = { ...geometry, dieBy, columns, encoding, extraColumns: FAULT_COLUMNS };
  const records =
    typeof given === "string"
      ? recordsOfDie(readFailLog(given, readOptions), die, given)
      : recordsOfDie(failRecordsFrom(given, readOptions), die, "faults");
  return faultsFromRecords(records, geometry);
}
