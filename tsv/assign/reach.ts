/** In ps, Ω, Ω/µm, fF/µm and fF. The defaults are round figures for a 45 nm process. */
export const RC_DEFAULTS = {
  muxDelay: 40,
  driverResistance: 3000,
  wireResistance: 3,
  wireCapacitance: 0.2,
  loadCapacitance: 2,
};

export type RcModel = Readonly<typeof RC_DEFAULTS>;

const PS_PER_OHM_FEMTOFARAD = 1e-3;

/**
 * The longest detour, in µm, that a slack in ps pays for. On each of the two dies the signal passes a
 * multiplexer and a wire of that length L, whose Elmore delay is R·c·L + r·c·L²/2 + r·L·C.
 */
export function reachOfSlack(slack: number, model: RcModel): number {
  const { muxDelay, driverResistance, wireResistance, wireCapacitance, loadCapacitance } = model;
  const budget = (slack / 2 - muxDelay) / PS_PER_OHM_FEMTOFARAD;
  if (budget <= 0) return 0;
  const linear = driverResistance * wireCapacitance + wireResistance * loadCapacitance;
  const quadratic = (wireResistance * wireCapacitance) / 2;
  // This form of the root stays right when the quadratic term is tiny or zero.
  const length = (2 * budget) / (linear + Math.sqrt(linear ** 2 + 4 * quadratic * budget));
  return Math.floor(length * 1e3 + 1e-6) / 1e3;
}
