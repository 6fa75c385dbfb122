import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { autoregression, createSeries, forecast, getSeries, periods } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { errorsOf, estimatesOf, ones, rootDiagonal } from "../../support/regression.ts";
import { bothBootstraps, inflation, macro, peer, responsesOf, SCHEMES, slowFit } from "./slow-autoregression.ts";

test("the fit, its HC0 covariance, roots, forecasts and chosen orders match statsmodels", () => {
  const fit = autoregression(inflation, { lags: 4, draws: 0 });
  expect(fit.coefficients.map(({ name }) => name)).toEqual(["constant", "lag1", "lag2", "lag3", "lag4"]);
  assertClose(estimatesOf(fit), peer.coefficients, 1e-12);
  assertClose(fit.covariance, peer.hc0, 1e-12);
  assertClose(errorsOf(fit), rootDiagonal(peer.hc0), 1e-12);
  assertClose(fit.largestRoot, peer.largestRoot, 1e-12);
  const { estimates, standardErrors } = forecast(fit, { horizon: 5 });
  assertClose(estimates.series[0].values, peer.forecasts, 1e-12);
  assertClose(
    standardErrors.series[0].values[4],
    fit.residualStandardError * Math.hypot(...responsesOf(peer.coefficients.slice(1), 4)),
    1e-12,
  );
  expect([periods(fit.residuals)[0], periods(estimates.series[0])[0]]).toEqual(["1960Q1", "2009Q4"]);
  for (const [name, orders] of Object.entries(peer.orders))
    expect(["aic", "bic", "hq"].map((lags) => autoregression(getSeries(macro, name), { lags, draws: 0 }).lags)).toEqual(
      orders,
    );
});

test.each(["aic", "bic"])("with no constant, %s is that of slow fits on one sample, from one lag up", (criterion) => {
  for (const y of [Array.from(inflation.values), generator(3).vector(80)]) {
    const n = y.length - 6;
    const criteria = range(6).map((j) => {
      const { residuals } = slowFit(y.slice(5 - j), j + 1, false);
      return Math.log(dot(residuals, residuals) / n) + ((j + 1) * (criterion === "aic" ? 2 : Math.log(n))) / n;
    });
    const fit = autoregression(y, { lags: criterion, maxLags: 6, constant: false, draws: 0 });
    expect(fit.lags).toBe(1 + criteria.indexOf(Math.min(...criteria)));
  }
});

describe.each(SCHEMES)("$scheme with $lags lags", (options) => {
  const { fit, refits, slowInterval } = bothBootstraps(options);
  const first = Number(options.constant);

  test("each draw equals building the series and fitting it", () => {
    fit.replicates.forEach(
      (draws, j) =>
        void assertClose(
          draws,
          refits.map(({ coefficients }) => coefficients[j]),
          1e-10,
        ),
    );
  });

  test("the coefficients and their sum have percentile-t intervals", () => {
    fit.coefficients.forEach(
      ({ interval }, j) =>
        void assertClose(
          interval,
          slowInterval((b) => b[j]),
          1e-7,
        ),
    );
    assertClose(
      fit.persistence.interval,
      slowInterval((b) => sum(b.slice(first, first + options.lags))),
      1e-7,
    );
  });
});

test("the fixed design's draws have the HC0 covariance", () => {
  const fit = autoregression(inflation, { lags: 2, scheme: "fixed-wild", draws: 20_000, seed: 1 });
  for (const { standardError, bootstrapStandardError } of fit.coefficients)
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
  const fit = autoregression(y, { lags: 3, draws: 99, seed: 1 });
  expect(fit).toMatchObject({ failedDraws: 0, warnings: [expect.stringContaining("1.060")] });
  expect(fit.coefficients[2].bootstrapStandardError / fit.coefficients[2].standardError).toBeGreaterThan(0.5);
  expect(fit.coefficients[2].bootstrapStandardError / fit.coefficients[2].standardError).toBeLessThan(2);
});

test("forecasts that overflow are refused, and shorter ones follow the recursion", () => {
  const y = [1];
  for (const shock of generator(1).vector(30)) y.push(1.5 * y.at(-1) + shock);
  const fit = autoregression(y, { lags: 1, constant: false, draws: 0 });
  assertFails(() => forecast(fit, { horizon: 2000 }), "overflow", /shorter horizon/);
  const { values } = forecast(fit, { horizon: 200 }).estimates.series[0];
  assertClose(values[199], y.at(-1) * fit.coefficients[0].estimate ** 200, 1e-12);
});

test("singular pairs are drawn again and counted", () => {
  const fit = autoregression([0, 0, 0, 1, 0, 0, 0, 0, 0, 2], { lags: 1, scheme: "pairs", draws: 999, seed: 1 });
  // Only one of the nine rows has a lag that is not zero, and a draw is singular if it lacks that row.
  const chance = (8 / 9) ** 9;
  assertClose(fit.failedDraws / 999, chance / (1 - chance), (4.5 * Math.sqrt(chance / 999)) / (1 - chance), 1);
});

test("no lags is a mean; gaps, short, constant and exactly predictable series are refused", () => {
  const noise = generator(2).vector(50);
  assertClose(estimatesOf(autoregression(noise, { lags: 0 })), sum(noise) / 50, 1e-13);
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
  assertFails(() => autoregression({ a: noise, b: noise }), "shape-mismatch");
  assertFails(() => autoregression(noise, { sceme: "iid" }), "unknown-option", /"scheme"/);
  assertFails(() => autoregression(noise, { lags: 9, draws: 10_000_000 }), "too-large");
});
