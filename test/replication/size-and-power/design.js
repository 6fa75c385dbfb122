// Every experiment as one design for monteCarlo. A case names the experiment, the periods, the setting and the state.
import { EXPERIMENTS } from "./experiments/index.js";
import { PERIODS, SETTINGS } from "./rows.js";

export function resultOf(random, { name, periods, setting, state }, level = SETTINGS[setting].level) {
  const { sample, call, draws } = EXPERIMENTS[name];
  const count = draws[PERIODS.indexOf(periods)];
  const data = sample(random, { ...SETTINGS[setting], level, periods, state });
  return count > 0 ? call(data, { draws: count, seed: random.seed() }) : call(data);
}

/** The rows that read the samples of a case. */
export const rowsOf = ({ name, setting, state }) =>
  EXPERIMENTS[name].rows.filter(
    (row) => [row.nothing, row.something].includes(state) && (row.settings?.includes(setting) ?? true),
  );

function outcomesOf(row, state, result) {
  const value = row.read(result);
  if (value === undefined || Number.isNaN(value)) throw new Error(`The row "${row.label}" read ${value}.`);
  if (state === row.something) return { right: row.isRight(value) };
  const errs = row.errs(value);
  return row.warning ? { errs, unwarned: errs && !result.warnings.some((text) => row.warning.test(text)) } : { errs };
}

export default {
  trial(random, one) {
    const result = resultOf(random, one);
    const outcomes = rowsOf(one).flatMap((row) =>
      Object.entries(outcomesOf(row, one.state, result)).map(([measure, happened]) => [
        `${measure} ${row.label}`,
        happened,
      ]),
    );
    return Object.fromEntries(outcomes);
  },
};
