// The simplest analyzer: a new fail takes a spare row, or when none is left a spare column.
export default ({ FailCells, RepairRegisters }) => ({
  name: "row-first",

  describe(m, io, geometry) {
    const fsm = m.fsm("state", ["collect", "finished", "unrepairable"]);
    const cell = new FailCells(m, io);
    const spares = new RepairRegisters(m, geometry, cell);

    fsm.cases({
      collect: () => {
        cell.accept();
        m.when(cell.valid.and(spares.covers.not()), () => {
          m.when(spares.rows.hasSpare, () => spares.rows.take(cell.row))
            .elseWhen(spares.columns.hasSpare, () => spares.columns.take(cell.column))
            .otherwise(() => fsm.goto("unrepairable", "no spare left"));
        }).elseWhen(io.test_done, () => fsm.goto("finished", "test done"));
      },
      finished: () => {},
      unrepairable: () => {},
    });

    return {
      hold: cell.hold,
      done: fsm.is("finished", "unrepairable"),
      unrepairable: fsm.is("unrepairable"),
      ...spares.outputs,
    };
  },
});
