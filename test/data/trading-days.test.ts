import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Timeline } from "../../bindings/data/calendar.ts";
import { TRANSFORMATION_NAMES } from "../../bindings/data/transformations.ts";
import {
  aggregate,
  align,
  autoregression,
  createPanel,
  createSeries,
  disaggregate,
  forecast,
  johansen,
  lag,
  ols,
  periods,
  slice,
  transform,
  unitRootTest,
  untransform,
  vectorAutoregression,
} from "../../bindings/index.ts";
import { load, save, tidy } from "../../bindings/report/index.ts";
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
import { localPanel, sharedPanel, sharedTest } from "../support/shared.ts";

const WEEK = ["monday", "tuesday", "wednesday", "thursday", "friday"];
const EXACT = 1e-10;
const byDate = (series) =>
  new Map(periods(series).flatMap((date, t) => (Number.isNaN(series.values[t]) ? [] : [[date, series.values[t]]])));
const market = (from, to, closed?) => seriesOf("price", pricesOn(datesBetween(from, to, closed), 3));
const changes = (values) => values.slice(1).map((value, t) => value - values[t]);

test("a timeline of trading days agrees with a list of them", () => {
  const all = datesBetween("1969-11-01", "1970-03-01", { weekend: [] });
  const names = ["sunday", ...WEEK, "saturday"];
  fc.assert(
    fc.property(
      fc.subarray(names, { minLength: 1 }),
      fc.subarray(all),
      fc.subarray(all),
      (weekdays, holidays, extraDays) => {
        const open = all.filter((date) =>
          weekdays.includes(names[new Date(date).getUTCDay()]) ? !holidays.includes(date) : extraDays.includes(date),
        );
        const timeline = Timeline.of({
          frequency: "daily",
          start: "1970-01-01",
          days: { weekdays, holidays, extraDays },
        });
        const before = open.filter((date) => date < "1970").length;
        expect(open.map((_, k) => timeline.name(k - before))).toEqual(open);
        expect(all.map((date) => timeline.positionOf(Date.parse(date) / 86_400_000) + before)).toEqual(
          all.map((date) => open.filter((other) => other < date).length),
        );
      },
    ),
    { seed: 1, numRuns: 30 },
  );
});

describe("inference", () => {
  test("the values keep a place for every day, and the series names its holidays", () => {
    expect(newYork.calendar).toEqual({ frequency: "daily", start: "2021-01-04" });
    expect(byDate(newYork)).toEqual(newYorkPrices);
    expect(london.tradingDays).toEqual({
      weekdays: WEEK,
      holidays: ["2021-04-02", "2021-04-05", "2021-05-03", "2021-05-31"],
    });
    expect(createSeries(london.values, { name: "london", start: "2021-01-04" })).toEqual(london);
  });

  test.each([
    [
      [5, 6],
      [...WEEK.slice(0, 4), "sunday"],
    ],
    [[0], [...WEEK, "saturday"]],
    [
      [4, 5],
      [...WEEK.slice(0, 3), "saturday", "sunday"],
    ],
    [[], undefined],
  ])("a weekend of the days %j", (weekend, weekdays) => {
    const series = market("2021-01-04", "2021-03-31", { weekend, holidays: ["2021-02-16"] });
    expect(series.tradingDays).toEqual(weekdays && { weekdays, holidays: ["2021-02-16"] });
  });

  test("a market that changed its week is forecast on the new one, and keeps its old sessions", () => {
    const dates = [
      ...datesBetween("2021-06-01", "2021-12-31", { weekend: [5, 6] }),
      ...datesBetween("2022-01-03", "2022-04-29"),
    ];
    const fit = autoregression(seriesOf("price", pricesOn(dates, 4)), { lags: 1, draws: 0 });
    expect(periods(fit.data)).toEqual(dates);
    expect(periods(forecast(fit).estimates.series[0])).toEqual(["2022-05-02"]);
  });

  test("days that are missing at random show no weekend", () => {
    const all = datesBetween("2021-01-01", "2021-04-30", { weekend: [] });
    for (let seed = 0; seed < 50; seed++) {
      const draws = changes([100, ...pricesOn(all, seed).values()]);
      expect(
        createSeries(
          draws.map((draw) => (draw > 0.6 ? null : draw)),
          { start: all[0] },
        ).tradingDays,
      ).toBeUndefined();
    }
  });

  test("a week of holidays is passed over, but a long outage is a gap", () => {
    const closedUntil = (last) => market("2021-01-04", "2021-04-30", { holidays: datesBetween("2021-02-08", last) });
    expect(unitRootTest(closedUntil("2021-02-16"), { differenceLags: 0 }).observations).toBe(85 - 7);
    const outage = closedUntil("2021-02-19");
    assertFails(() => unitRootTest(outage), "missing-value", /no value in 2021-02-08/);
    expect(byDate(transform(outage, { transformation: "difference" })).has("2021-02-22")).toBe(false);
    expect([...byDate(aggregate(outage, { frequency: "monthly" })).keys()]).toEqual(["2021-01", "2021-03", "2021-04"]);
    expect(tidy(outage, { table: "series" })[0].gaps).toBe(10);
  });

  test("values may be given on their trading days alone, and bad days are refused", () => {
    const days = { weekdays: WEEK, holidays: ["2021-04-05"] };
    expect(periods(createSeries([1, 2, 3], { start: "2021-04-01", days }))).toEqual([
      "2021-04-01",
      "2021-04-02",
      "2021-04-06",
    ]);
    assertFails(() => createSeries([1], { start: "2021-04", days }), "invalid-option");
    for (const bad of [{ weekdays: [] }, { weekdays: WEEK, holidays: ["2021-02-30"] }, "weekdays"])
      assertFails(() => createPanel({ ...london, tradingDays: bad }), "invalid-date");
  });
});

describe("one market", () => {
  test("a month's returns sum to the change between its last price and the one before it", async () => {
    const [close] = (await localPanel("trading-days.csv")).series;
    const returns = transform(close, { transformation: "log-percent-change" });
    expect(byDate(returns).size).toBe(33);
    const months = byDate(aggregate(returns, { frequency: "monthly", conversion: "sum" }));
    assertClose(months.get("2021-03"), 100 * Math.log(94.14 / 102.24), EXACT);
  });

  test("a lag is the trading day before, in a series and in a long table", () => {
    const [dates, prices] = [[...newYorkPrices.keys()], [...newYorkPrices.values()]];
    expect(byDate(lag(newYork))).toEqual(
      new Map([...dates.slice(1), "2021-08-02"].map((date, t) => [date, prices[t]])),
    );
    const table = { unit: dates.map(() => "a"), date: dates, price: prices };
    expect([...lag(table, { unit: "unit", period: "date" }).series[2].values]).toEqual([
      Number.NaN,
      ...prices.slice(0, -1),
    ]);
    const options = { outcome: "price", regressors: "lag(price)" };
    const rows = dates.map((date, t) => ({ date, price: prices[t] })).reverse();
    for (const data of [rows, { date: dates.toReversed(), price: prices.toReversed() }])
      assertClose(
        ols(data, options).coefficients[1].estimate,
        ols({ price: prices }, options).coefficients[1].estimate,
        EXACT,
      );
  });

  test("a yearly change looks to the last trading day a year before, and a year has 252 of them", () => {
    const series = market("2020-01-02", "2021-03-31");
    const prices = byDate(series);
    const yearly = byDate(transform(series, { transformation: "yearly-difference" }));
    expect(yearly.get("2021-03-08")).toBe(prices.get("2021-03-08") - prices.get("2020-03-06"));
    expect(yearly.get("2021-03-09")).toBe(prices.get("2021-03-09") - prices.get("2020-03-09"));
    const annualized = byDate(transform(series, { transformation: "annualized-log-percent-change" }));
    assertClose(
      annualized.get("2021-03-08"),
      25_200 * Math.log(prices.get("2021-03-08") / prices.get("2021-03-05")),
      EXACT,
    );
  });

  test.each(TRANSFORMATION_NAMES)("%s is undone from the first year's levels", (transformation) => {
    const series = market("2020-01-02", "2021-03-31", { holidays: ["2020-02-17", "2021-02-15"] });
    const changed = slice(transform(series, { transformation }), { from: "2021-02" });
    const levels = byDate(untransform(changed, { levels: slice(series, { to: "2021-01" }), transformation }));
    assertClose([...levels.values()], [...byDate(slice(series, { from: "2021-02" })).values()], EXACT);
  });

  test("methods see the trading days, and their results skip the others and survive saving", () => {
    const fit = load(save(autoregression(newYork, { lags: 2, draws: 0 })));
    expect(fit.coefficients).toEqual(autoregression([...newYorkPrices.values()], { lags: 2, draws: 0 }).coefficients);
    expect(periods(forecast(fit, { horizon: 6 }).estimates.series[0])).toEqual(
      datesBetween("2021-07-31", "2021-08-09"),
    );
    expect(periods(slice(fit.data, { from: "2021-04-02", to: "2021-04-11" }))).toEqual(
      datesBetween("2021-04-05", "2021-04-09"),
    );
    expect(periods(slice(fit.data, { from: "2021-04-03", to: "2021-04-04" }))).toEqual([]);
  });

  test("months are spread over the trading days of an indicator", () => {
    const target = createSeries([2050, 2400, 2100, 1950, 2300], { start: "2021-02" });
    const { series } = disaggregate(target, { indicators: newYork });
    expect(periods(series)).toEqual([...newYorkPrices.keys()]);
    const sums = aggregate(slice(series, { from: "2021-02", to: "2021-06" }), {
      frequency: "monthly",
      conversion: "sum",
    });
    assertClose(sums.values, target.values, EXACT);
  });

  sharedTest("the changes in the ten-year yield add up over six decades", async () => {
    const [yields] = (await sharedPanel("downloads/fred-DGS10.csv")).series;
    const levels = yields.values.filter(Number.isFinite);
    expect(transform(yields, { transformation: "difference" }).values.filter(Number.isFinite)).toEqual(changes(levels));
  });
});

describe("markets with different holidays", () => {
  test("levels are taken on the days when both are open", () => {
    expect(johansen([newYork, london], { lags: 2 }).eigenvalues).toEqual(
      johansen(commonPrices, { lags: 2 }).eigenvalues,
    );
    expect(align([newYork, london], { days: "common" }).series.map(periods)).toEqual([commonDates, commonDates]);
  });

  test.each(["difference", "log-difference", "percent-change", "log-percent-change"])(
    "no %s is lost",
    (transformation) => {
      const fit = vectorAutoregression(transform([newYork, london], { transformation }), { lags: 1 });
      const expected = transform(commonPrices, { transformation }).series;
      for (const [j, { values }] of fit.data.series.entries()) assertClose(values, expected[j].values.slice(1), EXACT);
    },
  );

  test("on the days when either is open, every value stays, and each keeps its own holidays", () => {
    const [joined] = align([newYork, london], { days: "any" }).series;
    expect(periods(joined)).toEqual(
      datesBetween("2021-01-04", "2021-07-30", { holidays: ["2021-04-02", "2021-05-31"] }),
    );
    const options = { transformation: "difference" };
    expect(byDate(transform(joined, options))).toEqual(byDate(transform(newYork, options)));
  });

  test.each([
    [[], 5],
    [[5, 6], 4],
  ])("a market whose weekend is %j shares %i days with New York", (weekend, days) => {
    const fit = vectorAutoregression([newYork, market("2021-01-04", "2021-07-30", { weekend })], { lags: 1 });
    expect(fit.data.series[0].calendar.days.weekdays).toEqual(WEEK.slice(0, days));
  });

  test("a series that a regression does not use costs it no days", () => {
    const fit = ols(createPanel([newYork, london]), { outcome: "newYork", regressors: "lag(newYork)" });
    expect(fit.observations).toBe(newYorkPrices.size - 1);
  });
});
