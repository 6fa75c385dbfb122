// Warns where the residuals of `ols` call for other standard errors than those chosen.
import type { Series } from "../../data/series.ts";
import type { Test } from "../../distributions/tails.ts";
import { type CovarianceRecord, FEW_CLUSTERS } from "../covariance.ts";
import { effectivePeriods } from "../effective-periods.ts";

/** What these checks read of a fit. */
interface Fit {
  readonly errors: CovarianceRecord<string>;
  readonly tests: { readonly breuschPagan?: Test; readonly breuschGodfrey?: Test };
  readonly residuals: Series;
  readonly durbinWatson?: number;
  readonly observations: number;
  readonly draws: number;
}

/** A residual test leads to a warning only if it rejects at this strict level. */
const WARNING_SIGNIFICANCE = 0.01;
/** The upper 1% point of the standard normal, which is the limit of sqrt(n) rho for errors that are not autocorrelated. */
const NORMAL_POINT = 2.326;
/** Residuals whose first autocorrelation is above this may have a unit root. */
const NEAR_UNIT_ROOT = 0.9;
/** With fewer effective periods than this, a 5% test by HAC errors rejects about 10% of the time or more. */
const FEW_PERIODS = 50;

const rejects = (test: Test | undefined): boolean => test !== undefined && test.pValue < WARNING_SIGNIFICANCE;

function autocorrelationWarning({ errors, tests, residuals, durbinWatson, observations }: Fit): string | undefined {
  if (durbinWatson === undefined) return undefined;
  // The Durbin-Watson statistic is about 2 (1 - rho).
  const autocorrelation = 1 - durbinWatson / 2;
  const isHac = errors.method === "hac";
  // In a short sample, the first lag alone shows persistence that the test of several lags misses.
  const isSerial = rejects(tests.breuschGodfrey) || autocorrelation * Math.sqrt(observations) > NORMAL_POINT;
  const subject = isHac || residuals.calendar ? "The residuals" : "If the rows are periods, the residuals";
  if (isSerial && autocorrelation > NEAR_UNIT_ROOT)
    return `${subject} are so autocorrelated (${autocorrelation.toFixed(2)}) that the regression may be spurious, even with "hac" errors. Take differences, or test for cointegration with engleGranger.`;
  if (isHac)
    return effectivePeriods(observations, autocorrelation) < FEW_PERIODS
      ? `With ${observations} periods and an autocorrelation of ${autocorrelation.toFixed(2)} in the residuals, HAC intervals tend to be too short.`
      : undefined;
  return isSerial
    ? `${subject} are autocorrelated, which these standard errors ignore. Set the option "covariance" to "hac".`
    : undefined;
}

export function standardErrorWarnings(fit: Fit): string[] {
  const { errors, tests, residuals, draws } = fit;
  if (errors.clusters !== undefined)
    return errors.clusters < FEW_CLUSTERS && draws === 0
      ? [
          `With ${errors.clusters} clusters the intervals are likely too short. The option "draws" turns on the wild cluster bootstrap.`,
        ]
      : [];
  const serial = autocorrelationWarning(fit);
  // HAC errors allow for unequal variances too, but rows that have no dates may be no periods.
  const isCovered = serial !== undefined && residuals.calendar !== undefined;
  const unequal =
    errors.method === "classical" && rejects(tests.breuschPagan) && !isCovered
      ? 'The residuals are heteroskedastic, which these standard errors ignore. Set the option "covariance" to "hc3".'
      : undefined;
  return [serial, unequal].filter((warning) => warning !== undefined);
}
