import { maxWaitFlag } from "./analyzer-flags.js";
import { designFlags } from "./design-flags.js";
import { faultFlags } from "./fault-flags.js";
import { integerFlag, textFlag } from "./flags.js";
import { traceFlags } from "./trace-flags.js";

export const runFlags = {
  ...designFlags,
  ...faultFlags,
  ...traceFlags,
  aroundFails: integerFlag("trace only this many cycles around each fail, and the analysis"),
  failLog: textFlag("write the fails that the test saw to this CSV file"),
  maxWait: maxWaitFlag,
};
