import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createSeries, getSeries, ols, waldTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, dot, invert, outer, range, sum, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { errorsOf, estimatesOf, minus, multipliersDrawn, ones, product, regress } from "../../support/regression.ts";
import { localPanel, localReference } from "../../support/shared.ts";

const macro = await localPanel("../../data/us-macrodata.csv");
const column = (name) => Array.from(getSeries(macro, name).values);
const growth = (name) => range(202).map((t) => 400 * (Math.log(column(name)[t + 1]) - Math.log(column(name)[t])));
const data = { investment: growth("realinv"), gdp: growth("realgdp"), rate: column("realint").slice(0, -1) };
const fit = (options = {}, table = data) => ols(table, { outcome: "investment", ...options });
const { sandwich } = localReference("ols");
const statsmodels = localReference("regression").ols;

describe("against R's sandwich", () => {
  test("the fit", () => {
    const found = fit();
    assertClose(estimatesOf(found), sandwich.coefficients, 1e-13);
    for (const [ours, theirs] of [
      ["residualStandardError", "sigma"],
      ["rSquared"],
      ["logLikelihood"],
      ["observations", "nobs"],
    ])
      assertClose(found[ours], sandwich[theirs ?? ours], 1e-13);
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

test("intervals, clusters, Wald tests and residual tests match statsmodels", () => {
  const found = fit();
  assertClose(
    found.coefficients.map(({ interval }) => interval),
    statsmodels.intervals,
    1e-9,
  );
  found.coefficients.forEach(({ pValue }, j) => void assertClose(pValue, statsmodels.pValues[j], 1e-10));
  assertClose(
    [found.adjustedRSquared, found.durbinWatson],
    [statsmodels.adjustedRSquared, statsmodels.durbinWatson],
    1e-12,
  );
  for (const [name, { statistic, pValue }] of Object.entries(found.tests))
    assertClose([statistic, pValue], statsmodels[name], 1e-10);
  expect(Object.keys(found.tests).length).toBe(4);
  const origin = fit({ constant: false });
  assertClose([origin.rSquared, origin.adjustedRSquared], statsmodels.throughOrigin, 1e-12);
  const clustered = fit({ cluster: "group" }, { ...data, group: range(202).map((t) => `g${Math.floor(t / 9)}`) });
  assertClose(clustered.covariance, statsmodels.cluster, 1e-12);
  assertClose(
    clustered.coefficients.map(({ interval }) => interval),
    statsmodels.clusterIntervals,
    1e-9,
  );
  const { statistic, pValue } = waldTest(fit({ covariance: "hc3" }), {
    restrictions: ["gdp + 2 * rate = 3", "constant = -9"],
  });
  assertClose([statistic, pValue], statsmodels.wald, 1e-10);
});

test.each([
  ["Longley", 12],
  ["Filip", 7],
])("NIST's %s has %i correct digits", (name, digits) => {
  const { x, y, coefficients, standardErrors, residualSd } = localReference("nist").cases.find(({ input }) =>
    input.includes(name),
  );
  const found = ols(
    x.map((row, t) => [y[t], ...(name === "Filip" ? range(10).map((power) => row[0] ** (power + 1)) : row)]),
    { outcome: "y1" },
  );
  const certified = [...coefficients, ...standardErrors, residualSd];
  [...estimatesOf(found), ...errorsOf(found), found.residualStandardError].forEach(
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

describe("the wild cluster bootstrap", () => {
  const random = generator(3);
  const group = range(60).map((t) => Math.floor(t ** 0.7));
  const groups = Math.max(...group) + 1;
  const [a, b, noise] = random.matrix(3, 60);
  const y = noise.map((value, t) => 0.3 * a[t] + value * (1 + Math.abs(a[t])) + Math.sin(group[t]));
  const x = [ones(60), a, b];

  /** Refits every draw, made from the least-squares fit under the null. */
  function slowPValue(r, values, weights, numbers) {
    const count = Math.max(...numbers) + 1;
    const wald = (outcome) => {
      const { coefficients, influence, residuals } = regress(x, outcome);
      const totals = times(r, influence).map((row) =>
        range(count).map((g) => sum(row.map((value, t) => (numbers[t] === g ? value * residuals[t] : 0)))),
      );
      const gaps = minus(apply(r, coefficients), values);
      return dot(gaps, apply(invert(outer(totals, totals)).inverse, gaps));
    };
    const free = regress(x, y);
    const directions = times(r, free.influence);
    const restricted = minus(
      free.fitted,
      apply(
        transpose(directions),
        apply(invert(outer(directions, directions)).inverse, minus(apply(r, free.coefficients), values)),
      ),
    );
    const draws = multipliersDrawn(count, 199, 5, weights).map((v) =>
      wald(restricted.map((fitted, t) => fitted + v[numbers[t]] * (y[t] - fitted))),
    );
    return (1 + draws.filter((draw) => draw >= wald(y)).length) / 200;
  }

  test.each([
    ["rademacher", "group"],
    ["webb", "group"],
    ["mammen", undefined],
  ])("with %s weights and clusters %s, equals refitting", (weights, cluster) => {
    const numbers = cluster ? group : range(60);
    const found = ols(
      { y, a, b, group },
      {
        outcome: "y",
        regressors: ["a", "b"],
        cluster,
        weights,
        restrictions: ["a - b = 0.1", "constant"],
        draws: 199,
        seed: 5,
        level: 0.9,
      },
    );
    expect(found.wald.pValue).toBe(
      slowPValue(
        [
          [0, 1, -1],
          [1, 0, 0],
        ],
        [0.1, 0],
        weights,
        numbers,
      ),
    );
    const at = (value) => slowPValue([[0, 1, 0]], [value], weights, numbers);
    const {
      pValue,
      interval: [lower, upper],
    } = found.coefficients[1];
    expect(pValue).toBe(at(0));
    expect([lower - 1e-5, lower + 1e-5, upper - 1e-5, upper + 1e-5].map((value) => at(value) > 0.1)).toEqual([
      false,
      true,
      true,
      false,
    ]);
    expect(found.degreesOfFreedom).toBe(cluster ? groups - 1 : 57);
  });

  test("signs on four clusters can reject nothing, so the default is Webb's weights", () => {
    const run = (weights) =>
      ols({ y, a, four: range(60).map((t) => t % 4) }, { outcome: "y", cluster: "four", draws: 999, seed: 1, weights });
    expect(run("rademacher").coefficients[1].interval).toEqual([-Infinity, Infinity]);
    expect(run().weights).toBe("webb");
    expect(run().coefficients[1].interval.every(Number.isFinite)).toBe(true);
  });
});

test("rows may have text and fields that are not used; text becomes dummies", () => {
  const rows = range(12).map((t) => ({
    note: {},
    date: "2020-01-01",
    region: ["north", "south", "east"][t % 3],
    urban: t > 7,
    y: t * t,
  }));
  const found = ols(rows, { outcome: "y", regressors: "region" });
  expect(found.coefficients.map(({ name }) => name)).toEqual(["constant", "region=south", "region=east"]);
  assertClose(estimatesOf(found), [31.5, 10, 22], 1e-13);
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
  assertFails(() => fit({ missing: "drop", covariance: "hac" }, holed), "missing-value");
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
  const found = ols({ y: [1, 3, 5, 7, 9], x: [0, 1, 2, 3, 4] }, { outcome: "y", covariance: "hac" });
  assertClose(estimatesOf(found), [1, 2], 1e-14);
  expect(found).toMatchObject({ rSquared: 1, tests: {}, warnings: [expect.stringContaining("exactly")] });
  expect(JSON.stringify(found, (_, value) => (Number.isNaN(value) ? "NaN" : value))).not.toContain("NaN");
});

test("restrictions are read with any names, and on both sides", () => {
  const odd = ols({ y: data.investment, "S&P 500": data.gdp, "a-b": data.rate }, { outcome: "y" });
  const statistic = (model, restrictions) => waldTest(model, { restrictions }).statistic;
  assertClose(statistic(odd, "-1.5e0 S&P 500 + 2 = a-b - 4"), statistic(fit(), "1.5*gdp+rate=6"), 1e-12);
  assertClose(statistic(fit(), "rate"), fit().coefficients[2].statistic ** 2, 1e-12);
  assertFails(() => statistic(fit(), "gpd = 1"), "invalid-option", /Did you mean "gdp"/);
  for (const text of ["gdp = 1 = 2", "gdp +", "", "gdp * rate", "2 *"])
    assertFails(() => statistic(fit(), [text]), "invalid-option", /Cannot read/);
  assertFails(() => statistic(fit(), ["gdp = 1", "2 gdp = 3"]), "invalid-option", /contradicts/);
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
