import { expect, test } from "vitest";
import { iv, ivConfidenceSet, ivTest, ols } from "../../../bindings/index.ts";
import { summary } from "../../../bindings/report/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { panel } from "../firm-panel.ts";

const MODEL = { outcome: "y", endogenous: "a", exogenous: "b", instruments: ["z1", "z2"] };
const DRAWS = { draws: 199, seed: 3 };
const CASES = [
  { cluster: "firm" },
  { cluster: "year", rowWeights: "size" },
  { cluster: "firm", fixedEffects: "firm", nestedEffects: "ignore" },
  { cluster: "firm", fixedEffects: ["firm", "year"], rowWeights: "size" },
  { cluster: ["firm", "year"] },
];

test.each(CASES.slice(0, 4))(
  "with %o, the Anderson-Rubin test is the wild cluster test of y - value x on the instruments",
  (options) => {
    const result = ivTest(panel, { ...MODEL, ...options, ...DRAWS, value: 1.1 });
    const data = { ...panel, e: panel.y.map((y, t) => y - 1.1 * panel.a[t]) };
    const { wald, weights } = ols(data, {
      outcome: "e",
      regressors: ["b", "z1", "z2"],
      restrictions: ["z1", "z2"],
      ...options,
      ...DRAWS,
    });
    assertClose(
      [result.statistic, result.pValue, result.asymptoticPValue],
      [wald.statistic, wald.pValue, wald.asymptoticPValue],
      1e-9,
    );
    expect(result.weights).toBe(weights);
  },
);

test.each(CASES)("with %o, the t statistic has the standard error of iv", (options) => {
  const { estimate, standardError, pValue } = iv(panel, { ...MODEL, ...options }).coefficients.find(
    ({ name }) => name === "a",
  );
  const result = ivTest(panel, { ...MODEL, ...options, statistic: "robust-t", draws: 0 });
  assertClose([result.standardError, result.statistic], [standardError, estimate / standardError], 1e-9);
  assertClose(result.pValue, pValue, 1e-7);
});

test.each([{}, { fixedEffects: "period" }, { cluster: ["group", "period"] }])(
  "with %o, each draw is a refit of the data that some signs of the clusters give",
  (extra) => {
    const [clusters, n] = [4, 40];
    const [u, v, z1, z2] = generator(2).matrix(4, n);
    const columns = { z1, z2, group: range(n).map((t) => t % clusters), period: range(n).map((t) => t >> 3) };
    const x = z1.map((z, t) => 2 * z + u[t] + v[t]);
    const options = { outcome: "y", endogenous: "x", instruments: ["z1", "z2"], cluster: "group", ...extra };
    const regress = (y, regressors) =>
      ols({ ...columns, y, u, one: range(n) }, { outcome: "y", regressors, fixedEffects: extra.fixedEffects });
    const onInstruments = (y) => regress(y, ["z1", "z2"]).residuals.values;
    // Under the null of zero, e is u less the constant or the effects. The efficient reduced form regresses x on e too.
    const means = (y) =>
      y
        .map((_, t) => y.filter((__, s) => !extra.fixedEffects || s >> 3 === t >> 3))
        .map((own) => own.reduce((a, b) => a + b) / own.length);
    const e = u.map((value, t) => value - means(u)[t]);
    const delta = dot(onInstruments(x), onInstruments(u)) / dot(onInstruments(u), onInstruments(u));
    const fitted = regress(
      x.map((value, t) => value - delta * e[t]),
      ["z1", "z2"],
    ).fitted.values;
    const [f1, f2] = [
      Math.sqrt(n / (n - (extra.fixedEffects ? 0 : 1))),
      Math.sqrt(n / (n - 2 - (extra.fixedEffects ? 5 : 1))),
    ];
    for (const statistic of ["robust-t", "anderson-rubin"]) {
      const possible = range(2 ** clusters).map((bits) => {
        const sign = (t) => ((bits >> (t % clusters)) & 1 ? 1 : -1);
        const drawn = {
          y: e.map((value, t) => f1 * sign(t) * value),
          x: x.map((value, t) => fitted[t] + f2 * sign(t) * (value - fitted[t])),
        };
        return ivTest({ ...columns, ...drawn }, { ...options, statistic, draws: 0 }).statistic;
      });
      const { replicates } = ivTest(
        { ...columns, y: u, x },
        { ...options, statistic, weights: "rademacher", ...DRAWS },
      );
      const distance = (draw, candidates) => Math.min(...candidates.map((other) => Math.abs(draw / other - 1)));
      expect(Math.max(...replicates.map((draw) => distance(draw, possible)))).toBeLessThan(1e-8);
      expect(Math.max(...possible.map((draw) => distance(draw, [...replicates])))).toBeLessThan(1e-8);
    }
  },
);

test.each([CASES[2], { ...CASES[3], statistic: "robust-t" }, CASES[4], { ...CASES[2], estimator: "liml" }])(
  "with %o, the set ends where the test begins to reject",
  (options) => {
    const settings = { ...MODEL, ...options, ...DRAWS };
    const set = ivConfidenceSet(panel, settings);
    const [lower, upper] = [set.intervals[0][0], set.intervals.at(-1)[1]];
    const rejects = (value) => ivTest(panel, { ...settings, value }).pValue <= 0.05;
    expect([lower - 1e-4, lower + 1e-7, upper - 1e-7, upper + 1e-4].map(rejects)).toEqual([true, false, false, true]);
    expect(summary(set)).toMatch(/24 clusters/);
  },
);

test("with too many clusters to tabulate, the draws still equal those of the regression on the instruments", () => {
  const [y, a, b, z1, z2] = generator(5).matrix(5, 300);
  const data = { y, a, b, z1, z2, pair: range(300).map((t) => t >> 1), third: range(300).map((t) => t % 3) };
  const options = { cluster: "pair", fixedEffects: "third", ...DRAWS };
  const { wald } = ols(data, { outcome: "y", regressors: ["b", "z1", "z2"], restrictions: ["z1", "z2"], ...options });
  expect(ivTest(data, { ...MODEL, ...options }).pValue).toBe(wald.pValue);
});

test("what does not allow for clusters is refused", () => {
  const run = (options) => () =>
    ivTest({ ...panel, half: panel.firm.map((firm) => firm % 2) }, { ...MODEL, cluster: "firm", ...options });
  assertFails(run({ statistic: "kleibergen" }), "invalid-option", /does not allow for clusters/);
  assertFails(run({ statistic: "sargan" }), "invalid-option", /Hansen/);
  assertFails(run({ scheme: "pairs" }), "invalid-option", /"wre" or "wrr"/);
  assertFails(run({ statistic: "robust-t", estimator: "liml" }), "invalid-option", /2SLS/);
  assertFails(run({ cluster: undefined, fixedEffects: "firm" }), "invalid-option", /"cluster"/);
  assertFails(run({ cluster: "half" }), "too-few-rows", /more clusters than/);
});

test("with an array of values, a t statistic says that it tests only its contrast", () => {
  const options = { ...MODEL, endogenous: ["a", "b"], exogenous: [], value: [1, -2], draws: 0 };
  const result = ivTest(panel, { ...options, statistic: "t", contrast: [1, 1] });
  assertClose(result.statistic, (result.estimate + 1) / result.standardError, 1e-9);
  expect(summary(result)).toMatch(/Test that a \+ b = -1\n/);
  expect(result.warnings[0]).toMatch(/tests only that a \+ b = -1/);
  expect(summary(ivTest(panel, options))).toMatch(/the endogenous coefficients are 1, -2/);
});
