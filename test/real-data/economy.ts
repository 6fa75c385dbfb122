// The shipped US data, cut off before the pandemic and after it, and the plain statistics that the checks use.
import { expect } from "vitest";
import { treasuryYields, usEconomy } from "../../bindings/datasets/index.ts";
import * as econ from "../../bindings/index.ts";
import { dot, sum } from "../support/matrix.ts";

const QUARTERLY = ["GDPC1", "ULCNFB"];

export function economyTo(year) {
  const raw = econ.slice(usEconomy(), { from: "1993", to: year });
  const growth = econ.slice(econ.transform(usEconomy()), { from: "1993", to: year });
  const pick = (panel) => (names) => econ.selectSeries(panel, names.split(" "));
  const monthlyNames = raw.series.map(({ name }) => name).filter((name) => !QUARTERLY.includes(name));
  const plain = ({ name, values, calendar }, change = (value) => value) =>
    econ.createSeries(values.map(change), { name, start: calendar.start });
  const level = (name) => plain(econ.getSeries(raw, name));
  const byQuarter = (name) =>
    QUARTERLY.includes(name) ? level(name) : econ.aggregate(level(name), { frequency: "quarterly" });
  const logs = (names) => names.split(" ").map((name) => plain(byQuarter(name), (value) => 100 * Math.log(value)));
  return {
    year,
    /** As downloaded, with their transformations pending. */
    raw,
    monthly: econ.selectSeries(raw, monthlyNames),
    rawOf: pick(raw),
    level,
    byQuarter,
    logs,
    growthOf: (name) => econ.getSeries(growth, name),
    growths: pick(growth),
    quarterlyGrowths: (names) =>
      econ.slice(econ.transform(logs(names), { transformation: "difference" }), { from: "1993Q2" }),
    yields: (names) => pick(econ.slice(treasuryYields(), { from: "1970", to: year }))(names),
    /** The data with the last quarter's GDP held back. */
    beforeGdp: raw.series.map((one) => (QUARTERLY.includes(one.name) ? econ.slice(one, { to: `${year}Q3` }) : one)),
  };
}

export const mean = (values) => sum(Array.from(values)) / values.length;
export const byPeriod = (series) => new Map(econ.periods(series).map((period, t) => [period, series.values[t]]));
export const valueAt = (series, period) => byPeriod(series).get(period);
export const estimateOf = ({ coefficients }, name) => coefficients.find((one) => one.name === name).estimate;

/** The pairs of values of the periods before 2020 that both series have, so that one month cannot decide a check. */
function pairsOf(x, y) {
  const other = byPeriod(y);
  const pairs = [...byPeriod(x)]
    .filter(([period]) => period < "2020")
    .map(([period, value]) => [value, other.get(period)]);
  return pairs.filter((pair) => pair.every(Number.isFinite));
}

export function correlation(x, y) {
  const pairs = pairsOf(x, y);
  expect(pairs.length).toBeGreaterThan(40);
  const [a, b] = [0, 1]
    .map((k) => pairs.map((pair) => pair[k]))
    .map((values) => values.map((value) => value - mean(values)));
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

/** The root mean squared error of an estimated level, in percent, over all its periods. */
export function percentError(estimate, truth) {
  const known = byPeriod(truth);
  const errors = [...byPeriod(estimate)].map(([period, value]) => 100 * (value / known.get(period) - 1));
  return Math.sqrt(mean(errors.filter((_, t) => known.has(econ.periods(estimate)[t])).map((error) => error ** 2)));
}

export function expectBetween(value, least, most) {
  expect(value).toBeGreaterThanOrEqual(least);
  expect(value).toBeLessThanOrEqual(most);
}

/** Some factor moves with the real economy, whatever its sign. */
export function expectActivityFactor({ factors }, economy) {
  const fits = ["INDPRO", "PAYEMS"].flatMap((name) =>
    factors.series.map((factor) => correlation(factor, economy.growthOf(name))),
  );
  expect(Math.max(...fits.map(Math.abs))).toBeGreaterThan(0.65);
}

/** Neither the search nor the chains leave the answer in doubt. */
export function expectConverged(result) {
  if ("converged" in result) expect(result.converged).toBe(true);
  else expect(result.rHat).toBeLessThan(1.05);
}
