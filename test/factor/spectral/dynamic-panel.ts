// The design of Trucios et al. (2019), in which each series filters two common shocks in its own way.
import { autoregress, outer, plus, range, rowsOf, scaled, sum, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { deviation, standardized } from "../../support/slow-factors.ts";

export function dynamicPanel(seed, series, periods, noise = 1) {
  const random = generator(seed);
  const shocks = random.matrix(2, periods);
  const common = range(series).map(() =>
    transpose(
      shocks.map((u) => scaled([autoregress(u, 1.6 * random.uniform() - 0.8)], 2 * random.uniform() - 1)[0]),
    ).map(sum),
  );
  return { common, x: plus(common, random.matrix(series, periods), noise) };
}

/** Adds ten standard deviations to the first `count` series, in the periods t and t + 1. */
export const spoiled = (x, t, count) =>
  x.map((values, i) =>
    values.map((value, s) => (i < count && (s === t || s === t + 1) ? value + 10 * deviation(values) : value)),
  );
export const { x } = dynamicPanel(1, 7, 64);
export const z = x.map((values) => standardized(values));
export const columnsOf = (panel) => transpose(rowsOf(panel));
export const autocovariance = (series, lag) =>
  scaled(
    outer(
      series.map((values) => values.slice(lag)),
      series.map((values) => values.slice(0, values.length - lag)),
    ),
    1 / series[0].length,
  );
