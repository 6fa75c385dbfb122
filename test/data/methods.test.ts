// What each family of methods does with trading days, with undated changes, and with a series named like one of its terms.
import { tableFromArrays } from "@uwdata/flechette";
import { describe, expect, test } from "vitest";
import {
  aggregate,
  autoregression,
  backtest,
  bsts,
  cointegratingRegression,
  createSeries,
  disaggregate,
  dynamicFactorModel,
  estimateFactors,
  forecast,
  kalmanFilter,
  news,
  periods,
  slice,
  structuralModel,
  transform,
  update,
  vectorAutoregression,
} from "../../bindings/index.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import {
  commonDates,
  commonPrices,
  datesBetween,
  london,
  newYork,
  newYorkPrices,
  pricesOn,
  seriesOf,
} from "../support/markets.ts";

const DIFFERENCE = { transformation: "difference" };
const NEXT_WEEK = datesBetween("2021-08-02", "2021-08-06");
const forecastDays = (fit) => periods(forecast(fit, { horizon: 5 }).estimates.series[0]);
const estimatesOf = ({ coefficients }) => coefficients.map(({ estimate }) => estimate);

describe("trading days", () => {
  test("an exogenous series is matched by date", () => {
    const options = { lags: 1, draws: 0, exogenous: "london" };
    expect(estimatesOf(autoregression([newYork, london], options))).toEqual(
      estimatesOf(autoregression(commonPrices, options)),
    );
    const fit = structuralModel(newYork, { regressors: london });
    expect(fit.logLikelihood).toBe(
      structuralModel(commonPrices.newYork, { regressors: { london: commonPrices.london } }).logLikelihood,
    );
  });

  test("factors without gaps are taken on the common days", () => {
    expect(periods(estimateFactors([newYork, london], { factors: 1 }).factors.series[0])).toEqual(commonDates);
  });

  test("the Kalman filter takes no step on a weekend", () => {
    const system = { design: [[1]], transition: [[0.9]], observationCovariance: [[1]], stateCovariance: [[1]] };
    const fit = kalmanFilter(newYork, { system });
    expect(fit.logLikelihood).toBe(kalmanFilter([...newYorkPrices.values()], { system }).logLikelihood);
    expect(forecastDays(fit)).toEqual(NEXT_WEEK);
  });

  test("news adds up across a holiday that the earlier vintage did not know", () => {
    const sum = seriesOf(
      "sum",
      new Map(commonDates.map((date, t) => [date, commonPrices.london[t] + commonPrices.newYork[t] + (t % 3)])),
    );
    const returns = transform([newYork, london, sum], DIFFERENCE);
    const model = dynamicFactorModel(slice(returns, { to: "2021-05-27" }), { factors: 1, maxIterations: 5 });
    const later = [
      slice(returns.series[0], { to: "2021-06-01" }),
      ...slice(returns, { to: "2021-06-02" }).series.slice(1),
    ];
    const { previous, releases, revisions, updated, byRelease } = news(model, later, {
      target: "newYork",
      period: "2021-06-02",
    });
    expect([...new Set(byRelease.map(({ period }) => period))].sort()).toEqual([
      "2021-05-28",
      "2021-06-01",
      "2021-06-02",
    ]);
    assertClose([revisions, previous + releases], [0, updated], 1e-9);
    expect(forecastDays(update(model, returns))).toEqual(NEXT_WEEK);
  });

  test("a backtest has an origin on each common day", () => {
    const options = { target: "newYork", models: ["ar"], from: "2021-07" };
    const [dated, undated] = [
      backtest([newYork, london], options),
      backtest(commonPrices, { ...options, from: commonDates.indexOf("2021-07-01") + 1 }),
    ];
    expect(dated.scores[0].errors.values).toEqual(undated.scores[0].errors.values);
  });

  test("bsts takes a target whose market closes when a predictor's does not", () => {
    const fit = bsts([newYork, london], { target: "newYork", chains: 1, draws: 8, burnIn: 4, seed: 1 });
    expect(fit.period).toBe("2021-08-02");
  });

  test("indicators of two markets cover a year that begins with a holiday", () => {
    const target = createSeries([1900, 2050, 2400, 2100, 1950, 2300, 2200], { start: "2021-01" });
    const { series } = disaggregate(target, { indicators: [newYork, london] });
    expect(periods(series)).toEqual(commonDates);
    assertClose(aggregate(series, { frequency: "monthly", conversion: "sum" }).values, target.values, 1e-10);
  });

  test("a week without a trading day cannot be spread", () => {
    const holidays = datesBetween("2021-02-08", "2021-02-12");
    const indicators = seriesOf("x", pricesOn(datesBetween("2021-01-04", "2021-03-31", { holidays }), 5));
    const weeks = createSeries([5, 6, 4, 7, 5, 1, 6, 8], { start: "2021-01-10", frequency: "weekly" });
    assertFails(() => disaggregate(weeks, { indicators }), "shape-mismatch", /2021-02-14, which has no trading day/);
  });
});

test("undated changes lose their first row, and exogenous series lose it with them", () => {
  const changed = transform(commonPrices, DIFFERENCE);
  const trimmed = Object.fromEntries(changed.series.map(({ name, values }) => [name, values.slice(1)]));
  const options = { lags: 1, draws: 0, exogenous: "london" };
  expect(estimatesOf(autoregression(changed, options))).toEqual(estimatesOf(autoregression(trimmed, options)));
  expect(estimateFactors(changed, { factors: 1 }).loadings).toEqual(estimateFactors(trimmed, { factors: 1 }).loadings);
});

test("a model's constant yields its name to a series", () => {
  const data = { y: commonPrices.newYork, constant: commonPrices.london };
  expect(vectorAutoregression(data, { lags: 1 }).termNames).toEqual(["(constant)"]);
  expect(estimatesOf(cointegratingRegression(data))).toEqual(estimatesOf(cointegratingRegression(commonPrices)));
});

test("what was assumed about a table is among a model's warnings", () => {
  const table = tableFromArrays({ ...commonPrices, source: commonDates.map(() => "exchange") });
  for (const fit of [vectorAutoregression(table, { lags: 1 }), estimateFactors(table, { factors: 1 })])
    expect(fit.warnings).toContain('Left out as text: "source".');
});
