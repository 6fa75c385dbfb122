// Judges the counts of an experiment against the bounds of its rows.
import { EXPERIMENTS } from "./experiments/index.js";
import { PERIODS } from "./rows.js";

/** A count breaks its bound if a rate at the bound would give one as extreme with less than this chance. */
export const CHANCE = 0.001;

/** P(X >= events), where X is binomial. */
export function upperTail(events, trials, rate) {
  if (rate === 1) return 1;
  let [logTerm, below] = [trials * Math.log1p(-rate), 0];
  for (let k = 0; k < events; k++) {
    below += Math.exp(logTerm);
    logTerm += Math.log(((trials - k) * rate) / ((k + 1) * (1 - rate)));
  }
  return 1 - below;
}

/** The lines of the table for an experiment: one for each row and setting. */
export function linesOf(name, counts) {
  const { rows, settings } = EXPERIMENTS[name];
  return rows.flatMap((row) =>
    (row.settings ?? settings).map((setting) => {
      const [errs, unwarned, right] = ["errs", "unwarned", "right"].map(
        (one) => counts[`${setting} ${one} ${row.label}`],
      );
      return { row, setting, errs, unwarned, right };
    }),
  );
}

export function brokenBounds(name, counts) {
  return linesOf(name, counts).flatMap(({ row, setting, errs, unwarned = errs, right }) => {
    const fault = (column, text) => `${name} ${row.label}, ${setting}, T = ${PERIODS[column]}: ${text}`;
    const faults = unwarned.flatMap(([events, trials], column) =>
      upperTail(events, trials, row.most) < CHANCE
        ? [fault(column, `errs in ${events} of ${trials}, over ${row.most}`)]
        : [],
    );
    const [hits, trials] = right.at(-1);
    if (upperTail(trials - hits, trials, 1 - row.least) < CHANCE)
      faults.push(fault(PERIODS.length - 1, `right in ${hits} of ${trials}, under ${row.least}`));
    return faults;
  });
}
