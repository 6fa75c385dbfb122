// One outcome on two integrated regressors, and the textbook forms of the estimators on that sample.
import { apply, cumulate, dot, invert, outer, plus, range, sum, times } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, regress } from "../../support/regression.ts";
import { changes, cointegrated, longRun, moments, named, oneSided } from "../../support/slow-vecm.ts";

export const N = 90;
export const [y, ...x] = cointegrated(generator(1), 3, 1, N);
export const data = named([y, ...x]);
export const powers = (count) => range(count).map((power) => range(N).map((t) => (t + 1) ** power));
export const cut = (columns, first, last?) => columns.map((values) => values.slice(first, last));

/** Returns the long-run moments of the least-squares residuals and the regressors' changes, with Bartlett's kernel. */
export function kernelMoments(terms, bandwidth) {
  const w = [regress([...terms, ...x], y).residuals.slice(1), ...x.map(changes)].map(centered);
  const omega = longRun(w, bandwidth);
  const slopes = apply(invert(cut(omega.slice(1), 1)).inverse, omega[0].slice(1));
  return {
    w,
    slopes,
    variance: omega[0][0] - dot(slopes, omega[0].slice(1)),
    delta: plus(moments(w), oneSided(w, w, bandwidth)),
  };
}

/** Returns IM-OLS, with its matrix V as `shape` and its self-normalizer as `eta`. */
export function integrated(terms, subtractFirst = terms.length > 0) {
  const levels = x.map((values) => values.map((value) => value - (subtractFirst ? values[0] : 0)));
  const z = [...terms.map(cumulate), ...x.map(cumulate), ...levels];
  const { coefficients, residuals } = regress(z, cumulate(y));
  const tails = z.map((values) => cumulate(values.toReversed()));
  const { inverse } = invert(outer(z, z));
  const block = (a) => cut(a.slice(terms.length, terms.length + 2), terms.length, terms.length + 2);
  const shape = times(inverse, outer(tails, tails), inverse);
  return {
    coefficients,
    residuals,
    shape,
    slopes: coefficients.slice(terms.length, -2),
    slopeShape: block(shape),
    inverse: block(inverse),
    eta: sum(residuals.map((u) => (u - residuals[0]) ** 2)) / N ** 2,
  };
}

/** Returns D-OLS with a constant, on the periods from `first` up to `end`. */
export const dynamic = (leads, lags, first = lags + 1, end = N - leads) =>
  regress(
    [
      ...cut([...powers(1), ...x], first, end),
      ...range(leads + lags + 1).flatMap((j) => cut(x.map(changes), first - 1 - lags + j, end - 1 - lags + j)),
    ],
    y.slice(first, end),
  );
