import fc from "fast-check";
import seedrandom from "seedrandom";
import {
  concat,
  constant,
  defineModule,
  elaborate,
  lookup,
  mux,
  range,
  select,
} from "../rtl/index.js";

const WIDTHS = [
  1, 1, 1, 2, 3, 5, 6, 7, 8, 16, 31, 32, 33, 52, 53, 54, 63, 64, 65, 67, 127, 128, 129, 200,
];

export function randomSource(seed) {
  const next = seedrandom.alea(String(seed));
  const below = (count) => Math.floor(next() * count);
  const pick = (items) => items[below(items.length)];
  const uniform = (width) =>
    range(Math.ceil(width / 16)).reduce((high) => (high << 16n) | BigInt(below(65536)), 0n);
  // Carries, borrows and shifts go wrong at the edges, which uniform values never reach.
  const value = (width) =>
    BigInt.asUintN(
      width,
      pick([
        () => 0n,
        () => -1n,
        () => BigInt(below(70)),
        () => 1n << BigInt(below(width)),
        () => (1n << BigInt(below(width + 1))) - 1n,
        () => uniform(width),
        () => uniform(width),
      ])(),
    );
  return { below, pick, value };
}

function randomModule(random, name, depth, options) {
  const { below, pick, value } = random;
  const widths = range(3).map(() => pick(WIDTHS));
  const ports = {
    inputs: { data: widths, flag: 1 },
    outputs: { result: range(3).map(() => pick(widths)) },
  };
  const usesBusy = below(3) === 0;

  return defineModule(name, ports, (m, io) => {
    const registers = range(1 + below(4)).map((index) => {
      const width = pick([...widths, 3]);
      return m.register(`r${index}`, width, {
        initial: value(width),
        busy: usesBusy && below(2) === 0,
      });
    });
    const fsm = m.fsm("state", ["first", "second", "third"]);
    const pool = [...io.data, io.flag, ...registers, fsm.code];
    const any = () => pick(pool);
    const sized = (width) => {
      if (below(8) === 0) return constant(value(width), width);
      const alike = pool.filter((each) => each.width === width);
      return alike.length > 0 && below(4) > 0 ? pick(alike) : any().resize(width);
    };
    const words = 1 + below(5);
    const addressWidth = Math.ceil(Math.log2(words));
    const memory = m.memory("file", words, widths[0]);
    const operators = [
      ...["and", "or", "xor", "add", "sub", "eq", "lt", "ge"].map(
        (operator) => (a) => a[operator](sized(a.width)),
      ),
      ...["not", "any", "all", "countOnes", "lowestOne"].map((operator) => (a) => a[operator]()),
      ...["shiftLeft", "shiftRight"].flatMap((operator) => [
        (a) => a[operator](sized(pick([1, 3, 5, 6, 7, 8, 33, 65]))),
        (a) => a[operator](below(a.width + 2)),
      ]),
      (a) => mux(sized(1), a, sized(a.width)),
      (a) => select(sized(2), [a, sized(a.width), sized(a.width)]),
      (a) => concat(a, any(), sized(pick([1, 31, 64]))).resize(pick(WIDTHS)),
      (a) => {
        const low = below(a.width);
        return a.slice(low, 1 + below(a.width - low));
      },
      (a) =>
        lookup(
          `table${pool.length}`,
          sized(pick([3, 4])),
          range(2 + below(7)).map(() => value(a.width)),
          a.width,
        ),
      () => memory.read(sized(addressWidth)),
    ];
    const grow = (count) => {
      for (let made = 0; made < count; made++) {
        const signal = pick(operators)(any());
        if (signal.width > 0)
          pool.push(below(3) > 0 ? m.define(`n${pool.length}`, signal) : signal);
      }
    };
    const statements = (actions, level) => {
      for (const action of actions) if (below(3) === 0) action();
      const body = () => statements(actions, level + 1);
      if (level >= 2) return;
      if (below(4) === 0) fsm.cases({ first: body, second: body, third: body });
      for (let count = below(3); count > 0; count--) {
        const chain = m.when(sized(1), body);
        if (below(2) === 0) chain.elseWhen(sized(1), body);
        if (below(2) === 0) chain.otherwise(body);
      }
    };

    grow(12);
    const wires = widths.map((width, index) => m.wire(`w${index}`, width, sized(width)));
    statements(
      wires.map((wire) => () => wire.set(sized(wire.width))),
      0,
    );
    pool.push(...wires);
    for (const index of range(depth > 0 ? below(3) : 0)) {
      const child = randomModule(random, `${name}_${index}`, depth - 1, options);
      pool.push(
        ...m.instance(`u${index}`, child, { data: child.inputs.data.map(sized), flag: sized(1) })
          .result,
      );
    }
    if (options.rams && below(4) === 0) {
      const data = any();
      pool.push(
        m.ram("macro", {
          enable: sized(1),
          write: sized(1),
          address: sized(2),
          data,
          mask: pick([undefined, sized(data.width)]),
        }),
      );
    }
    grow(12);
    statements(
      [
        ...registers.map((register) => () => register.set(sized(register.width))),
        () => fsm.goto(pick(["first", "second", "third"])),
        () => memory.write(sized(addressWidth), sized(widths[0])),
      ],
      0,
    );
    return { result: ports.outputs.result.map(sized) };
  });
}

/** A circuit of every operator and statement, and inputs for it that often stand still. */
export function randomCircuit(seed, { cycles = 24, rams = true } = {}) {
  const random = randomSource(seed);
  const netlist = elaborate(randomModule(random, "random", 2, { rams }));
  const stimulus = range(cycles).map(() =>
    random.below(2) === 0
      ? []
      : netlist.inputs
          .filter(() => random.below(2) === 0)
          .map((net) => ({ net, value: random.value(net.width) })),
  );
  return { netlist, stimulus };
}

export const circuitSeeds = fc.noShrink(fc.noBias(fc.nat()));
