import { dateDay, decimal, int64, tableFromArrays, timestamp } from "@uwdata/flechette";
import { describe, expect, test } from "vitest";
import {
  createPanel,
  createSeries,
  ols,
  periods,
  predict,
  transform,
  vectorAutoregression,
} from "../../bindings/index.ts";
import { tidy } from "../../bindings/report/index.ts";
import { assertFails } from "../support/assert.ts";
import { commonPrices, datesBetween, newYork } from "../support/markets.ts";

const date = ["2020-01", "2020-02", "2020-03"];
const expected = createPanel([
  createSeries([1, 2, 4], { name: "a", start: "2020-01" }),
  createSeries([3, null, 5], { name: "b", start: "2020-01" }),
]);
const plain = ({ series }) => series.map(({ warnings: _, ...rest }) => rest);
const firstPeriods = (dates) => periods(createPanel({ date: dates, x: dates.map((_, t) => t) }).series[0]);

describe("tables in memory", () => {
  test("a column of dates gives the calendar, in any order", () => {
    expect(createPanel({ a: [4, 2, 1], date: date.toReversed(), b: [5, null, 3] })).toEqual(expected);
    assertFails(() => createPanel({ date, a: [1, 2] }), "shape-mismatch");
    assertFails(() => createPanel({ a: [1, 2], price: ["1500", "1620"] }), "invalid-number");
  });

  test("text is left out with a warning, but numbers written as text are refused", () => {
    const panel = createPanel({ date, country: ["US", "US", "US"], a: [1, 2, 4], b: [3, null, 5] });
    expect(plain(panel)).toEqual(expected.series);
    expect(panel.warnings).toEqual(['Left out as text: "country".']);
    for (const cell of ["1.5", "1,200", "3%", 2])
      assertFails(
        () =>
          createPanel([
            { a: 1, b: "n/a" },
            { a: 2, b: cell },
          ]),
        "invalid-number",
      );
  });

  test("what tidy gives is taken back", () => {
    const mixed = createPanel([expected, createSeries([7, 8], { name: "c", start: "2020Q1" }), newYork]);
    for (const panel of [mixed, createPanel(commonPrices), createPanel(newYork)])
      expect(createPanel(tidy(panel))).toEqual(panel);
    const options = { outcome: "london", regressors: "newYork" };
    expect(ols(tidy(createPanel(commonPrices)), options)).toEqual(ols(commonPrices, options));
  });

  test("long rows give a series for each label and column, and a repeated row is refused", () => {
    const rows = ["US", "UK"].flatMap((country, j) =>
      [2001, 2002].map((year) => ({ country, year, gdp: year + j, cpi: j })),
    );
    const { series } = createPanel(rows);
    expect(series.map(({ name }) => name)).toEqual(["US.gdp", "US.cpi", "UK.gdp", "UK.cpi"]);
    expect(series[2]).toEqual(createSeries([2002, 2003], { name: "UK.gdp", start: "2001" }));
    assertFails(() => createPanel([...rows, rows[2]]), "repeated-date", /Row 5.*row 3/);
  });

  test("bigints are numbers, and long identifiers stay apart", () => {
    expect(createPanel({ date, a: BigInt64Array.of(1n, 2n, 4n), b: [3n, null, 5n] })).toEqual(expected);
    const { london, newYork: x } = commonPrices;
    const options = { outcome: "london", regressors: "x", cluster: "id" };
    const clustered = (id) => ols({ london, x, id: x.map((_, t) => id(t % 8)) }, options).coefficients;
    expect(clustered((k) => 2n ** 60n + BigInt(k))).toEqual(clustered((k) => k));
  });

  test("an Arrow table is read by the types of its columns", () => {
    const instants = (zone) => date.map((month) => new Date(`${month}-01T00:00${zone}`));
    for (const [type, zone] of [
      [dateDay(), "Z"],
      [timestamp(), "Z"],
      [timestamp(1, "Asia/Tokyo"), "+09:00"],
      [timestamp(1, "+05:30"), "+05:30"],
    ]) {
      const types = { date: type, a: int64(), b: decimal(10, 2) };
      const table = tableFromArrays({ date: instants(zone), a: [1n, 2n, 4n], b: [3, null, 5] }, { types });
      expect(createPanel(table)).toEqual(expected);
    }
    const options = { outcome: "london", regressors: "lag(newYork)" };
    expect(ols(tableFromArrays(commonPrices), options)).toEqual(ols(commonPrices, options));
  });

  test("a Date may start a series, but the first of a month needs a frequency", () => {
    for (const start of [new Date(2020, 3, 1), new Date("2020-04-01")]) {
      expect(periods(createSeries([1], { start, frequency: "quarterly" }))).toEqual(["2020Q2"]);
      assertFails(() => createSeries([1], { start }), "missing-option");
    }
    expect(periods(createSeries([1], { start: new Date(2020, 3, 15) }))).toEqual(["2020-04-15"]);
    assertFails(() => createSeries([1], { start: new Date(Number.NaN) }), "invalid-option");
  });

  test("a regressor may be named constant", () => {
    const data = { y: commonPrices.london, constant: commonPrices.newYork };
    const [fit, usual] = [ols(data, { outcome: "y" }), ols(commonPrices, { outcome: "london" })];
    expect(fit.coefficients).toEqual(
      usual.coefficients.map((one, j) => ({ ...one, name: ["(constant)", "constant"][j] })),
    );
    expect(predict(fit, data).estimates.values).toEqual(predict(usual, commonPrices).estimates.values);
  });
});

describe("a quarterly value repeated in each month", () => {
  const months = (values) => ({
    date: values.map((_, t) => `${2020 + Math.floor((t + 1) / 12)}-${((t + 1) % 12) + 1}`),
    x: values,
  });
  const repeated = (quarters) => quarters.flatMap((value) => [value, value, value]).slice(1);

  test("is quarterly, with a warning", () => {
    const panel = createPanel(months(repeated([1, 3, 2, 5, 4, 6]).slice(0, -1)));
    expect(plain(panel)).toEqual([createSeries([1, 3, 2, 5, 4, 6], { name: "x", start: "2020Q1" })]);
    expect(panel.warnings).toEqual([expect.stringMatching(/taken as quarterly/)]);
  });

  test("a rate that seldom moves, the number of the quarter, and steps within quarters stay monthly", () => {
    for (const values of [
      repeated([1, 1, 1, 2, 2, 2]),
      repeated([1, 2, 3, 4, 1, 2]),
      repeated([1, 3, 2, 5, 4, 6]).slice(1),
    ])
      expect(createPanel(months(values)).series[0].calendar.frequency).toBe("monthly");
  });
});

describe("times in UTC", () => {
  const throughJson = (dates, zone) => dates.map((day) => new Date(`${day}T00:00${zone}`).toJSON());
  const week = datesBetween("2021-03-01", "2021-03-12");

  test.each(["+01:00", "+05:30", "+09:00", "+13:00", "-05:00", "Z"])("midnights at %s keep their dates", (zone) => {
    expect(
      firstPeriods(
        throughJson(
          date.map((month) => `${month}-01`),
          zone,
        ),
      ),
    ).toEqual(date);
    expect(firstPeriods(throughJson(week, zone))).toEqual(firstPeriods(week));
  });

  test("summer time does not hide them, and the warning gives an example", () => {
    const panel = createPanel({
      date: ["2019-12-31T23:00:00.000Z", "2020-03-31T22:00:00.000Z", "2020-06-30T22:00:00.000Z"],
      x: [1, 2, 3],
    });
    expect(periods(panel.series[0])).toEqual(["2020Q1", "2020Q2", "2020Q3"]);
    expect(panel.warnings).toEqual([expect.stringMatching(/2019-12-31T23:00:00.000Z is taken as 2020-01-01/)]);
  });

  test.each(["12:00", "16:30", "21:00", "22:00"])("closing prices at %s stay on their day", (time) => {
    expect(firstPeriods(week.map((day) => `${day}T${time}:00.000Z`))).toEqual(firstPeriods(week));
  });
});

describe("undated changes", () => {
  const changed = transform(commonPrices, { transformation: "second-log-difference" });
  const trimmed = Object.fromEntries(changed.series.map(({ name, values }) => [name, values.slice(2)]));

  test("the rows that a transformation used up are left out", () => {
    expect(vectorAutoregression(changed, { lags: 1 }).lagMatrices).toEqual(
      vectorAutoregression(trimmed, { lags: 1 }).lagMatrices,
    );
    const options = { outcome: "london", regressors: "lag(newYork)", covariance: "hac" };
    expect(ols(changed, options).coefficients).toEqual(ols(trimmed, options).coefficients);
  });

  test("any other gap is refused, by its row in the data", () => {
    const gapped = transform(
      { ...commonPrices, london: commonPrices.london.with(0, null) },
      { transformation: "difference" },
    );
    assertFails(() => vectorAutoregression(gapped), "missing-value", /"london" has no value in row 2/);
  });
});
