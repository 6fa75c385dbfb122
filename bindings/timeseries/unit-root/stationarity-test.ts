import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { checkOptions, type Defaults, integer, keyOf, type Rules, withDefaults } from "../../core/options.ts";
import { toCompleteSeries } from "../../data/complete.ts";
import type { Data } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import { engine } from "../../engine/kernels.ts";
import { type Detrending, POWERS } from "../terms.ts";
import { exactFitError, type IntegrationTest, residualTest, SPARE_PERIODS } from "./integration-test.ts";

/** Options of {@link stationarityTest}. */
export interface StationarityTestOptions {
  /** The terms around which the series is stationary under the null. Default: `"constant"`. */
  readonly deterministic?: Detrending;
  /** The lags of the long-run variance. Default: the rule of Hobijn, Franses and Ooms (1998). */
  readonly hacLags?: number;
}

export const stationarityRules: Rules<StationarityTestOptions> = {
  deterministic: keyOf(POWERS),
  hacLags: integer(0, 1_000_000),
};

export const stationarityDefaults = { deterministic: "constant" } as const satisfies Defaults<StationarityTestOptions>;

/** This bandwidth asks the kernel to choose one from the data. Any other is the lags plus one. */
const AUTOMATIC_BANDWIDTH = 0;

/**
 * Tests the null of stationarity against a unit root (Kwiatkowski, Phillips, Schmidt and Shin 1992). A large statistic rejects.
 * @example stationarityTest(getSeries(usMacro(), "unemp")).pValue;
 */
export function stationarityTest(y: Data, options: StationarityTestOptions = {}): IntegrationTest {
  checkOptions("stationarityTest", options, stationarityRules);
  const { deterministic, hacLags } = withDefaults(options, stationarityDefaults);
  const series = toCompleteSeries("stationarityTest", y);
  const [terms, n] = [POWERS[deterministic], series.values.length];
  const requested = hacLags === undefined ? AUTOMATIC_BANDWIDTH : hacLags + 1;
  checkRowCount("stationarityTest", n, Math.max(terms + SPARE_PERIODS, requested + 1));
  const { statistic, bandwidth } = engine.run((kernels) =>
    kernels.stationarityStatistic(series.values, terms, requested),
  );
  if (Number.isNaN(statistic)) throw exactFitError(series);
  return {
    kind: "integration-test",
    method: "kpss",
    name: series.name,
    null: "stationarity",
    deterministic,
    hacLags: bandwidth - 1,
    observations: n,
    ...residualTest(LimitFamily.Stationarity, terms, 0, statistic),
  };
}
