import fc from "fast-check";
import { expect, test } from "vitest";
import { createSeries, getSeries, lag, ols, transform } from "../../bindings/index.ts";
import { summary } from "../../bindings/report/index.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { sharedPanel, sharedTest } from "../support/shared.ts";

const BY_FIRM = { unit: "firm", period: "year" };
const valuesOf = (panel, name = "x") => [...getSeries(panel, name).values];
const sequence = (length, value) => Array.from({ length }, (_, t) => value(t));

test("a lag is the value of the same unit so many periods earlier, in any order and with any gaps", () => {
  const place = fc.tuple(fc.integer({ min: 0, max: 3 }), fc.integer({ min: 0, max: 8 }));
  const places = fc.uniqueArray(place, { selector: String, maxLength: 30 });
  const check = (drawn, periods) => {
    // One more unit has two periods in a row, so that the step is one year.
    const rows = [...drawn, [9, 0], [9, 1]].map(([firm, year], x) => ({ firm: `f${firm}`, year: 1990 + year, x }));
    const search = (row) => rows.find(({ firm, year }) => firm === row.firm && year === row.year - periods)?.x ?? NaN;
    const lagged = lag(rows, { ...BY_FIRM, periods });
    expect(valuesOf(lagged)).toEqual(rows.map(search));
    expect(valuesOf(lagged, "year")).toEqual(rows.map(({ year }) => year));
  };
  fc.assert(fc.property(places, fc.integer({ min: -3, max: 3 }), check), { seed: 1, numRuns: 200 });
});

// In each, the fourth period is two steps after the third.
test.each([
  [[1990, 1995, 2000, 2010]],
  [["1990", "1991", "1992", "1994"]],
  [["2001Q3", "2001Q4", "2002Q1", "2002Q3"]],
  [["2001-12", "2002-01", "2002-02", "2002-04"]],
  [["2001-12-31", "2002-01-31", "2002-02-26", "2002-04-30"]],
  [["2003-12-31", "2004-12-31", "2005-12-31", "2007-12-31"]],
  [["2004-02-28", "2004-02-29", "2004-03-01", "2004-03-03"]],
  [["2001-12-22", "2001-12-29", "2002-01-05", "2002-01-19"]],
  [[1, 2, 3, 5].map((month) => new Date(Date.UTC(2001, month, 1)))],
  [[2001.5, 2001.75, 2002, 2002.5]],
  [[2001.83, 2001.92, 2002, 2002.17]],
  [[20013, 20014, 20021, 20023]],
  [[200111, 200112, 200201, 200203]],
  [[20011230, 20011231, 20020101, 20020103]],
])("the periods %j have one gap", (year) => {
  expect(valuesOf(lag({ year, x: [1, 2, 3, 4] }, { period: "year" }))).toEqual([NaN, 1, 2, NaN]);
});

test("periods that are repeated, unreadable or without a common step are refused", () => {
  const lagBy = (year) => () => lag({ firm: ["a", "a", "a"], year, x: [1, 2, 3] }, BY_FIRM);
  assertFails(lagBy([1, 2, 1]), "repeated-date", /Row 3 repeats unit "a" in period "1" from row 1/);
  assertFails(lagBy(["2001Q1", "2001-Q1", "2001Q2"]), "repeated-date");
  assertFails(lagBy(["early", "middle", "late"]), "invalid-date", /"year" holds "early"/);
  assertFails(lagBy([0, 1, 2.5]), "invalid-date", /no common step/);
  assertFails(() => lag({ x: [1] }, { unit: "firm" }), "unknown-series");
  assertFails(() => lag({ x: [1] }, { unit: "x", period: "x" }), "invalid-option");
});

test("with a unit alone, lags follow the order of its rows", () => {
  const lagged = lag({ firm: ["a", "b", "a", "b", null], x: [1, 2, 3, 4, 5] }, { unit: "firm" });
  expect(valuesOf(lagged)).toEqual([NaN, NaN, 1, 2, NaN]);
  expect(lagged.warnings).toBeUndefined();
});

test.each([
  "difference",
  "second-log-difference",
  "growth-difference",
  "yearly-percent-change",
  "annualized-percent-change",
])("%s by unit is that of each unit's own series", (transformation) => {
  const x = sequence(24, (t) => 2 + Math.sin(t * t));
  const firm = sequence(24, (t) => "ab"[t % 2]);
  const year = sequence(24, (t) => `${2001 + (t >> 3)}Q${((t >> 1) % 4) + 1}`);
  const result = transform({ firm, year, x, name: firm }, { ...BY_FIRM, transformation });
  for (const own of [0, 1]) {
    const ofUnit = (values) => values.filter((_, t) => t % 2 === own);
    const alone = transform(createSeries(ofUnit(x), { start: "2001Q1" }), { transformation });
    expect(ofUnit(valuesOf(result))).toEqual([...alone.values]);
  }
  expect(valuesOf(result, "name")).toEqual(valuesOf(result, "firm"));
});

test("transform refuses to change a unit's column, or to guess the length of a year", () => {
  const data = { firm: [1, 1], year: [1, 2], x: [1, 2] };
  assertFails(() => transform(data, { ...BY_FIRM, transformation: { year: "log" } }), "invalid-option", /"year"/);
  assertFails(() => transform(data, { ...BY_FIRM, transformation: "yearly-difference" }), "frequency-mismatch");
});

const x = sequence(24, (t) => 2 + Math.sin(t));
const [blocks, cycle] = [sequence(24, (t) => 1 + (t >> 2)), sequence(24, (t) => 1 + (t % 4))];
const inYears = (values) => values.map((value) => 2000 + value);

test.each([
  ["sorted by unit", { firm: blocks, year: inYears(cycle), x }],
  ["sorted by period", { year: inYears(blocks), code: cycle, x }],
  ["with no telling names", { a: blocks, b: cycle, x }],
  ["with no column of periods", { country: blocks, x }],
])("lag and transform warn of a panel %s", (_, data) => {
  expect(lag(data).warnings[0]).toMatch(/look like a panel/);
  expect(summary(transform(data, { transformation: "difference" }))).toMatch(/look like a panel/);
  expect(transform(data, { transformation: "log" }).warnings).toBeUndefined();
});

test.each([
  ["by year and quarter", { year: inYears(blocks), quarter: cycle, x }],
  ["by year and q", { year: inYears(blocks), q: cycle, x }],
  ["with dummies", { war: blocks.map((block) => Number(block > 3)), season: cycle, x }],
  ["with a column of years", { year: sequence(24, (t) => 1990 + t), a: blocks, b: cycle }],
  ["of real numbers", { x, y: x }],
])("a single series %s gets no warning", (_, data) => {
  expect(lag(data)).not.toHaveProperty("warnings");
});

sharedTest("Grunfeld's investment on its lag has plm's slope, and a warning without the unit", async () => {
  const grunfeld = await sharedPanel("grunfeld.csv", { layout: "rows" });
  const before = getSeries(lag(grunfeld, BY_FIRM), "inv");
  const fit = ols({ inv: getSeries(grunfeld, "inv"), before }, { outcome: "inv", missing: "drop" });
  // coef(plm(inv ~ lag(inv), Grunfeld, model = "pooling"))[2]
  assertClose(fit.coefficients[1].estimate, 1.08168069754192, 1e-10);
  expect(lag(grunfeld).warnings[0]).toMatch(/"unit" to "firm" and the option "period" to "year"/);
});
