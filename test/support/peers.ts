// The data behind the files in test/reference, and comparisons in the form that those files share.
import { expect } from "vitest";
import { usEconomy, usMacro } from "../../bindings/datasets/index.ts";
import { createPanel, createSeries, getSeries, slice, transform } from "../../bindings/index.ts";
import { assertClose } from "./assert.ts";

const macro = usMacro();
const levels = (name) => Array.from(getSeries(macro, name).values);
const growth = (name) =>
  levels(name)
    .slice(1)
    .map((value, t) => 400 * (Math.log(value) - Math.log(levels(name)[t])));

/** US series from 1959Q2, as in reference/common.R and common.py. The first five are annualized growth rates. */
export const quarterly = {
  gdp: growth("realgdp"),
  consumption: growth("realcons"),
  investment: growth("realinv"),
  government: growth("realgovt"),
  disposable: growth("realdpi"),
  money: levels("m1")
    .map((value, t) => 100 * Math.log(value / levels("cpi")[t]))
    .slice(1),
  income: levels("realgdp")
    .map((value) => 100 * Math.log(value))
    .slice(1),
  rate: levels("tbilrate").slice(1),
  inflation: levels("infl").slice(1),
  unemployment: levels("unemp").slice(1),
};

/** Some of those series with their dates, over the first `periods` quarters or else all. */
export const quarterlyPanel = (names, periods?) =>
  createPanel(names.map((name) => createSeries(quarterly[name].slice(0, periods), { name, start: "1959Q2" })));

/** The monthly series of the built-in economy, after their transformations. */
export function monthlyEconomy(from, to) {
  const monthly = transform(usEconomy()).series.filter(({ calendar }) => calendar.frequency === "monthly");
  return slice(createPanel(monthly), { from, to });
}

/** Holds each number to its own size, so that a small one cannot hide beside a large one. */
export function assertEachClose(actual, expected, tolerance) {
  const [got, want] = [actual, expected].map((values) => [values].flat(Number.POSITIVE_INFINITY));
  expect(got.length, "number of elements").toBe(want.length);
  for (const [k, value] of want.entries()) assertClose(got[k], value, tolerance);
}

/** A p-value far in the tail moves by about statistic / 2 times the statistic's relative error. */
export function assertSameTest(ours, { statistic, pValue, degreesOfFreedom }, tolerance) {
  assertClose(ours.statistic, statistic, tolerance);
  assertClose(ours.pValue, pValue, tolerance * Math.max(1, -Math.log(pValue)));
  expect(ours.degreesOfFreedom).toEqual(degreesOfFreedom);
}

export const fieldOf = (items, field) => items.map((item) => item[field]);
