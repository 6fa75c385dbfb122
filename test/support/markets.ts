// Daily prices of markets with weekends and holidays.
import { createPanel } from "../../bindings/index.ts";
import { generator } from "./random.ts";

export const weekdayOf = (date) => new Date(date).getUTCDay();

/** The dates from `from` to `to`, without the `weekend` (0 is Sunday) and the `holidays`. */
export function datesBetween(from, to, { weekend = [0, 6], holidays = [] } = {}) {
  const dates = [];
  for (let time = Date.parse(from); time <= Date.parse(to); time += 86_400_000)
    dates.push(new Date(time).toISOString().slice(0, 10));
  return dates.filter((date) => !weekend.includes(weekdayOf(date)) && !holidays.includes(date));
}

/** A random walk in logs, by date. */
export function pricesOn(dates, seed) {
  const steps = generator(seed).vector(dates.length);
  let price = 100;
  return new Map(
    dates.map((date, t) => {
      price *= Math.exp(steps[t] / 100);
      return [date, price];
    }),
  );
}

export const seriesOf = (name, prices) =>
  createPanel([...prices].map(([date, price]) => ({ date, [name]: price }))).series[0];

const between = (holidays) => datesBetween("2021-01-04", "2021-07-30", { holidays });
export const newYorkPrices = pricesOn(
  between(["2021-01-18", "2021-02-15", "2021-04-02", "2021-05-31", "2021-07-05"]),
  1,
);
export const londonPrices = pricesOn(between(["2021-04-02", "2021-04-05", "2021-05-03", "2021-05-31"]), 2);
export const newYork = seriesOf("newYork", newYorkPrices);
export const london = seriesOf("london", londonPrices);

/** The dates on which both are open, and the prices on them as undated columns. */
export const commonDates = [...newYorkPrices.keys()].filter((date) => londonPrices.has(date));
export const commonPrices = {
  newYork: commonDates.map((date) => newYorkPrices.get(date)),
  london: commonDates.map((date) => londonPrices.get(date)),
};
