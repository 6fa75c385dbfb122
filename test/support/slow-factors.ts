// Textbook principal components. Series and factors are arrays over time.
import { symmetricEigen } from "../../bindings/linalg/index.ts";
import { autoregress, dot, outer, plus, scaled, times, transpose } from "./matrix.ts";
import { centered } from "./regression.ts";

export const deviation = (x, lost = 1) => Math.sqrt(dot(centered(x), centered(x)) / (x.length - lost));

export function standardized(x, lost = 1) {
  const size = deviation(x, lost);
  return centered(x).map((value) => value / size);
}

/** Persistent factors of falling importance, and white errors. */
export function factorPanel(random, series, count, periods, noise = 1) {
  const factors = random.matrix(count, periods).map((shocks) => autoregress(shocks, 0.5));
  const loadings = random.matrix(series, count).map((row) => row.map((value, k) => value * (1.5 - k / count)));
  return { factors, loadings, x: plus(times(loadings, factors), random.matrix(series, periods), noise) };
}

/** With F F' / T = I, and the eigenvalues of X X' / (N T). */
export function slowComponents(x, count) {
  const [n, periods] = [x.length, x[0].length];
  const { values, vectors } = symmetricEigen(outer(x, x));
  const factors = times(transpose(vectors).slice(0, count), x).map((scores, k) =>
    scores.map((value) => value * Math.sqrt(periods / values[k])),
  );
  const loadings = scaled(outer(x, factors), 1 / periods);
  const common = times(loadings, factors);
  return {
    factors,
    loadings,
    common,
    residuals: plus(x, common, -1),
    values: values.slice(0, count).map((value) => value / (n * periods)),
  };
}

/** The panel's wild draw from the first N T multipliers, its components, and H*. */
export function drawComponents(sample, multipliers) {
  const periods = sample.factors[0].length;
  const drawn = slowComponents(
    sample.common.map((row, i) => row.map((value, t) => value + sample.residuals[i][t] * multipliers[i * periods + t])),
    sample.factors.length,
  );
  const rotation = outer(drawn.factors, sample.factors).map((row, j) =>
    row.map((value, k) => (value * sample.values[k]) / (periods * drawn.values[j])),
  );
  return { ...drawn, rotation };
}
