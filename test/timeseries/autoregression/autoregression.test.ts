import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  archTest,
  autoregression,
  createSeries,
  forecast,
  getSeries,
  impulseResponse,
  periods,
} from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, dot, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import {
  ascending,
  centered,
  errorsOf,
  estimatesOf,
  minus,
  multipliersDrawn,
  ones,
  positionsDrawn,
  product,
  regress,
  rootDiagonal,
} from "../../support/regression.ts";
import { localPanel, localReference } from "../../support/shared.ts";

const macro = await localPanel("../../data/us-macrodata.csv");
const inflation = getSeries(macro, "infl");
const peer = localReference("regression").autoregression;

const designOf = (y, lags, constant) => [
  ...(constant ? [ones(y.length - lags)] : []),
  ...range(lags).map((j) => y.slice(lags - 1 - j, -1 - j)),
];
const slowFit = (y, lags, constant = true) => regress(designOf(y, lags, constant), y.slice(lags));

function responsesOf(slopes, horizon) {
  const path = [1];
  for (let h = 1; h <= horizon; h++) path.push(sum(slopes.map((slope, j) => slope * (path[h - 1 - j] ?? 0))));
  return path;
}

/** Each draw's fits from every stretch of the data that it could have started at. */
function slowDraws(y, { lags, constant, scheme, weights }, draws, seed) {
  const x = designOf(y, lags, constant);
  const { coefficients, fitted, residuals } = regress(x, y.slice(lags));
  const n = residuals.length;
  if (scheme === "pairs")
    return positionsDrawn(n, draws, seed).map((rows) => [
      regress(
        x.map((v) => rows.map((t) => v[t])),
        rows.map((t) => y[lags + t]),
      ),
    ]);
  const errors =
    scheme === "iid"
      ? positionsDrawn(n, draws, seed).map((rows) => rows.map((t) => centered(residuals)[t]))
      : multipliersDrawn(n, draws, seed, weights).map((v) => product(residuals, v));
  if (scheme === "fixed-wild") return errors.map((e) => [regress(x, minus(fitted, e, -1))]);
  return errors.map((e) =>
    range(n + 1).map((start) => {
      const path = y.slice(start, start + lags);
      for (const shock of e)
        path.push(shock + dot(coefficients, [...(constant ? [1] : []), ...range(lags).map((j) => path.at(-1 - j))]));
      return slowFit(path, lags, constant);
    }),
  );
}

const nearest = (candidates, distance) =>
  candidates.reduce((best, other) => (distance(other) < distance(best) ? other : best));

test("the fit, its HC0 covariance, roots, forecasts and chosen orders match statsmodels", () => {
  const found = autoregression(inflation, { lags: 4, draws: 0 });
  expect(found.coefficients.map(({ name }) => name)).toEqual(["constant", "lag1", "lag2", "lag3", "lag4"]);
  assertClose(estimatesOf(found), peer.coefficients, 1e-12);
  assertClose(found.covariance, peer.hc0, 1e-12);
  assertClose(errorsOf(found), rootDiagonal(peer.hc0), 1e-12);
  assertClose(found.largestRoot, peer.largestRoot, 1e-12);
  const { estimates, standardErrors } = forecast(found, { horizon: 5 });
  assertClose(estimates.series[0].values, peer.forecasts, 1e-12);
  assertClose(
    standardErrors.series[0].values[4],
    found.residualStandardError * Math.hypot(...responsesOf(peer.coefficients.slice(1), 4)),
    1e-12,
  );
  expect([periods(found.residuals)[0], periods(estimates.series[0])[0]]).toEqual(["1960Q1", "2009Q4"]);
  for (const [name, orders] of Object.entries(peer.orders))
    expect(["aic", "bic", "hq"].map((lags) => autoregression(getSeries(macro, name), { lags, draws: 0 }).lags)).toEqual(
      orders,
    );
});

describe.each([
  { scheme: "recursive-wild", weights: "normal", lags: 3, constant: true },
  { scheme: "recursive-wild", weights: "rademacher", lags: 1, constant: false },
  { scheme: "fixed-wild", weights: "mammen", lags: 2, constant: true },
  { scheme: "pairs", lags: 2, constant: true },
  { scheme: "iid", lags: 2, constant: true },
  { scheme: "iid", lags: 4, constant: false },
])("$scheme with $lags lags", (options) => {
  const y = Array.from(inflation.values.subarray(50, 95));
  const first = Number(options.constant);
  const found = autoregression(y, { ...options, draws: 39, seed: 2, level: 0.9 });
  const refits = slowDraws(y, options, 39, 2).map((fits, i) =>
    nearest(fits, ({ coefficients }) => Math.hypot(...coefficients.map((value, j) => value - found.replicates[j][i]))),
  );
  const sample = slowFit(y, options.lags, options.constant);

  /** The symmetric percentile-t interval of a function of the coefficients, with numerical derivatives. */
  function slowInterval(f) {
    const errorOf = (fit) => {
      const moved = (j, step) => f(fit.coefficients.map((value, k) => value + (k === j ? step : 0)));
      const gradient = fit.coefficients.map((_, j) => (moved(j, 1e-6) - moved(j, -1e-6)) / 2e-6);
      return Math.sqrt(dot(gradient, apply(options.scheme === "iid" ? fit.classical : fit.robust, gradient)));
    };
    const margin =
      errorOf(sample) *
      ascending(refits.map((fit) => Math.abs(f(fit.coefficients) - f(sample.coefficients)) / errorOf(fit)))[35];
    return [f(sample.coefficients) - margin, f(sample.coefficients) + margin];
  }

  test("each draw equals building the series and fitting it", () => {
    found.replicates.forEach(
      (draws, j) =>
        void assertClose(
          draws,
          refits.map(({ coefficients }) => coefficients[j]),
          1e-10,
        ),
    );
  });

  test("coefficients, their sum and the responses have percentile-t intervals", () => {
    found.coefficients.forEach(
      ({ interval }, j) =>
        void assertClose(
          interval,
          slowInterval((b) => b[j]),
          1e-7,
        ),
    );
    assertClose(
      found.persistence.interval,
      slowInterval((b) => sum(b.slice(first))),
      1e-7,
    );
    const [{ estimates, lower, upper }] = impulseResponse(found, { horizon: 6 }).responses;
    assertClose(estimates, responsesOf(sample.coefficients.slice(first), 6), 1e-11);
    for (const h of [1, 3, 6])
      assertClose(
        [lower[h], upper[h]],
        slowInterval((b) => responsesOf(b.slice(first), h)[h]),
        1e-6,
      );
  });
});

test("the ARCH statistic matches statsmodels, and each draw refits the autoregression", () => {
  const { statistic, asymptoticPValue } = archTest(inflation, { lags: 4, archLags: 3, draws: 0 });
  assertClose([statistic, asymptoticPValue], peer.arch, 1e-11);
  const y = Array.from(inflation.values.subarray(0, 60));
  const found = archTest(y, { lags: 1, archLags: 2, draws: 9, seed: 1 });
  const slowStatistic = ({ residuals }) => {
    const squares = product(residuals, residuals);
    const [left, all] = [slowFit(squares, 2).residuals, centered(squares.slice(2))];
    return all.length * (1 - dot(left, left) / dot(all, all));
  };
  const draws = slowDraws(y, { lags: 1, constant: true, scheme: "iid" }, 9, 1).map((fits, i) =>
    nearest(fits.map(slowStatistic), (value) => Math.abs(value - found.replicates[i])),
  );
  assertClose(found.replicates, draws, 1e-10);
  expect(found.pValue).toBe((1 + draws.filter((draw) => draw >= found.statistic).length) / 10);
});

test("the fixed design's draws have the HC0 covariance", () => {
  const found = autoregression(inflation, { lags: 2, scheme: "fixed-wild", draws: 20_000, seed: 1 });
  for (const { standardError, bootstrapStandardError } of found.coefficients)
    assertClose(bootstrapStandardError, standardError, 4.5 / Math.sqrt(40_000));
});

test("units and offsets leave the slopes' intervals as they are", () => {
  const run = (y, scheme) =>
    autoregression(y, { lags: 2, scheme, draws: 39, seed: 1 })
      .coefficients.slice(1)
      .map(({ interval }) => interval);
  const property = fc.property(
    fc.integer({ min: -60, max: 60 }),
    fc.constantFrom("recursive-wild", "fixed-wild", "pairs", "iid"),
    (power, scheme) => {
      assertClose(
        run(
          inflation.values.map((value) => (value + 1e7) * 10 ** power),
          scheme,
        ),
        run(inflation, scheme),
        1e-7,
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("explosive draws are kept, even where the lags are all but collinear", () => {
  const y = [0];
  for (const shock of generator(1).vector(300)) y.push(1.06 * y.at(-1) + shock);
  const found = autoregression(y, { lags: 3, draws: 99, seed: 1 });
  expect(found).toMatchObject({ failedDraws: 0, warnings: [expect.stringContaining("1.060")] });
  expect(found.coefficients[2].bootstrapStandardError / found.coefficients[2].standardError).toBeGreaterThan(0.5);
  expect(found.coefficients[2].bootstrapStandardError / found.coefficients[2].standardError).toBeLessThan(2);
});

test("singular pairs are drawn again and counted", () => {
  const found = autoregression([0, 0, 0, 1, 0, 0, 0, 0, 0, 2], { lags: 1, scheme: "pairs", draws: 999, seed: 1 });
  // One row of nine has a lag that is not zero.
  const chance = (8 / 9) ** 9;
  assertClose(found.failedDraws / 999, chance / (1 - chance), (4.5 * Math.sqrt(chance / 999)) / (1 - chance), 1);
});

test("no lags is a mean; gaps, short, constant and exactly predictable series are refused", () => {
  const noise = generator(2).vector(50);
  assertClose(estimatesOf(autoregression(noise, { lags: 0 })), sum(noise) / 50, 1e-13);
  expect(impulseResponse(autoregression(noise, { lags: 0 }), { horizon: 2 }).responses[0].upper).toEqual([1, 0, 0]);
  expect(autoregression(createSeries([null, ...noise, null], { start: "2000" }), { lags: 1 }).data.calendar.start).toBe(
    "2001",
  );
  assertFails(
    () => autoregression(createSeries(noise.with(3, null), { name: "cpi", start: "2000-01" })),
    "missing-value",
    /"cpi".*2000-04/,
  );
  assertFails(() => autoregression(noise.slice(0, 10), { lags: 4 }), "too-few-rows", /at least 11/);
  assertFails(() => autoregression(ones(30)), "constant-series");
  assertFails(() => autoregression(range(30), { lags: 1 }), "collinear");
  assertFails(
    () =>
      archTest(
        range(30).map((t) => t % 2),
        { lags: 0 },
      ),
    "constant-series",
    /squared residuals/,
  );
  assertFails(() => autoregression({ a: noise, b: noise }), "shape-mismatch");
  assertFails(() => autoregression(noise, { sceme: "iid" }), "unknown-option", /"scheme"/);
  assertFails(() => autoregression(noise, { lags: 9, draws: 10_000_000 }), "too-large");
});
