import { mux, sum, type Builder, type Signal, type Signals } from "../sim/rtl/index.js";
import { Cam } from "./cam.js";
import type { Geometry } from "./geometry.js";
import type { CellSignals } from "./repair-registers.js";
import type { SparePorts } from "./spare-ports.js";
import { addressWidths } from "./widths.js";

/** The spares of one kind. They are taken from spare 0 upwards, and given back in reverse. */
export class SparePile {
  readonly valid: Signal;
  readonly addresses: readonly Signal[];
  /** The probed line is one of those taken. */
  readonly covers: Signal;
  readonly left: Signal;
  readonly hasSpare: Signal;
  private readonly cam: Cam<"line">;

  constructor(m: Builder, name: string, entries: number, probe: Signal) {
    this.cam = new Cam(m, name, { entries, search: { line: probe }, purpose: "repair" });
    this.valid = this.cam.valid;
    this.addresses = this.cam.stored.line;
    this.covers = this.cam.match.line.any();
    this.left = m.define(`${name}_left`, this.valid.not().countOnes());
    this.hasSpare = this.cam.isFull.not();
  }

  private get top(): Signal {
    return this.valid.and(this.valid.shiftRight(1).not());
  }

  /** The line that was taken last. */
  get last(): Signal {
    return this.cam.read("line", this.top.lowestOne());
  }

  /** Gives the probed line a spare at the clock edge. */
  take(): void {
    this.cam.append();
  }

  giveBack(): void {
    this.cam.clear(this.top);
  }
}

/** The spare ports for these registers, on a RAM with one column group. */
export function sparePortsOf(
  geometry: Geometry,
  rows: Pick<SparePile, "valid" | "addresses">,
  columns: Pick<SparePile, "valid" | "addresses">,
): Signals<SparePorts> {
  const { bit, col } = addressWidths(geometry);
  return {
    row_valid: rows.valid,
    row_address: rows.addresses,
    col_valid: columns.valid,
    col_address: columns.addresses.map((line) => line.slice(bit, col)),
    col_bit: columns.addresses.map((line) => line.slice(0, bit)),
  };
}

/** Repair registers that double as the stack of a search, which can take its choices back. */
export class SpareStack {
  readonly rows: SparePile;
  readonly columns: SparePile;
  /** Spares of both kinds. */
  readonly left: Signal;
  /** Spread these into the analyzer's outputs. */
  readonly outputs: Signals<SparePorts>;

  constructor(m: Builder, geometry: Geometry, probe: CellSignals) {
    this.rows = new SparePile(m, "spare_rows", geometry.spareRows, probe.row);
    this.columns = new SparePile(m, "spare_cols", geometry.spareCols, probe.column);
    this.left = m.define("spares_left", sum([this.rows.left, this.columns.left]));
    this.outputs = sparePortsOf(geometry, this.rows, this.columns);
  }

  has(isRow: Signal): Signal {
    return mux(isRow, this.rows.hasSpare, this.columns.hasSpare);
  }
}
