import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { TRANSFORMATION_NAMES } from "../../bindings/data/transformations.ts";
import {
  aggregate,
  align,
  createPanel,
  createSeries,
  getSeries,
  lag,
  periods,
  selectSeries,
  slice,
  transform,
  untransform,
} from "../../bindings/index.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { range } from "../support/matrix.ts";

const NA = Number.NaN;
const plain = ({ calendar, values }) => [calendar?.start, ...values];

describe("forms of data", () => {
  test("columns, rows and records give the same panel", () => {
    const expected = createPanel({ y1: [1, null], y2: Float64Array.of(3, 4) });
    expect(expected.series.map(plain)).toEqual([
      [undefined, 1, NA],
      [undefined, 3, 4],
    ]);
    expect(
      createPanel([
        [1, 3],
        [NA, 4],
      ]),
    ).toEqual(expected);
    expect(createPanel([{ y1: 1, y2: 3 }, { y2: 4 }])).toEqual(expected);
  });

  test.each([(text) => text, (text) => new Date(text), (text) => new Date(`${text}T00:00`)])(
    "a field of dates gives the calendar",
    (date) => {
      const { series } = createPanel(
        [
          ["2020-07-01", 3],
          ["2020-01-01", 1],
          ["2019-10-01", 0],
        ].map(([day, x]) => ({ x, when: date(day) })),
      );
      expect(series.map(plain)).toEqual([["2019Q4", 0, 1, NA, 3]]);
    },
  );

  test("results are copies", () => {
    const values = Float64Array.of(1, 2);
    const series = createSeries(values);
    const made = [
      series,
      createPanel({ values }).series[0],
      slice(series),
      transform(series),
      lag(series, { periods: 0 }),
      selectSeries(series, ["y"]).series[0],
    ];
    expect(new Set([values, ...made.map((one) => one.values)].map(({ buffer }) => buffer)).size).toBe(made.length + 1);
  });

  test("bad data say where", () => {
    assertFails(() => createPanel({ a: [1, "2"] }), "invalid-number", /"a" is "2" in row 2/);
    assertFails(() => createSeries([1, -Infinity], { start: "2020Q4" }), "invalid-number", /2021Q1/);
    assertFails(() => createPanel([[1, 2], [3]]), "shape-mismatch", /Row 2/);
    assertFails(() => createPanel([createSeries([1]), createSeries([2])]), "duplicate-series", /"y"/);
    assertFails(
      () =>
        createPanel([
          { d: "2020", x: 1 },
          { d: "2020", x: 2 },
        ]),
      "repeated-date",
    );
    assertFails(() => createPanel(Promise.resolve()), "invalid-data", /await/);
    assertFails(() => createSeries([1], { start: "2020-13" }), "invalid-date");
    assertFails(() => getSeries(createPanel({ GDPC1: [1] }), "gdp"), "unknown-series", /Did you mean "GDPC1"/);
    for (const data of [null, "text", 5, {}]) assertFails(() => createPanel(data), "invalid-data");
  });
});

describe("calendars", () => {
  test("days follow the Gregorian calendar from any start", () => {
    const day = (number) => new Date(number * 864e5).toISOString().slice(0, 10);
    const property = fc.property(fc.integer({ min: -719_000, max: 2_900_000 }), (start) => {
      expect(periods(createSeries(range(62), { start: day(start) }))).toEqual(range(62).map((t) => day(start + t)));
    });
    fc.assert(property, { seed: 1 });
  });

  test("any date within a period names it", () => {
    expect(periods(createSeries([1, 2], { start: "2019-11-20", frequency: "quarterly" }))).toEqual([
      "2019Q4",
      "2020Q1",
    ]);
    expect(periods(createSeries([1, 2], { start: "2020-02-22", frequency: "weekly" }))).toEqual([
      "2020-02-22",
      "2020-02-29",
    ]);
  });

  const monthly = createSeries(range(8), { name: "m", start: "2019-11" });
  const quarterly = createSeries([1, 2, 3], { name: "q", start: "2019Q4" });

  test("slice keeps the periods that overlap, at every frequency", () => {
    expect(slice([monthly, quarterly], { from: "2020-02", to: "2020Q1" }).series.map(plain)).toEqual([
      ["2020-02", 3, 4],
      ["2020Q1", 2],
    ]);
    expect(plain(slice(createSeries([5, 6, 7]), { from: 2 }))).toEqual([undefined, 6, 7]);
    assertFails(() => slice(monthly, { from: "2021", to: "2020" }), "invalid-option");
  });

  test("align pads to all periods, or cuts to the common ones", () => {
    const later = createSeries([null, 7, 8, 9], { name: "later", start: "2020-04" });
    expect(align([later, monthly]).series.map(plain)).toEqual([
      ["2019-11", NA, NA, NA, NA, NA, NA, 7, 8, 9],
      ["2019-11", ...range(8), NA],
    ]);
    expect(align([later, monthly], { span: "common" }).series.map(plain)).toEqual([
      ["2020-05", 7, 8],
      ["2020-05", 6, 7],
    ]);
    assertFails(() => align([monthly, quarterly]), "frequency-mismatch", /aggregate/);
  });

  test("lag moves dated values along the calendar, and undated ones down the rows", () => {
    expect(plain(lag(quarterly))).toEqual(["2020Q1", 1, 2, 3]);
    expect([1, -2].map((count) => plain(lag(createSeries([1, 2, 3]), { periods: count })))).toEqual([
      [undefined, NA, 1, 2],
      [undefined, 3, NA, NA],
    ]);
  });

  test("aggregation leaves an incomplete period missing, unless told otherwise", () => {
    const to = (conversion, incomplete?) =>
      plain(aggregate(monthly, { frequency: "quarterly", conversion, incomplete }));
    expect([to("sum"), to("mean"), to("first"), to("last"), to("mean", "use")]).toEqual([
      ["2019Q4", NA, 9, 18],
      ["2019Q4", NA, 3, 6],
      ["2019Q4", NA, 2, 5],
      ["2019Q4", 1, 4, 7],
      ["2019Q4", 0.5, 3, 6],
    ]);
    assertFails(() => aggregate(quarterly, { frequency: "monthly" }), "frequency-mismatch", /"q" is quarterly/);
  });

  test("business days skip their weekends, and a week counts where it ends", () => {
    // February 2020 began on a Saturday and had 20 weekdays.
    const days = createSeries(
      range(40).map((t) => (t % 7 < 2 ? null : 1)),
      { start: "2020-02-01" },
    );
    expect(plain(aggregate(days, { frequency: "monthly", conversion: "sum" }))).toEqual(["2020-02", 20, NA]);
    expect(plain(aggregate(days, { frequency: "weekly", conversion: "sum" })).slice(0, 4)).toEqual([
      "2020-02-02",
      NA,
      5,
      5,
    ]);
    const weeks = createSeries(
      range(9).map(() => 1),
      { start: "2020-01-04", frequency: "weekly" },
    );
    expect(plain(aggregate(weeks, { frequency: "monthly", conversion: "sum" }))).toEqual(["2020-01", 4, 5]);
  });
});

describe("transformations", () => {
  const levels = createSeries([100, 110, 99, 120, 125, 150], { name: "x", start: "2020Q1", unit: "tons" });
  const ln = Math.log;
  const expected = {
    none: 150,
    difference: 25,
    "second-difference": 20,
    log: ln(150),
    "log-difference": ln(1.2),
    "second-log-difference": ln(1.2) - ln(125 / 120),
    "growth-difference": 0.2 - 5 / 120,
    "yearly-difference": 40,
    "percent-change": 20,
    "yearly-percent-change": 4000 / 110,
    "annualized-percent-change": 107.36,
    "log-percent-change": 100 * ln(1.2),
    "annualized-log-percent-change": 400 * ln(1.2),
  };

  test.each(TRANSFORMATION_NAMES)("%s follows its formula, and can be undone", (transformation) => {
    const changed = transform(levels, { transformation });
    assertClose(changed.values[5], expected[transformation], 1e-13);
    const restored = untransform(changed, { levels: slice(levels, { to: "2020Q4" }), transformation });
    assertClose(restored.values, levels.values, 1e-13);
    expect(restored.unit).toBe("tons");
  });

  test("forecast changes chain onto the last level", () => {
    const changes = createSeries([10, -50], { name: "x", start: "2021Q3", transformation: "percent-change" });
    assertClose(untransform(changes, { levels }).values, [165, 82.5], 1e-15);
    assertFails(() => untransform(lag(changes), { levels }), "missing-value", /2021Q4/);
  });

  test("a gap spoils only the changes that touch it, and a pending transformation is applied once", () => {
    const once = transform(createSeries([1, 2, null, 4, 7], { pendingTransformation: "difference" }));
    expect([plain(once), plain(transform(once))]).toEqual(range(2).map(() => [undefined, NA, 1, NA, NA, 3]));
  });

  test("values that cannot be transformed are named", () => {
    const exports = createSeries([2, 0, -3.1], { name: "exports", start: "2020-02" });
    assertFails(() => transform(exports, { transformation: "log" }), "non-positive", /"exports" is 0 in 2020-03/);
    assertFails(
      () => transform(exports, { transformation: "percent-change" }),
      "non-positive",
      /-3.1 in 2020-04, after 0/,
    );
    assertFails(() => transform([1, 2], { transformation: "annualized-percent-change" }), "frequency-mismatch");
    assertFails(() => transform(exports, { transformation: { export: "log" } }), "unknown-series");
  });
});
