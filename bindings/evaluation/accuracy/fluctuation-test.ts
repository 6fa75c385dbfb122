import { OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { checkOptions, integer, type Rules } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { shiftCalendar } from "../../data/calendar.ts";
import type { Data } from "../../data/panel.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import type { Dense } from "../../engine/dense.ts";
import { runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { drawAll } from "../../resampling/draws.ts";
import { type BootstrapTest, bootstrapTests } from "../../resampling/p-value.ts";
import { type LossOptions, lossDifferences, lossRules } from "./loss-differences.ts";

/** Options of {@link fluctuationTest}. */
export interface FluctuationTestOptions extends LossOptions {
  /** The number of forecasts in the moving window. Default: three tenths of them. */
  readonly window?: number;
}

/** The result of {@link fluctuationTest}. The statistic is the path's largest absolute value. */
export interface FluctuationTest extends BootstrapTest {
  readonly kind: "fluctuation-test";
  /**
   * The standardized loss difference in the window that ends in each period. Below zero it favors the first forecasts.
   */
  readonly path: Series;
  readonly window: number;
  readonly observations: number;
  readonly warnings: readonly string[];
}

export const fluctuationTestRules: Rules<FluctuationTestOptions> = { ...lossRules, window: integer(2, 10_000_000) };

const WINDOW_SHARE = 0.3;
/**
 * The simulation's time grows with the forecasts, so each counts as this many cells toward the limit on a job's size.
 */
const CELLS_PER_FORECAST = 500;
/** The seed is fixed, so that the same sizes always give the same critical values. */
const SPAN = { seed: 1, first: 0, count: 19_999 };
/** The last simulation is kept, since a backtest asks for the same sizes many times in a row. */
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
  checkOptions("fluctuationTest", options, fluctuationTestRules);
  const { differences, calendar, standardError, warnings } = lossDifferences("fluctuationTest", first, second, options);
  const periods = differences.length;
  checkCells(periods * CELLS_PER_FORECAST, "The simulation");
  const { window = Math.max(Math.round(WINDOW_SHARE * periods), 2) } = options;
  if (window > periods)
    throw new OptionError(
      "invalid-option",
      phrase`fluctuationTest: ${theOption("window")} can be at most the ${periods} forecasts.`,
    );
  const { values: path, statistic } = engine.run((kernels) =>
    kernels.fluctuationPath(differences, standardError, window),
  );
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
