// The measures by which Moauro and Savio (2001, section 5) compare estimates with actual values. With the errors
// e(t) = estimate(t) - actual(t), they are ME = mean of e, MAE = mean of |e| and RMSE = sqrt(mean of e^2).
// Their percent forms take 100 e(t) / actual(t) in place of e(t). The paper's text divides by the mean of the series
// instead, but its tables reproduce only if each error is divided by its own actual value.

export class ErrorScores {
  meanError: f64;
  meanAbsoluteError: f64;
  meanSquaredError: f64;
  rootMeanSquaredError: f64;
}

export function scoreErrors(errors: Float64Array): ErrorScores {
  const n = <f64>errors.length;
  let total: f64 = 0;
  let magnitudes: f64 = 0;
  let squares: f64 = 0;
  for (let t = 0; t < errors.length; t++) {
    const error = errors[t];
    total += error;
    magnitudes += abs(error);
    squares += error * error;
  }
  return {
    meanError: total / n,
    meanAbsoluteError: magnitudes / n,
    meanSquaredError: squares / n,
    rootMeanSquaredError: sqrt(squares / n),
  };
}

export class ScoresAgainstActual {
  /** The number of periods that have both an estimate and an actual value. */
  count: i32;
  inUnits!: ErrorScores;
  /** Null if an actual value is zero. */
  inPercent!: ErrorScores | null;
}

/** The two series cover the same periods. NaN is missing. */
export function scoreAgainstActual(estimates: Float64Array, actual: Float64Array): ScoresAgainstActual {
  const errors = new Float64Array(actual.length);
  const percentErrors = new Float64Array(actual.length);
  let count = 0;
  let hasZero = false;
  for (let t = 0; t < actual.length; t++) {
    const error = estimates[t] - actual[t];
    if (isNaN(error)) continue;
    errors[count] = error;
    percentErrors[count++] = (100 * error) / actual[t];
    if (actual[t] === 0) hasZero = true;
  }
  return {
    count,
    inUnits: scoreErrors(errors.subarray(0, count)),
    inPercent: hasZero ? null : scoreErrors(percentErrors.subarray(0, count)),
  };
}
