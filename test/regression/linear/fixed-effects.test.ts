import { describe, expect, test } from "vitest";
import { ols } from "../../../bindings/index.ts";
import { summary } from "../../../bindings/report/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { errorsOf, estimatesOf, minus, regress } from "../../support/regression.ts";
import { casesOf, dummiesOf, panel, reference, rowsWhere } from "../firm-panel.ts";

const MODEL = { outcome: "y", regressors: ["a", "log(b)"] };
const fit = (options, table = panel) => ols(table, { ...MODEL, ...options });

describe.each(casesOf("ols"))("with $title, as R's lm with dummies", ({ options, expected }) => {
  test("the fit", () => {
    const result = fit(options);
    assertClose(estimatesOf(result), expected.coefficients, 1e-11);
    assertClose(result.residuals.values.slice(0, 5), expected.residuals, 1e-11);
    assertClose(minus(panel.y, result.fitted.values), result.residuals.values, 1e-13);
    expect(result.degreesOfFreedom).toBe(expected.degrees);
    const {
      residualStandardError: sigma,
      adjustedRSquared: adjusted,
      withinRSquared: within = result.rSquared,
    } = result;
    const figures = { ...result, sigma, adjusted, within, f: result.fTest.statistic };
    for (const name of ["sigma", "rSquared", "adjusted", "within", "f", "logLikelihood", "aic", "bic"])
      assertClose(figures[name], expected[name], 1e-11);
    expect(result.fTest.degreesOfFreedom).toEqual([2, expected.degrees]);
  });

  test("the covariances of sandwich", () => {
    for (const [covariance, matrix] of Object.entries(expected.covariances))
      assertClose(fit({ ...options, covariance }).covariance, matrix, 1e-10);
    assertClose(fit({ ...options, cluster: "firm" }).covariance, expected.byFirm, 1e-10);
    const twoWay = fit({ ...options, cluster: ["firm", "year"] });
    assertClose(twoWay.covariance, expected.twoWay, 1e-10);
    expect(twoWay.degreesOfFreedom).toBe(7);
  });
});

test("the overall F is the Wald test under the chosen covariance, and is absent with too few clusters", () => {
  const { fTest, wald } = fit({ cluster: "firm", restrictions: ["a", "log(b)"] });
  assertClose([fTest.statistic, ...fTest.degreesOfFreedom], [wald.statistic, 2, 23], 1e-12);
  expect(fit({ cluster: "half" }, { ...panel, half: panel.firm.map((firm) => firm % 2) }).fTest).toBeUndefined();
});

test("effects that are nested in the clusters can be left out of the small-sample factor", () => {
  const options = { cluster: "firm", nestedEffects: "ignore" };
  assertClose(fit({ ...options, fixedEffects: "firm" }).covariance, reference.nestedIgnored, 1e-10);
  // Beside firms, the eight years still count.
  const both = reference.ols[4];
  const expected = both.byFirm.flat().map((value) => (value * both.degrees) / (150 - 2 - 8));
  assertClose(fit({ ...options, fixedEffects: ["firm", "year"] }).covariance, expected, 1e-10);
  assertFails(() => fit(options), "invalid-option", /fixedEffects/);
});

test("a negative two-way variance is repaired as by sandwich, with a warning that comes first", () => {
  const result = fit({ regressors: ["a", "factor(year)"], cluster: ["firm", "year"] });
  assertClose(result.covariance, reference.repaired, 1e-9);
  expect(result.warnings[0]).toMatch(/negative variance/);
});

test("lags stay within units, as in plm, and the rows that they lose are counted", () => {
  const result = fit({
    regressors: ["lag(a)", "diff(log(b))"],
    fixedEffects: ["firm", "year"],
    unit: "firm",
    period: "year",
  });
  const { coefficients, covariance, observations } = reference.lagged;
  assertClose(estimatesOf(result), coefficients, 1e-10);
  assertClose(result.covariance, covariance, 1e-10);
  expect([result.observations, result.lostRows]).toEqual([observations, 150 - observations]);
});

/** The rows that are no combination of those before them, by Gram-Schmidt. */
function independentRows(rows) {
  const basis = [];
  return rows.filter((row) => {
    const rest = basis.reduce((left, q) => minus(left, q, dot(left, q)), row);
    const length = Math.sqrt(dot(rest, rest));
    return length > 1e-8 && basis.push(rest.map((value) => value / length));
  });
}

test("on sparse and disconnected designs of up to four sets, the rank and the estimates are those of the dummies", () => {
  const random = generator(11);
  for (const trial of range(60)) {
    const n = 48;
    const island = range(n).map(() => random.integer(0, trial % 4));
    const sets = range(2 + (trial % 3)).map(() => {
      const [levels, apart] = [random.integer(1, 3), random.uniform() < 0.7];
      return island.map((own) => (apart ? 10 * own + random.integer(0, levels - 1) : random.integer(0, 2 * levels)));
    });
    // Age is the year less the cohort, which makes one more dummy redundant.
    if (trial % 5 === 0) sets[sets.length - 1] = minus(sets[0], sets[1]);
    const [x, y] = random.matrix(2, n);
    const dummies = independentRows(sets.flatMap(dummiesOf));
    const result = ols({ y, x, ...sets }, { outcome: "y", fixedEffects: Object.keys(sets) });
    expect(result.absorbedCoefficients).toBe(dummies.length);
    const slow = regress([x, ...dummies], y);
    assertClose(
      [...estimatesOf(result), ...errorsOf(result)],
      [slow.coefficients[0], Math.sqrt(slow.classical[0][0])],
      1e-9,
    );
  }
});

test("a ring of 1,500 firms, each joined to the next by one worker, is fitted to rounding", () => {
  const firms = 1500;
  const random = generator(2);
  const worker = range(3 * firms).map((t) => Math.floor(t / 3));
  const firm = worker.map((own, t) => (t % 3 === 2 ? (own + 1) % firms : own));
  const x = firm.map((own) => own / 50 + random.normal());
  const y = x.map((value, t) => 2 * value + 100 * Math.sin(firm[t] / 200) + random.normal());
  // The effects leave the difference within each worker's pair of rows, and one contrast around the whole ring.
  const contrasts = (v) => [
    ...range(firms).map((i) => (v[3 * i] - v[3 * i + 1]) / Math.SQRT2),
    sum(v.map((value, t) => (t % 3 === 2 ? -value : value / 2))) / Math.sqrt(1.5 * firms),
  ];
  const slow = regress([contrasts(x)], contrasts(y));
  const result = ols({ y, x, worker, firm }, { outcome: "y", fixedEffects: ["worker", "firm"] });
  assertClose(estimatesOf(result), slow.coefficients, 1e-11);
  assertClose(result.covariance, slow.classical, 1e-11);
  expect(result.warnings).toEqual([expect.stringContaining('"cluster"')]);
});

test("with three large sets the rank is a bound that allows for nesting, and a warning says so", () => {
  const random = generator(4);
  const cell = range(6400).map((t) => t >> 1);
  const [x, y] = random.matrix(2, 6400);
  const data = { y, x, cell, coarse: cell.map((own) => own >> 1), copy: cell };
  const result = ols(data, { outcome: "y", fixedEffects: ["cell", "coarse", "copy"] });
  expect([result.absorbedCoefficients, result.warnings[0]]).toEqual([3200, expect.stringMatching(/upper bound/)]);
  assertFails(
    () => ols(data, { outcome: "y", fixedEffects: ["cell", "coarse", "copy"], covariance: "hc3" }),
    "too-large",
    /hc1/,
  );
});

test("a row that is alone in its level changes neither the estimates nor HC3, and is reported", () => {
  const alone = { ...panel, firm: panel.firm.with(0, 99) };
  const options = { fixedEffects: ["firm", "year"], covariance: "hc3" };
  const [kept, dropped] = [alone, rowsWhere(alone, (t) => t > 0)].map((table) => fit(options, table));
  assertClose([estimatesOf(kept), errorsOf(kept)], [estimatesOf(dropped), errorsOf(dropped)], 1e-11);
  expect(kept.warnings).toEqual([expect.stringMatching(/^Alone in a level of the fixed effects: 1 row/)]);
});

test("what the effects absorb is named, alone or in a combination", () => {
  const table = {
    ...panel,
    founded: panel.firm.map(Math.sqrt),
    age: panel.year.map((year, t) => year / 3 - Math.sqrt(panel.firm[t])),
  };
  const run = (options) => () =>
    fit({ fixedEffects: ["firm", "year"], ...options }, { ...table, mixed: minus(panel.a, table.age) });
  assertFails(
    run({ regressors: ["a", "founded"] }),
    "collinear",
    /^"founded" is absorbed by the fixed effects of "firm", "year"/,
  );
  assertFails(
    run({ regressors: ["age", "a", "founded"], rowWeights: "size" }),
    "collinear",
    /^"age", "founded" are absorbed/,
  );
  assertFails(
    run({ regressors: ["a", "b", "mixed"] }),
    "collinear",
    /^"mixed" is a linear combination of "a" and the fixed/,
  );
  assertFails(run({ outcome: "age" }), "collinear", /^"age" is absorbed/);
  assertFails(run({ fixedEffects: "firm:year" }), "too-few-rows", /take 150 of the 150 rows/);
  expect(run({ outcome: "mixed", regressors: "a" })().warnings[0]).toMatch(/exactly/);
});

test("units, large levels and the order of the sets change nothing", () => {
  const { coefficients } = reference.ols[6];
  for (const unit of [1e-60, 1e60]) {
    const table = { ...panel, y: panel.y.map((y) => unit * (y + 1e6)), a: panel.a.map((a) => unit * (a + 1e6)) };
    const result = fit({ fixedEffects: ["manager", "year", "firm"] }, table);
    assertClose(estimatesOf(result)[0], coefficients[0], 1e-9);
    expect(result.warnings).toEqual([expect.stringContaining('"cluster"')]);
  }
});

test("whole weights repeat rows, a weight of zero leaves its row out, and a negative one is an error", () => {
  const times = range(150).map((t) => (panel.firm[t] === 5 ? 0 : t % 3));
  const options = { regressors: ["a", "factor(firm)"], fixedEffects: "year" };
  const weighted = fit({ ...options, rowWeights: "times", cluster: "firm" }, { ...panel, times });
  const repeated = Object.fromEntries(
    Object.entries(panel).map(([name, values]) => [
      name,
      values.flatMap((value, t) => range(times[t]).map(() => value)),
    ]),
  );
  assertClose(estimatesOf(weighted), estimatesOf(fit(options, repeated)), 1e-11);
  expect(Array.from(weighted.residuals.values, Number.isNaN)).toEqual(times.map((count) => count === 0));
  expect(weighted.observations).toBe(times.filter(Boolean).length);
  expect(weighted.errors.clusters).toBe(new Set(repeated.firm).size);
  expect(weighted.warnings[0]).toMatch(/^Left out for a weight of zero/);
  assertFails(
    () => fit({ rowWeights: "times" }, { ...panel, times: times.with(6, -1) }),
    "non-positive",
    /-1 in row 7/,
  );
  assertFails(() => fit({ rowWeights: "times" }, { ...panel, times: times.map(() => 0) }), "too-few-rows");
});

test("effects, clusters and weights are no regressors by default, and the summary shows them", () => {
  const { y, a, year, size } = panel;
  const table = { y, a, firm: panel.firm.map((firm) => `firm ${firm}`), year, size };
  const result = ols(table, { outcome: "y", fixedEffects: "firm", cluster: ["firm", "year"], rowWeights: "size" });
  expect(result.coefficients.map(({ name }) => name)).toEqual(["a"]);
  expect(summary(result)).toMatch(
    /Fixed effects +firm \(24\)\s+Weights +size\s+Standard errors +by firm \(24 clusters\) and year/,
  );
});

describe("HAC errors across gaps", () => {
  const random = generator(8);
  const time = range(60).filter((t) => t % 7 !== 3 && (t < 30 || t > 34));
  const [x, y] = random.matrix(2, time.length);
  const { influence, residuals } = regress([x.map(() => 1), x], y);
  const bartlett = (s, t) => Math.max(1 - Math.abs(time[s] - time[t]) / 4, 0) * residuals[s] * residuals[t];
  const expected = influence.map((a) =>
    influence.map((b) => sum(a.flatMap((left, s) => b.map((right, t) => left * right * bartlett(s, t))))),
  );
  const options = { outcome: "y", regressors: "x", hacLags: 3 };

  test("keep the distance between rows that missing values part", () => {
    const spread = (values) => range(60).map((t) => values[time.indexOf(t)] ?? null);
    assertClose(ols({ x: spread(x), y: spread(y) }, { ...options, missing: "drop" }).covariance, expected, 1e-12);
    assertFails(() => ols({ x: spread(x), y: spread(y) }, options), "missing-value", /"drop"/);
  });

  test("go by the column of periods, in rows of any order, and refuse several units", () => {
    const rows = time.map((period, t) => ({ period, x: x[t], y: y[t] })).sort((a, b) => a.x - b.x);
    assertClose(ols(rows, { ...options, period: "period" }).covariance, expected, 1e-12);
    assertFails(() => fit({ hacLags: 3, unit: "firm", period: "year" }), "invalid-option", /several units/);
  });
});
