// The mean of independent values x(1), ..., x(n), as an estimate of their expectation and as a forecast of one more.
// Their variance is estimated by s^2 = sum of (x(i) - mean)^2 / (n - 1).

export class MeanWithErrors {
  estimate: f64;
  /** s / sqrt(n), the standard error of the estimate. */
  standardError: f64;
  /** s sqrt(1 + 1 / n), the standard error of the mean as a forecast of a new value. */
  forecastError: f64;
}

/** Both errors are NaN if there is only one value, or an infinite one. */
export function meanWithErrors(values: Float64Array): MeanWithErrors {
  const n = <f64>values.length;
  let total: f64 = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  const estimate = total / n;
  let squares: f64 = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - estimate) * (values[i] - estimate);
  return {
    estimate,
    standardError: sqrt(squares / (n * (n - 1))),
    forecastError: sqrt((squares / (n - 1)) * (1 + 1 / n)),
  };
}
