import { expect, test } from "vitest";
import { cointegratingRegression, waldTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, autoregress, dot, invert, outer, range, scaled, sum, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { estimatesOf, minus, ones, regress } from "../../support/regression.ts";
import { changes } from "../../support/slow-vecm.ts";
import { cut, data, dynamic, integrated, kernelMoments, N, powers, x, y } from "./slow-fits.ts";

test.each([
  [0, { deterministic: "none" }],
  [1, {}],
  [3, { trendDegree: 2 }],
])("IM-OLS with %i terms is the regression of partial sums", (count, options) => {
  const fit = cointegratingRegression(data, { ...options, bandwidth: 5 });
  const { coefficients, shape } = integrated(powers(count));
  assertClose(estimatesOf(fit), coefficients.slice(0, -2), 1e-7);
  assertClose(fit.covariance, scaled(cut(shape.slice(0, -2), 0, -2), kernelMoments(powers(count), 5).variance), 1e-7);
  assertClose(fit.leastSquares, regress([...powers(count), ...x], y).coefficients, 1e-9);
});

test("FM-OLS corrects the outcome and the bias", () => {
  const { slopes, variance, delta } = kernelMoments(powers(1), 5);
  const z = cut([...powers(1), ...x], 1);
  const bias = [0, ...delta.slice(1).map((row) => row[0] - dot(row.slice(1), slopes))];
  const { inverse } = invert(outer(z, z));
  const fit = cointegratingRegression(data, { method: "fm-ols", bandwidth: 5 });
  assertClose(
    estimatesOf(fit),
    apply(inverse, minus(apply(z, minus(y.slice(1), apply(transpose(x.map(changes)), slopes))), bias, N - 1)),
    1e-10,
  );
  assertClose(fit.covariance, scaled(inverse, variance), 1e-10);
  assertClose(waldTest(fit, { restrictions: "y3" }).statistic, fit.coefficients[2].statistic ** 2, 1e-12);
});

test("Andrews's bandwidth comes from each column's AR(1)", () => {
  const fits = kernelMoments(powers(1), 1)
    .w.map((w) => regress([ones(N - 2), w.slice(0, -1)], w.slice(1)))
    .map(({ coefficients: [, rho], residuals }) => [rho, dot(residuals, residuals) ** 2]);
  const ratio =
    sum(fits.map(([rho, s]) => (4 * rho ** 2 * s) / ((1 - rho) ** 6 * (1 + rho) ** 2))) /
    sum(fits.map(([rho, s]) => s / (1 - rho) ** 4));
  assertClose(cointegratingRegression(data).bandwidth, 1.1447 * (ratio * (N - 1)) ** (1 / 3), 1e-9);
});

test("D-OLS adds leads and lags, which BIC chooses on common rows", () => {
  assertClose(
    estimatesOf(cointegratingRegression(data, { method: "d-ols", leads: 1, differenceLags: 2 })),
    dynamic(1, 2).coefficients.slice(0, 3),
    1e-10,
  );
  const bic = ([leads, lags]) =>
    Math.log(sum(dynamic(leads, lags, 4, N - 3).residuals.map((e) => e * e))) +
    (2 * (leads + lags) * Math.log(N - 7)) / (N - 7);
  const [best] = range(16)
    .map((i) => [i % 4, i >> 2])
    .sort((a, b) => bic(a) - bic(b));
  const { leads, differenceLags } = cointegratingRegression(data, { method: "d-ols" });
  expect([leads, differenceLags]).toEqual(best);
  const [bestLags] = range(4).sort((a, b) => bic([2, a]) - bic([2, b]));
  expect(cointegratingRegression(data, { method: "d-ols", leads: 2 })).toMatchObject({
    leads: 2,
    differenceLags: bestLags,
  });
});

test("persistent residuals bring a warning with their autocorrelation", () => {
  const errors = autoregress(generator(2).vector(N), 0.95);
  const { residuals, warnings } = cointegratingRegression({ y: errors.map((u, t) => u + x[0][t]), x: x[0] });
  const u = [...residuals.values];
  const [slope] = regress([u.slice(0, -1)], u.slice(1)).coefficients;
  expect(warnings).toEqual([expect.stringContaining(`autocorrelation is ${slope.toFixed(2)},`)]);
});

test("a regressor that is a straight line is refused", () => {
  assertFails(() => cointegratingRegression({ y, time: range(N) }), "collinear", /integrated/);
});
