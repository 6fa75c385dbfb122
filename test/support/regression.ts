// Slow regressions on variables that are arrays, and the library's own resamples, for rebuilding its draws.
import { bootstrap } from "../../bindings/index.ts";
import { apply, dot, invert, outer, range, sum, times, transpose } from "./matrix.ts";

export const minus = (x, y, scale = 1) => x.map((value, t) => value - scale * y[t]);
export const product = (x, y) => x.map((value, t) => value * y[t]);
export const mean = (x) => sum(x) / x.length;
export const centered = (x) =>
  minus(
    x,
    x.map(() => 1),
    mean(x),
  );
export const ones = (n) => range(n).map(() => 1);
export const estimatesOf = ({ coefficients }) => coefficients.map(({ estimate }) => estimate);
export const errorsOf = ({ coefficients }) => coefficients.map(({ standardError }) => standardError);
export const rootDiagonal = (a) => a.map((row, j) => Math.sqrt(row[j]));
export const ascending = (values) => Array.from(values).sort((a, b) => a - b);

/** `x` has a row for each regressor. */
export function regress(x, y) {
  const { inverse } = invert(outer(x, x));
  const coefficients = apply(inverse, apply(x, y));
  const fitted = x.length > 0 ? apply(transpose(x), coefficients) : y.map(() => 0);
  const residuals = minus(y, fitted);
  const influence = x.length > 0 ? times(inverse, x) : [];
  const scores = influence.map((row) => product(row, residuals));
  const variance = dot(residuals, residuals) / (y.length - x.length);
  return {
    coefficients,
    fitted,
    residuals,
    influence,
    robust: outer(scores, scores),
    classical: inverse.map((row) => row.map((v) => v * variance)),
  };
}

/** What `bootstrap` hands its statistic in each draw. */
export function resamples(data, options) {
  const seen = [];
  bootstrap(data, { ...options, interval: "normal", statistic: (sample) => seen.push(sample) });
  return seen.slice(1);
}

/** The rows that each draw of a seed chooses. */
export function positionsDrawn(n, draws, seed, options = {}) {
  return resamples(range(n), { ...options, draws, seed }).map((sample) => Array.from(sample));
}

/** The multipliers of each draw of a seed. The values have mean zero, and none is zero. */
export function multipliersDrawn(n, draws, seed, weights, options = {}) {
  const values = range(n).map((t) => (t === 0 ? 1 - n : 1));
  return resamples(values, { scheme: "wild", ...options, weights, draws, seed }).map((sample) =>
    values.map((value, t) => sample[t] / value),
  );
}
