import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createSeries, ols } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, outer, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { errorsOf, estimatesOf, minus, ones, product, regress } from "../../support/regression.ts";
import { localReference } from "../../support/shared.ts";
import { data, fit } from "./investment-equation.ts";

const { sandwich } = localReference("ols");
const statsmodels = localReference("regression").ols;

describe("against R's sandwich", () => {
  test("the estimates and the measures of fit agree", () => {
    const result = fit();
    assertClose(estimatesOf(result), sandwich.coefficients, 1e-13);
    for (const [ours, theirs] of [
      ["residualStandardError", "sigma"],
      ["rSquared"],
      ["logLikelihood"],
      ["observations", "nobs"],
    ])
      assertClose(result[ours], sandwich[theirs ?? ours], 1e-13);
  });

  test.each(["classical", "HC0", "HC1", "HC2", "HC3"])("%s", (name) => {
    assertClose(fit({ covariance: name.toLowerCase() }).covariance, sandwich[name], 1e-12);
  });

  test.each([
    ["neweyWest", { hacLags: 4 }, 5],
    ["neweyWest1994", { bandwidth: "newey-west" }, Math.floor(sandwich.neweyWest1994.bandwidth) + 1],
    ["andrewsQs", { kernel: "quadratic-spectral" }],
    ["andrewsQsPrewhitened", { kernel: "quadratic-spectral", prewhiten: true }],
    ["andrewsBartlett", { covariance: "hac" }],
  ])("%s", (name, options, bandwidth = sandwich[name].bandwidth) => {
    assertClose(fit(options).errors.bandwidth, bandwidth, 1e-11);
    assertClose(fit(options).covariance, sandwich[name].cov, 1e-11);
  });
});

test("intervals, clusters and residual tests match statsmodels", () => {
  const result = fit();
  assertClose(
    result.coefficients.map(({ interval }) => interval),
    statsmodels.intervals,
    1e-9,
  );
  result.coefficients.forEach(({ pValue }, j) => void assertClose(pValue, statsmodels.pValues[j], 1e-10));
  assertClose(
    [result.adjustedRSquared, result.durbinWatson],
    [statsmodels.adjustedRSquared, statsmodels.durbinWatson],
    1e-12,
  );
  for (const [name, { statistic, pValue }] of Object.entries(result.tests))
    assertClose([statistic, pValue], statsmodels[name], 1e-10);
  expect(Object.keys(result.tests).length).toBe(4);
  const origin = fit({ constant: false });
  assertClose([origin.rSquared, origin.adjustedRSquared], statsmodels.throughOrigin, 1e-12);
  const clustered = fit({ cluster: "group" }, { ...data, group: range(202).map((t) => `g${Math.floor(t / 9)}`) });
  assertClose(clustered.covariance, statsmodels.cluster, 1e-12);
  assertClose(
    clustered.coefficients.map(({ interval }) => interval),
    statsmodels.clusterIntervals,
    1e-9,
  );
});

test.each([
  ["Longley", 12],
  ["Filip", 7],
])("NIST's %s has %i correct digits", (name, digits) => {
  const { x, y, coefficients, standardErrors, residualSd } = localReference("nist").cases.find(({ input }) =>
    input.includes(name),
  );
  const result = ols(
    x.map((row, t) => [y[t], ...(name === "Filip" ? range(10).map((power) => row[0] ** (power + 1)) : row)]),
    { outcome: "y1" },
  );
  const certified = [...coefficients, ...standardErrors, residualSd];
  [...estimatesOf(result), ...errorsOf(result), result.residualStandardError].forEach(
    (value, j) => void assertClose(value, certified[j], 10 ** -digits),
  );
});

const KERNELS = {
  bartlett: (x) => Math.max(1 - x, 0),
  parzen: (x) => (x <= 0.5 ? 1 - 6 * x ** 2 + 6 * x ** 3 : 2 * Math.max(1 - x, 0) ** 3),
  "quadratic-spectral": (x, z = (6 * Math.PI * x) / 5) =>
    x === 0 ? 1 : (25 / (12 * Math.PI ** 2 * x * x)) * (Math.sin(z) / z - Math.cos(z)),
};

test.each(Object.keys(KERNELS))("the %s kernel is its double sum, for short and long bandwidths", (kernel) => {
  const [y, x] = generator(1).matrix(2, 613);
  const { influence, residuals } = regress([ones(613), x], y);
  const scores = influence.map((row) => product(row, residuals));
  for (const bandwidth of [0.4, 7.3, 450]) {
    const weights = range(613).map((lag) => KERNELS[kernel](lag / bandwidth));
    const smoothed = scores.map((row) =>
      range(613).map((s) => sum(row.map((value, t) => value * weights[Math.abs(s - t)]))),
    );
    assertClose(ols({ y, x }, { outcome: "y", kernel, bandwidth }).covariance, outer(scores, smoothed), 1e-9);
  }
});

test("Parzen's and the quadratic spectral bandwidths differ by their constants, and Newey and West's is their formula", () => {
  const bandwidth = (options) => fit(options).errors.bandwidth;
  assertClose(bandwidth({ kernel: "parzen" }) / 2.6614, sandwich.andrewsQs.bandwidth / 1.3221, 1e-11);
  const total = product(
    regress([ones(202), data.gdp, data.rate], data.investment).residuals,
    minus(data.gdp, data.rate, -1),
  );
  const sums = range(5).map((lag) => dot(total.slice(lag), total));
  const ratio = (2 * sum(sums.map((value, lag) => lag * lag * value))) / (2 * sum(sums) - sums[0]);
  assertClose(bandwidth({ kernel: "parzen", bandwidth: "newey-west" }), 2.6614 * (ratio * ratio * 202) ** 0.2, 1e-11);
});

test("units and offsets change a fit only as they must", () => {
  const statistics = ({ coefficients, tests }) => [
    coefficients[1].statistic,
    coefficients[2].statistic,
    ...Object.values(tests).map(({ statistic }) => statistic),
  ];
  const property = fc.property(
    fc.integer({ min: -8, max: 12 }),
    fc.integer({ min: -8, max: 12 }),
    fc.constantFrom("classical", "hc3"),
    (a, b, covariance) => {
      const moved = {
        ...data,
        investment: data.investment.map((v) => (v + 1e6) * 10 ** a),
        gdp: data.gdp.map((v) => (v - 1e6) * 10 ** b),
      };
      assertClose(statistics(fit({ covariance }, moved)), statistics(fit({ covariance })), 1e-8);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("rows may have text and fields that are not used; text becomes dummies", () => {
  const rows = range(12).map((t) => ({
    note: {},
    date: "2020-01-01",
    region: ["north", "south", "east"][t % 3],
    urban: t > 7,
    y: t * t,
  }));
  const result = ols(rows, { outcome: "y", regressors: "region" });
  expect(result.coefficients.map(({ name }) => name)).toEqual(["constant", "region=south", "region=east"]);
  assertClose(estimatesOf(result), [31.5, 10, 22], 1e-13);
  assertClose(
    estimatesOf(ols(rows, { outcome: "y", regressors: "region", constant: false })),
    [31.5, 41.5, 53.5],
    1e-13,
  );
  assertClose(estimatesOf(ols(rows, { outcome: "y", regressors: "urban" })), [17.5, 74], 1e-13);
});

test("dated series are cut to their shared span; other gaps are named, or dropped on request", () => {
  const dated = [
    createSeries(data.investment, { name: "investment", start: "1959Q2" }),
    createSeries([null, ...data.gdp.slice(5, 100)], { name: "gdp", start: "1960Q2" }),
  ];
  expect(fit({}, dated).residuals.calendar.start).toBe("1960Q3");
  assertClose(
    estimatesOf(fit({}, dated)),
    regress([ones(95), data.gdp.slice(5, 100)], data.investment.slice(5, 100)).coefficients,
    1e-12,
  );
  const holed = { ...data, rate: data.rate.with(6, null) };
  assertFails(() => fit({}, holed), "missing-value", /"rate" has no value in row 7/);
  assertFails(() => fit({ covariance: "hac" }, holed), "missing-value");
  const dropped = fit({ missing: "drop" }, holed);
  expect(dropped.coefficients).toEqual(
    fit({}, Object.fromEntries(Object.entries(data).map(([name, values]) => [name, values.toSpliced(6, 1)])))
      .coefficients,
  );
  expect([dropped.residuals.values[6], dropped.warnings[0]]).toEqual([
    Number.NaN,
    "Left out for missing values: 1 row.",
  ]);
  const skipping = range(20).map((t) => ({
    date: `${2000 + t + Number(t > 9)}`,
    investment: data.investment[t],
    gdp: data.gdp[t],
  }));
  assertFails(() => fit({ covariance: "hac" }, skipping), "missing-value", /2010/);
});

test("an exact fit has zero errors, a warning and no NaN", () => {
  const result = ols({ y: [1, 3, 5, 7, 9], x: [0, 1, 2, 3, 4] }, { outcome: "y", covariance: "hac" });
  assertClose(estimatesOf(result), [1, 2], 1e-14);
  expect(result).toMatchObject({ rSquared: 1, tests: {}, warnings: [expect.stringContaining("exactly")] });
  expect(JSON.stringify(result, (_, value) => (Number.isNaN(value) ? "NaN" : value))).not.toContain("NaN");
});

test("bad input is refused by name", () => {
  assertFails(
    () => fit({}, { ...data, both: minus(data.gdp, data.rate, 0.1) }),
    "collinear",
    /"both" is a linear combination of "gdp", "rate"\./,
  );
  assertFails(() => fit({}, { ...data, flat: ones(202) }), "constant-series", /"flat"/);
  assertFails(() => fit({}, { investment: [1, 2, 4], a: [1, 0, 0], b: [3, 1, 2] }), "too-few-rows", /at least 4/);
  assertFails(() => fit({ regressors: ["gpd"] }), "unknown-series", /Did you mean "gdp"/);
  assertFails(() => fit({ regressors: ["investment"] }), "invalid-option", /twice/);
  assertFails(
    () => fit({ covariance: "hc3" }, { ...data, blip: range(202).map((t) => Number(t === 9)) }),
    "singular",
    /row 10/,
  );
  assertFails(() => fit({ covariance: "hc0", kernel: "parzen" }), "invalid-option", /HAC/);
  assertFails(() => fit({ covariance: "cluster" }), "missing-option");
  assertFails(() => fit({}, { ...data, gdp: data.gdp.map(String) }), "invalid-number", /as text/);
  assertFails(() => fit({}, { ...data, gdp: data.gdp.map((value) => value * 1e200) }), "overflow");
});
