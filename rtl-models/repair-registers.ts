import type { Builder, Signal, Signals } from "../sim/rtl/index.js";
import { Cam } from "./cam.js";
import type { Geometry } from "./geometry.js";
import type { SparePorts } from "./spare-ports.js";
import { addressWidths } from "./widths.js";

/** A cell's address. `column` names a bit line: the word's column, then the bit's index. */
export interface CellSignals {
  readonly row: Signal;
  readonly column: Signal;
}

/** The registers that record the repaired lines, for a RAM with one column group. */
export class RepairRegisters {
  /** The probed cell lies on a repaired row or column. */
  readonly covers: Signal;
  readonly hasRow: Signal;
  readonly hasColumn: Signal;
  /** The spares not yet taken. */
  readonly rowsLeft: Signal;
  readonly columnsLeft: Signal;
  /** Spread these into the analyzer's outputs. */
  readonly outputs: Signals<SparePorts>;
  private readonly rows: Cam<"row">;
  private readonly columns: Cam<"column">;

  constructor(m: Builder, geometry: Geometry, probe: CellSignals) {
    const purpose = "repair";
    const rows = new Cam(m, "spare_rows", {
      entries: geometry.spareRows,
      search: { row: probe.row },
      purpose,
    });
    const columns = new Cam(m, "spare_cols", {
      entries: geometry.spareCols,
      search: { column: probe.column },
      purpose,
    });
    const widths = addressWidths(geometry);
    this.rows = rows;
    this.columns = columns;
    this.covers = rows.match.row.any().or(columns.match.column.any());
    this.hasRow = rows.isFull.not();
    this.hasColumn = columns.isFull.not();
    this.rowsLeft = rows.valid.not().countOnes();
    this.columnsLeft = columns.valid.not().countOnes();
    this.outputs = {
      row_valid: rows.valid,
      row_address: rows.stored.row,
      col_valid: columns.valid,
      col_address: columns.stored.column.map((column) => column.slice(widths.bit, widths.col)),
      col_bit: columns.stored.column.map((column) => column.slice(0, widths.bit)),
    };
  }

  /** Takes the next spare row at the clock edge. It does nothing when none is left, so test `hasRow`. */
  takeRow(row: Signal): void {
    this.rows.append({ row });
  }

  takeColumn(column: Signal): void {
    this.columns.append({ column });
  }
}
