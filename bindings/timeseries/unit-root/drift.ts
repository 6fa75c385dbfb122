// Whether series drift or trend, which decides a method's deterministic terms unless the user gives them.
import { fTail } from "../../distributions/tails.ts";
import { type Dense, emptyDense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { PENALTIES } from "../../statistics/lag-order.ts";
import { defaultMaxLags } from "../system.ts";

/**
 * A drift is taken to be there if a test at this size finds one. One that it misses is too weak to distort the tests
 * that follow, and one that it finds by mistake costs them only some power. A test of one series suffers sooner.
 */
const DRIFT_SIGNIFICANCE = { one: 0.05, several: 0.025 } as const;

/** The test's VAR of the changes has at most this many lags. */
const MOST_LAGS = 4;

/** Tests that the changes of the series, which are rows, have no constant beside the other terms. */
export function seemsToDrift(y: Dense, otherTerms: Dense = emptyDense(y.cols)): boolean {
  const periods = y.cols - 1;
  const spare = periods - otherTerms.rows - 1;
  if (spare <= y.rows) return false;
  const maxLags = spare > 3 * y.rows + 1 ? Math.min(defaultMaxLags(y.rows, spare), MOST_LAGS) : 0;
  const penalty = PENALTIES.hq(periods - maxLags);
  const { statistic, degrees } = engine.run((kernels) => kernels.driftStatistic(y, otherTerms, maxLags, penalty));
  // Hotelling's statistic for k series is a multiple of an F with k and degrees - k + 1 degrees of freedom.
  const denominator = degrees - y.rows + 1;
  const significance = y.rows === 1 ? DRIFT_SIGNIFICANCE.one : DRIFT_SIGNIFICANCE.several;
  return statistic > 0 && fTail((statistic * denominator) / (degrees * y.rows), y.rows, denominator) < significance;
}
