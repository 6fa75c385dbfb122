// Runs one experiment. Its counts are { "<setting> <measure> <label>": [[events, trials] for each of PERIODS] }.
import { createRandom } from "econwasm";
import { resultOf, rowsOf } from "./design.js";
import { EXPERIMENTS } from "./experiments/index.js";
import { FAR, PERIODS } from "./rows.js";

export function casesOf(name, periods) {
  const { rows, settings } = EXPERIMENTS[name];
  const states = [...new Set(rows.flatMap((row) => [row.nothing, row.something]))];
  const cases = settings.flatMap((setting) => states.map((state) => ({ name, periods, setting, state })));
  return cases.filter((one) => rowsOf(one).length > 0);
}

/** `simulate` takes the options of monteCarlo. `share` scales the trials, and leaves at least `fewest`. */
export async function measure(name, simulate, { share = 1, fewest = 1 } = {}) {
  const counts = {};
  for (const [column, periods] of PERIODS.entries()) {
    for (const one of casesOf(name, periods)) {
      const isNull = rowsOf(one).some((row) => row.nothing === one.state);
      const trials = Math.max(Math.ceil(EXPERIMENTS[name].trials[column] * share * (isNull ? 1 : 0.5)), fewest);
      // Each length has a seed of its own, so that the columns are independent.
      const { figures } = await simulate({ trials, seed: periods, cases: [one] });
      for (const { outcome, estimate } of figures) {
        const key = `${one.setting} ${outcome}`;
        counts[key] = [...(counts[key] ?? []), [Math.round(estimate * trials), trials]];
      }
    }
  }
  return counts;
}

/** Far from zero, rounding moves a p-value by less than this. */
const ROUNDING = 1e-5;

/**
 * Lists the rows whose answer changes if 900 is added to every series. An experiment that simulates the setting "far" is
 * not held to that.
 */
export function levelFaults(name, lengths = PERIODS) {
  if (EXPERIMENTS[name].settings.includes("far")) return [];
  const cases = lengths.flatMap((periods) => casesOf(name, periods));
  return cases.flatMap((one, trial) => {
    const [near, far] = [0, FAR].map((level) => resultOf(createRandom({ seed: one.periods, trial }), one, level));
    return rowsOf(one)
      .filter(({ read }) => read(near) !== read(far) && !(Math.abs(read(near) - read(far)) < ROUNDING))
      .map(
        ({ label, read }) =>
          `${name} ${label}, T = ${one.periods}: ${read(near)} near zero, but ${read(far)} far from it`,
      );
  });
}
