import { expect, test } from "vitest";
import { iv, ols, predict } from "../../../bindings/index.ts";
import { load, save, tidy } from "../../../bindings/report/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { casesOf, fresh, panel } from "../firm-panel.ts";

const regressors = ["a", "log(b)"];
const rowsOf = ({ estimates }, { lower, upper }) =>
  Array.from(estimates.values, (value, t) => [value, lower.values[t], upper.values[t]]);

test.each(casesOf("ols").slice(0, 8))(
  "with $title, a saved fit gives the intervals of R's predict.lm",
  ({ options, expected }) => {
    const prediction = predict(load(save(ols(panel, { ...options, regressors }))), fresh, { level: 0.9 });
    assertClose(rowsOf(prediction, prediction.confidenceInterval), expected.confidence, 1e-10);
    assertClose(rowsOf(prediction, prediction.predictionInterval), expected.prediction, 1e-10);
  },
);

test.each(casesOf("ols").slice(8))("with $title, combinations of levels are found by name", ({ options, expected }) => {
  const prediction = predict(ols(panel, { ...options, regressors }), fresh, { level: 0.9 });
  assertClose(rowsOf(prediction, prediction.predictionInterval), expected.prediction, 1e-10);
});

test.each(casesOf("iv"))(
  "with $title, iv predicts as AER does, with the intervals that dummies give",
  ({ options, expected }) => {
    const model = { ...options, endogenous: "a", exogenous: "log(b)", instruments: ["z1", "z2"] };
    const prediction = predict(iv(panel, model), fresh);
    assertClose(prediction.estimates.values, expected.predictions, 1e-10);
    const exogenous = ["log(b)", ...options.fixedEffects.map((name) => `factor(${name})`)];
    const byDummies = predict(iv(panel, { ...model, fixedEffects: undefined, exogenous }), fresh);
    assertClose(prediction.predictionInterval.upper.values, byDummies.predictionInterval.upper.values, 1e-10);
  },
);

test("on the sample's own rows, predictions with lags are the fitted values", () => {
  const fit = ols(panel, {
    outcome: "y",
    regressors: ["lag(a)", "a:factor(region)"],
    fixedEffects: "year",
    unit: "firm",
    period: "year",
  });
  assertClose(predict(fit, panel).estimates.values, fit.fitted.values, 1e-12);
});

test("a row has no prediction if it lacks a value, has a new level, or joins levels that the sample does not", () => {
  const [x, y] = generator(1).matrix(2, 24);
  const data = { x, y, worker: range(24).map((t) => `w${t % 4}`), firm: range(24).map((t) => 10 * (t % 2) + (t % 3)) };
  const fit = ols(data, { outcome: "y", fixedEffects: ["worker", "firm"] });
  const rows = [
    [x[0], "w0", 0],
    [null, "w0", 0],
    [1, "w9", 0],
    [1, "w0", 10],
  ].map(([x, worker, firm]) => ({ x, worker, firm }));
  const { estimates, predictionInterval, warnings } = predict(fit, rows);
  assertClose(estimates.values, [fit.fitted.values[0], Number.NaN, Number.NaN, Number.NaN], 1e-12);
  expect(Array.from(predictionInterval.lower.values, Number.isNaN)).toEqual([false, true, true, true]);
  expect(warnings.join(" ")).toMatch(/"w9" in row 3.*does not connect .* 1 row\b.*no prediction for 3 rows/);
});

test("new rows without the fit's weights have a weight of one, and a warning says so", () => {
  const fit = ols(panel, { outcome: "y", regressors, rowWeights: "size" });
  const [without, withOnes] = [{}, { size: [1, 1, 1] }].map((size) =>
    predict(fit, { a: fresh.a, b: fresh.b, ...size }),
  );
  expect(without.predictionInterval).toEqual(withOnes.predictionInterval);
  expect(without.warnings[0]).toMatch(/lack the weight "size"/);
});

test("a fit without a design, as the first release saved them, predicts by its coefficients' names", () => {
  const table = { ...panel, kind: panel.region.map((region) => "abc"[region % 3]) };
  const { design, ...released } = ols(table, { outcome: "y", regressors: ["a", "kind"] });
  const rows = { a: [1, 2, 3], kind: ["c", "a", "b"] };
  expect(tidy(predict(released, rows))).toEqual(tidy(predict({ ...released, design }, rows)));
  assertFails(
    () => predict(released, { a: [1, 2, 3, 4], kind: ["c", "a", "b", "d"] }),
    "invalid-data",
    /base category/,
  );
});

test("dated rows give dated predictions", () => {
  const fit = ols(panel, { outcome: "y", regressors: "a" });
  const rows = [
    { date: "2024Q1", a: 1 },
    { date: "2024Q2", a: 2 },
  ];
  expect(tidy(predict(fit, rows)).map(({ period }) => period)).toEqual(["2024Q1", "2024Q2"]);
});

test("anything but a regression, or rows that lack a regressor, is an error", () => {
  assertFails(() => predict({ kind: "pca" }, fresh), "invalid-data", /ols or iv/);
  assertFails(() => predict(ols(panel, { outcome: "y", regressors }), { a: [1] }), "unknown-series", /"b"/);
});
