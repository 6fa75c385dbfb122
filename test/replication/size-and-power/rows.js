// The vocabulary of the study.
//
// An experiment is one call of a method on simulated samples, and has these fields.
//   method    The public function.
//   rows      The tests and choices that are read from its result.
//   sample    (random, { periods, state, level, drift }) => data. Each row names two states: one in which there is
//             nothing to find, and one in which there is something. Rows that name the same state share its calls.
//   call      (data, options) => result. The options hold the seed and the draws, if the experiment has any.
//   trials    For each of PERIODS, the samples in which nothing is there. Half as many have something.
//   draws     For each of PERIODS, the draws that stand in for the default's. Zero passes none.
//   settings  The keys of SETTINGS to simulate. If "far" is not among them, the level is checked to make no difference.
//   unread    Matches the paths of the p-values in the result that have no row, for the reason in its comment.

export const PERIODS = [50, 100, 500];
export const SIGNIFICANCE = 0.05;

/** Logs times 100 are near 900. Drifts are in standard deviations of the shocks. */
export const FAR = 900;
export const SETTINGS = {
  plain: { level: 0, drift: 0 },
  far: { level: FAR, drift: 0 },
  drift: { level: FAR, drift: 0.5 },
};
export const WITH_DRIFT = ["plain", "drift"];

/**
 * `most` bounds the share of errors, or of those with no warning that matches `warning`. `least` bounds the share of
 * right answers in the longest sample. A row that loosens either gives a `reason`.
 */
const ROW = { nothing: "nothing", something: "something", least: 0.8 };
export const MOST = { test: 0.075, choice: 0.1 };
export const LEAST = ROW.least;

const at = (result, path) => path.split(".").reduce((part, key) => (key === "" ? part : part?.[key]), result);

/** The test at a path in the result, such as "tests.reset". One that `mayBeAbsent` then counts as not rejecting. */
export function testRow(label, path, { mayBeAbsent = false, ...rest } = {}) {
  const rejects = (pValue) => pValue <= SIGNIFICANCE;
  const read = (result) => (mayBeAbsent && !at(result, path) ? 1 : at(result, path).pValue);
  return { ...ROW, kind: "test", most: MOST.test, label, path, read, errs: rejects, isRight: rejects, ...rest };
}

/** A selection rule. It should choose `none` where nothing is there, and `truth` where something is. */
export function choiceRow(label, read, [none, truth], rest = {}) {
  const [errs, isRight] = [(choice) => choice !== none, (choice) => choice === truth];
  return { ...ROW, kind: "choice", most: MOST.choice, label, read, errs, isRight, ...rest };
}
