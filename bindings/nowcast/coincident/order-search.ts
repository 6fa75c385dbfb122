// Chooses the orders (p, q) of the factor and of the errors by AIC or SBIC (Mariano and Murasawa 2003, section 4.2).
import { ln } from "../../core/elementary.ts";
import { chiSquaredTest, type Test } from "../../distributions/tails.ts";
import { positionOfLeast } from "../../statistics/lag-order.ts";
import { type CoincidentSettings, fitCoincident, parameterNames } from "./coincident-model.ts";
import type { GrowthSeries } from "./growth-series.ts";

/** A pair of orders that was tried. */
export interface CoincidentOrders {
  readonly lags: number;
  readonly errorLags: number;
  readonly logLikelihood: number;
  /** With k parameters and T months, these are (k - log L) / T and (k log(T) / 2 - log L) / T. */
  readonly aic: number;
  readonly bic: number;
  /** The likelihood-ratio test of the smaller model against the larger, if this pair and the chosen one are nested. */
  readonly test?: Test;
}

interface Candidate {
  readonly order: CoincidentOrders;
  readonly estimates: Readonly<Record<string, number>>;
  readonly parameterCount: number;
}

/** Starts from the estimates of the best nested model, with zeros for the new slopes, so that no likelihood is lost. */
function fitCandidate(
  columns: readonly GrowthSeries[],
  settings: CoincidentSettings,
  nested: readonly Candidate[],
): Candidate {
  const names = parameterNames(columns, settings);
  const [best] = nested.toSorted((a, b) => b.order.logLikelihood - a.order.logLikelihood);
  const initial = best ? { ...Object.fromEntries(names.map((name) => [name, 0])), ...best.estimates } : {};
  const { parameters, logLikelihood } = fitCoincident(columns, { ...settings, initial });
  const months = columns[0].series.values.length;
  return {
    order: {
      lags: settings.lags,
      errorLags: settings.errorLags,
      logLikelihood,
      aic: (names.length - logLikelihood) / months,
      bic: ((names.length * ln(months)) / 2 - logLikelihood) / months,
    },
    estimates: Object.fromEntries(names.map((name, k) => [name, parameters[k]])),
    parameterCount: names.length,
  };
}

function withTestAgainst(chosen: Candidate, { order, parameterCount }: Candidate): CoincidentOrders {
  const extra = parameterCount - chosen.parameterCount;
  const isNested = extra !== 0 && (order.lags - chosen.order.lags) * (order.errorLags - chosen.order.errorLags) >= 0;
  if (!isNested) return order;
  const statistic = 2 * Math.sign(extra) * (order.logLikelihood - chosen.order.logLikelihood);
  return { ...order, test: chiSquaredTest(Math.max(statistic, 0), Math.abs(extra)) };
}

/** Fits every pair of orders up to `maxLags`. The chosen settings start from the chosen pair's estimates. */
export function searchOrders(
  columns: readonly GrowthSeries[],
  settings: CoincidentSettings,
  criterion: "aic" | "bic",
  maxLags: number,
): { orders: CoincidentOrders[]; chosen: CoincidentSettings } {
  const grid: Candidate[][] = [];
  for (let lags = 0; lags <= maxLags; lags++) {
    grid.push([]);
    for (let errorLags = 0; errorLags <= maxLags; errorLags++) {
      const nested = [grid[lags][errorLags - 1], grid[lags - 1]?.[errorLags]].filter(Boolean);
      grid[lags].push(fitCandidate(columns, { ...settings, lags, errorLags }, nested));
    }
  }
  const candidates = grid.flat();
  const best = candidates[positionOfLeast(candidates.map(({ order }) => order[criterion]))];
  return {
    orders: candidates.map((candidate) => withTestAgainst(best, candidate)),
    chosen: { ...settings, lags: best.order.lags, errorLags: best.order.errorLags, initial: best.estimates, starts: 1 },
  };
}
