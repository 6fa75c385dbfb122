import { OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { checkOptions, integer } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import type { Data } from "../../data/panel.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import type { Dense } from "../../engine/dense.ts";
import { runJob } from "../../engine/job.ts";
import { drawAll } from "../../resampling/draws.ts";
import { type BootstrapTest, bootstrapTests } from "../../resampling/p-value.ts";
import { type LossOptions, lossDifferences, lossRules } from "./loss-differences.ts";

/** Options of {@link fluctuationTest}. */
export interface FluctuationTestOptions extends LossOptions {
  /** In forecasts. Default: three tenths of them. */
  readonly window?: number;
}

/** The result of {@link fluctuationTest}. The statistic is the path's largest absolute value. */
export interface FluctuationTest extends BootstrapTest {
  readonly kind: "fluctuation-test";
  /** The standardized loss difference in the window that ends in each period. Below zero it favors the first forecasts. */
  readonly path: Series;
  readonly window: number;
  readonly observations: number;
  readonly warnings: readonly string[];
}

/** The same sizes always give the same critical values. */
const SPAN = { seed: 1, first: 0, count: 19_999 };
/** A backtest asks for the same sizes many times in a row. */
let last: { periods: number; window: number; draws: Dense } | undefined;

function nullDraws(periods: number, window: number): Dense {
  if (last?.periods !== periods || last.window !== window)
    last = { periods, window, draws: runJob(drawAll("fluctuationDraws", { periods, window }, SPAN), undefined).values };
  return last.draws;
}

/**
 * Tests that two forecasts are equally good at all times, and shows when they are not (Giacomini and Rossi 2010).
 * Critical values are simulated for the given window and number of forecasts.
 * @example fluctuationTest(modelErrors, benchmarkErrors, { window: 40 }).pValue;
 */
export function fluctuationTest(first: Data, second: Data, options: FluctuationTestOptions = {}): FluctuationTest {
  checkOptions("fluctuationTest", options, { ...lossRules, window: integer(2, 10_000_000) });
  const { differences, calendar, standardError, warnings } = lossDifferences("fluctuationTest", first, second, options);
  const periods = differences.length;
  checkCells(periods * 500, "The simulation");
  const { window = Math.max(Math.round(0.3 * periods), 2) } = options;
  if (window > periods)
    throw new OptionError(
      "invalid-option",
      phrase`fluctuationTest: ${theOption("window")} can be at most the ${periods} forecasts.`,
    );
  const sums = new Float64Array(periods + 1);
  for (let t = 0; t < periods; t++) sums[t + 1] = sums[t] + differences[t];
  const path = sums
    .subarray(window)
    .map((total, t) => (total - sums[t]) / (standardError * Math.sqrt(periods * window)));
  const statistic = path.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const [test] = bootstrapTests([{ statistic }], nullDraws(periods, window));
  return {
    kind: "fluctuation-test",
    ...test,
    path: makeSeries("fluctuation", path, shiftCalendar(calendar, window - 1)),
    window,
    observations: periods,
    warnings,
  };
}
