import { Cam } from "../../../rtl-models/cam.js";
import type { CellSignals } from "../../../rtl-models/repair-registers.js";
import {
  anyOf,
  mux,
  pack,
  type Builder,
  type Signal,
  type Target,
} from "../../../sim/rtl/index.js";

export interface MatrixSize {
  readonly rows: number;
  readonly cols: number;
}

/** The faults, compacted: a bit for each crossing of a tagged row with a tagged column. */
export class ConnectionMatrix {
  readonly rowTags: Cam<"row">;
  readonly columnTags: Cam<"column">;
  /** A vector for each row, with a bit for each column. */
  readonly rows: readonly Signal[];
  /** The stored faults on the probed cell's lines. */
  readonly probedRow: Signal;
  readonly probedColumn: Signal;
  readonly holdsCell: Signal;
  /** Each of the cell's lines has a tag, or can have one. */
  readonly fitsCell: Signal;
  private readonly storing: Target;
  private readonly droppedRows: Target;
  private readonly droppedColumns: Target;

  constructor(m: Builder, size: MatrixSize, cell: CellSignals) {
    const rowTags = new Cam(m, "row_tags", { entries: size.rows, search: { row: cell.row } });
    const columnTags = new Cam(m, "col_tags", {
      entries: size.cols,
      search: { column: cell.column },
    });
    const rows = m.registers("matrix", size.rows, size.cols, { purpose: "storage" });
    const [rowMatch, columnMatch] = [rowTags.match.row, columnTags.match.column];
    const rowSlot = m.define("row_slot", mux(rowMatch.any(), rowMatch, rowTags.free));
    const columnSlot = m.define("col_slot", mux(columnMatch.any(), columnMatch, columnTags.free));
    this.rowTags = rowTags;
    this.columnTags = columnTags;
    this.rows = rows;
    this.probedRow = m.define("probed_row", this.columnsMeeting(rowMatch));
    this.probedColumn = m.define("probed_col", this.rowsMeeting(columnMatch));
    this.holdsCell = m.define("holds_cell", this.probedRow.and(columnMatch).any());
    this.fitsCell = m.define("fits_cell", rowSlot.any().and(columnSlot.any()));
    this.storing = m.wire("store_cell", 1, 0);
    this.droppedRows = m.wire("dropped_rows", size.rows, 0);
    this.droppedColumns = m.wire("dropped_cols", size.cols, 0);

    m.when(this.storing, () => {
      rowTags.store(rowSlot);
      columnTags.store(columnSlot);
      rows.forEach((row, index) => m.when(rowSlot.bit(index), () => row.set(row.or(columnSlot))));
    }).elseWhen(this.droppedRows.any().or(this.droppedColumns.any()), () => {
      const kept = rows.map((row, index) =>
        m.define(
          `kept_${index}`,
          mux(this.droppedRows.bit(index), 0, row.and(this.droppedColumns.not())),
        ),
      );
      rows.forEach((row, index) => row.set(kept[index]));
      rowTags.clear(pack(kept.map((row) => row.none())));
      columnTags.clear(anyOf(kept).not());
    });
  }

  /** The columns that have a fault on any of these rows. */
  columnsMeeting(rows: Signal): Signal {
    return anyOf(this.rows.map((row, index) => mux(rows.bit(index), row, 0)));
  }

  rowsMeeting(columns: Signal): Signal {
    return pack(this.rows.map((row) => row.and(columns).any()));
  }

  storeCell(): void {
    this.storing.set(1);
  }

  /** Forgets the faults on the probed cell's row, and frees the tags that this leaves unused. */
  dropRow(): void {
    this.droppedRows.set(this.rowTags.match.row);
  }

  dropColumn(): void {
    this.droppedColumns.set(this.columnTags.match.column);
  }
}
