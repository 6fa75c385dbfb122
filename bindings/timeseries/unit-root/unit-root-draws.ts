// The bootstrap p-values of `unitRootTest` and `engleGranger`.
import { UnitRootMethod } from "../../../assembly/timeseries/unit-root/kinds.ts";
import { type Defaults, withDefaults } from "../../core/options.ts";
import { DEFAULT_SIGNIFICANCE, type Test } from "../../distributions/tails.ts";
import { runJob } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import {
  DEFAULT_DRAWS,
  type DrawOptions,
  type DrawRecord,
  drawAll,
  failureWarnings,
  recordOf,
  spanOf,
} from "../../resampling/draws.ts";
import { type BootstrapTest, bootstrapTests } from "../../resampling/p-value.ts";
import { PENALTIES } from "../../statistics/lag-order.ts";
import { defaultMaxLags } from "../system.ts";
import { SCHWERT_SHORT, schwertLags } from "./dickey-fuller.ts";

/** The bootstrap of a test of a unit root or of no cointegration. */
export interface UnitRootDrawOptions extends DrawOptions {
  /**
   * The number of bootstrap draws. Zero gives the asymptotic p-value. Default: 999, but zero where the two agree, which
   * is from 500 periods on, or from 200 if the lagged differences are given. Phillips and Perron's test needs 5,000.
   */
  readonly draws?: number;
  /** The seed of the draws. Default: 1, so that a call always gives the same p-value. */
  readonly seed?: number;
}

export const unitRootDrawDefaults = { seed: 1 } as const satisfies Defaults<UnitRootDrawOptions>;

/** The periods from which the limiting distribution is the default. */
const LONG_SAMPLE = { givenLags: 200, usual: 500, phillipsPerron: 5000 } as const;

type DrawProblem = Omit<Parameters<Kernels["unitRootDraws"]>[0], "maxSieveLags" | "sievePenalty">;

function defaultDraws({ y, method, penalty }: DrawProblem): number {
  const unlessGiven =
    method === UnitRootMethod.VarianceRatio || penalty > 0 ? LONG_SAMPLE.usual : LONG_SAMPLE.givenLags;
  return y.cols < (method === UnitRootMethod.PhillipsPerron ? LONG_SAMPLE.phillipsPerron : unlessGiven)
    ? DEFAULT_DRAWS
    : 0;
}

/** Replaces the asymptotic p-value and critical values with the bootstrap's, if there are to be draws. */
export function withBootstrap(
  asymptotic: Test & { readonly warnings: readonly string[] },
  test: DrawProblem,
  options: UnitRootDrawOptions,
): BootstrapTest & Partial<DrawRecord> & { readonly warnings: readonly string[] } {
  const { seed, draws = defaultDraws(test) } = withDefaults(options, unitRootDrawDefaults);
  if (draws === 0) return asymptotic;
  const { rows: series, cols: periods } = test.y;
  // A longer sieve would mimic the changes of a stationary series so well that the test would lose its power.
  const affordable = periods > 3 * series + 3 ? defaultMaxLags(series, periods - 2) : 0;
  const maxSieveLags = Math.min(schwertLags(SCHWERT_SHORT, periods), affordable);
  const problem = { ...test, maxSieveLags, sievePenalty: PENALTIES.hq(periods) };
  const span = spanOf({ seed, draws });
  const advice = "The series are too short or change too rarely.";
  const { values, failed } = runJob(drawAll("unitRootDraws", problem, span, { advice }), options);
  // The draws have their signs reversed, so that the test rejects in their upper tail.
  const [{ criticalValues: upper, ...reversed }] = bootstrapTests(
    [{ statistic: -asymptotic.statistic, pValue: asymptotic.pValue }],
    values,
  );
  return {
    ...reversed,
    statistic: asymptotic.statistic,
    criticalValues: upper && { "10%": -upper["10%"], "5%": -upper["5%"], "1%": -upper["1%"] },
    ...recordOf(span, failed),
    warnings: [...asymptotic.warnings, ...failureWarnings(failed, "collinear lags")],
  };
}

/** The changes of a series reverse themselves if their first autocorrelation is below this. */
const REVERSAL = -0.3;
/** Such changes seldom bring about a p-value below this. */
const CLEAR_REJECTION = 0.01;

/** A unit root with a negative moving average looks stationary, and neither lags nor the sieve wholly make up for it. */
export function reversalWarnings(tested: Float64Array, { pValue }: Test): string[] {
  if (pValue <= CLEAR_REJECTION || pValue > DEFAULT_SIGNIFICANCE) return [];
  const autocorrelation = engine.run((kernels) => kernels.changeAutocorrelation(tested));
  return autocorrelation < REVERSAL
    ? [
        `The changes have an autocorrelation of ${autocorrelation.toFixed(2)}. The test then rejects too often, so this rejection is weak evidence.`,
      ]
    : [];
}
