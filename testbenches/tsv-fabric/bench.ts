import { bitsToIndex, defineModule, lookup, mux, range } from "../../sim/rtl/index.js";
import type { Module } from "../../sim/rtl/index.js";
import { tsvFabric } from "../../tsv/fabric/fabric.js";
import { faultPorts, tsvBundle, type FaultPorts } from "../../tsv/fabric/faults.js";
import type { FabricGroup } from "../../tsv/fabric/group.js";

type Outputs = Record<"done" | "repairing" | "unrepairable" | "lost_before" | "lost_after", number>;

/**
 * Each signal sends its own number and then the complement. No two send the same and each sends both
 * values, so a signal that is stuck, or that comes out in the wrong place, shows.
 */
function testWords(signals: number): bigint[] {
  const words = range(Math.max(1, bitsToIndex(signals))).map((bit) =>
    range(signals).reduce(
      (word, signal) => word | (BigInt((signal >> bit) & 1) << BigInt(signal)),
      0n,
    ),
  );
  return [...words.reverse(), ...words.map((word) => BigInt.asUintN(signals, ~word))];
}

/** Sends words over the faulty TSVs, starts the repair, and sends them again. It starts itself. */
export function tsvBench(group: FabricGroup): Module<FaultPorts, Outputs> {
  const [tsvs, signals] = [group.names.length, group.routes.length];
  const ports = {
    inputs: faultPorts(tsvs),
    outputs: { done: 1, repairing: 1, unrepairable: 1, lost_before: signals, lost_after: signals },
  };
  return defineModule("tsv_bench", ports, (m, faults) => {
    const words = testWords(signals);
    const fsm = m.fsm("state", ["send_before", "starting", "repairing", "send_after", "done"]);
    const word = m.register("word", bitsToIndex(words.length));
    const lostBefore = m.register("lost_before", signals);
    const lostAfter = m.register("lost_after", signals);
    const isSending = fsm.is("send_before", "send_after");
    const sent = m.define("sent", mux(isSending, lookup("words", word, words, signals), 0));
    const far_end = m.wire("far_end", tsvs);
    const fabric = m.instance("fabric", tsvFabric(group), {
      start: fsm.is("starting"),
      sent,
      far_end,
    });
    const { near_end, pull, ready } = fabric;
    far_end.set(m.instance("tsvs", tsvBundle(tsvs), { near_end, pull, ...faults }).far_end);
    const wrong = m.define("wrong", mux(isSending, sent.xor(fabric.received), 0));

    const send = (lost: typeof lostBefore, next: "starting" | "done"): void => {
      lost.set(lost.or(wrong));
      word.set(word.next());
      m.when(word.eq(words.length - 1), () => {
        word.set(0);
        fsm.goto(next, "last word");
      });
    };
    fsm.cases({
      send_before: () => send(lostBefore, "starting"),
      starting: () => fsm.goto("repairing"),
      repairing: () => void m.when(ready, () => fsm.goto("send_after", "ready")),
      send_after: () => send(lostAfter, "done"),
      done: () => {},
    });
    return {
      done: fsm.is("done"),
      repairing: fsm.is("repairing").and(ready.not()),
      unrepairable: fabric.unrepairable,
      lost_before: lostBefore,
      lost_after: lostAfter,
    };
  });
}
