// Situations that users of similar packages report, and that the tests of single methods do not already meet.
import { expect, test } from "vitest";
import { usEconomy, usMacro } from "../../bindings/datasets/index.ts";
import * as econ from "../../bindings/index.ts";
import { readPanel } from "../../bindings/io/index.ts";
import { plot, save, tidy } from "../../bindings/report/index.ts";
import { assertClose } from "../support/assert.ts";
import { range, sum } from "../support/matrix.ts";

test("a panel of hundreds of series converges", () => {
  const { data, factors } = econ.simulateFactorPanel({ periods: 120, series: 500, factors: 2, seed: 1 });
  const fit = econ.dynamicFactorModel(data, { factors: 2 });
  expect([fit.converged, econ.scoreFactors(fit.factors, factors).traceRatio > 0.85, fit.standardErrors]).toEqual([
    true,
    true,
    undefined,
  ]);
});

test("a revision of all history is booked as revisions, and a saved fit is little more than its data", () => {
  const data = usEconomy();
  const fit = econ.nowcast(data, { factors: 1 });
  const revised = data.series.map((series) =>
    series.name === "PAYEMS"
      ? { ...series, values: series.values.map((value, t) => value * (1 + 1e-3 * Math.sin(t))) }
      : series,
  );
  const { releases, revisions, reestimation } = econ.news(fit, revised);
  assertClose([releases, reestimation, revisions], [0, 0, econ.update(fit, revised).estimate - fit.estimate], 1e-9);
  expect(save(fit).length).toBeLessThan(16 * sum(data.series.map(({ values }) => values.length)));
});

test("a date that the file lacks is a missing value to the filter", async () => {
  const options = { system: { design: 1, observationCovariance: 1, transition: 0.5, stateCovariance: 1 } };
  const panel = await readPanel("date,y\n2020-01-31,1\n2020-02-29,3\n2020-04-30,2\n2020-05-31,5");
  expect(econ.stateSpaceLogLikelihood(panel, options)).toBe(econ.stateSpaceLogLikelihood([1, 3, null, 2, 5], options));
});

test("totals with period-end dates are met over a leap year's days", async () => {
  const totals = await readPanel("date,y\n2020-01-31,31\n2020-02-29,58\n2020-03-31,93");
  const { values } = econ.disaggregate(totals, { frequency: "daily" }).series;
  assertClose(
    [values.length, sum(values.slice(0, 31)), sum(values.slice(31, 60)), sum(values.slice(60))],
    [91, 31, 58, 93],
    1e-12,
  );
});

test("plots and decompositions read the one result, under its identification", () => {
  const fit = econ.vectorAutoregression(econ.selectSeries(usMacro(), ["infl", "unemp"]), { lags: 2 });
  const responses = econ.impulseResponse(fit, { identification: "long-run", horizon: 3, draws: 99 });
  expect(plot(responses)).toBe(plot(responses));
  const impacts = tidy(responses)
    .filter(({ horizon, series }) => horizon === 0 && series === "infl")
    .map(({ estimate }) => estimate ** 2);
  const shares = tidy(responses, { table: "variance-shares" }).filter(
    ({ horizon, series }) => horizon === 0 && series === "infl",
  );
  assertClose(
    shares.map(({ estimate }) => estimate),
    range(2).map((k) => impacts[k] / sum(impacts)),
    1e-12,
  );
});
