import { describe, expect, test } from "vitest";
import { cointegratingRegression, selfNormalizedTest, shinTest, waldTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  cumulate,
  dot,
  invert,
  outer,
  plus,
  range,
  scaled,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, estimatesOf, minus, ones, regress } from "../../support/regression.ts";
import { changes, cointegrated, longRun, moments, named, oneSided } from "../../support/slow-vecm.ts";

const N = 90;
const [y, ...x] = cointegrated(generator(1), 3, 1, N);
const data = named([y, ...x]);
const powers = (count) => range(count).map((power) => range(N).map((t) => (t + 1) ** power));
const cut = (columns, first, last?) => columns.map((values) => values.slice(first, last));

function kernelMoments(terms, bandwidth) {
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

function integrated(terms) {
  const z = [...terms.map(cumulate), ...x.map(cumulate), ...x];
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

describe("D-OLS", () => {
  const dynamic = (leads, lags, first = lags + 1, end = N - leads) =>
    regress(
      [
        ...cut([...powers(1), ...x], first, end),
        ...range(leads + lags + 1).flatMap((j) => cut(x.map(changes), first - 1 - lags + j, end - 1 - lags + j)),
      ],
      y.slice(first, end),
    );

  test("adds leads and lags, which BIC chooses on common rows", () => {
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
  });

  test("gives Shin's statistic, as does IM-OLS", () => {
    const { residuals } = dynamic(2, 2);
    assertClose(
      shinTest(data, { hacLags: 4 }).statistic,
      dot(cumulate(residuals), cumulate(residuals)) / (85 ** 2 * longRun([residuals], 5)[0][0]),
      1e-10,
    );
    assertClose(
      shinTest(data, { method: "im-ols", hacLags: 4 }).statistic,
      integrated(powers(1)).eta / kernelMoments(powers(1), 5).variance,
      1e-9,
    );
  });
});

describe("selfNormalizedTest", () => {
  const { slopes, slopeShape, inverse, residuals, eta } = integrated(powers(1));
  const gap = slopes[0] + slopes[1] - 0.6;
  const steps = [changes(residuals)];
  const restrictions = "y2 + y3 = 0.6";

  test.each([
    ["self", eta, {}],
    ["none", 1, { draws: 19 }],
    ["kernel", kernelMoments(powers(1), 5).variance, { bandwidth: 5 }],
    ["residual-kernel", (longRun(steps, 5)[0][0] * (N - 1)) / N, { bandwidth: 5 }],
    ["fixed-bandwidth", (longRun(steps, N)[0][0] * (N - 1)) / N, {}],
  ])("divides the Wald form by the normalizer %s", (normalizer, divisor, options) => {
    const found = selfNormalizedTest(data, { restrictions, normalizer, draws: 0, ...options });
    assertClose(found.statistic, gap ** 2 / (divisor * sum(slopeShape.flat())), 1e-8);
    assertClose(
      found.coefficients.map(({ restricted }) => restricted),
      minus(slopes, inverse.map(sum), gap / sum(inverse.flat())),
      1e-9,
    );
  });

  test.each([0, 199])("with %i draws, an interval ends where the test starts to reject", (draws) => {
    const {
      coefficients: [, { interval }],
    } = selfNormalizedTest(data, { draws, seed: 1, level: 0.9 });
    const width = interval[1] - interval[0];
    const rejects = (value) =>
      selfNormalizedTest(data, { draws, seed: 1, restrictions: `y3 = ${value}` }).pValue <= 0.1;
    expect(interval.flatMap((end) => [end - 1e-6 * width, end + 1e-6 * width]).map(rejects)).toEqual([
      true,
      false,
      false,
      true,
    ]);
  });

  test("units and the true slopes change neither the statistic nor its draws", () => {
    const plain = selfNormalizedTest(data, { restrictions, draws: 39, seed: 1 });
    const moved = selfNormalizedTest(
      { ...data, y1: y.map((value, t) => 1e6 * (value + 2 * x[0][t] + 7)) },
      { restrictions: "y2 + y3 = 2600000", draws: 39, seed: 1 },
    );
    assertClose([moved.statistic, moved.replicates], [plain.statistic, plain.replicates], 1e-8);
  });

  test("with white errors in a long sample, the sieve gives the limit's critical values", () => {
    const [e, v] = generator(2).matrix(2, 600);
    const { criticalValues, asymptoticCriticalValues } = selfNormalizedTest(
      { e, x: cumulate(v) },
      { draws: 3999, seed: 1 },
    );
    assertClose(criticalValues["10%"], asymptoticCriticalValues["10%"], 0.1);
  });
});

test("bad input is refused by name", () => {
  for (const method of [cointegratingRegression, selfNormalizedTest, shinTest]) {
    assertFails(() => method({ y }), "shape-mismatch", /one regressor/);
    assertFails(() => method({ y, a: x[0], b: x[0] }), "collinear", /"b".*"a"/);
    assertFails(() => method(named(cut([y, ...x], 0, 8))), "too-few-rows", /11/);
    assertFails(() => method({ y, a: x[0].with(5, null) }), "missing-value", /"a".*row 6/);
  }
  assertFails(() => cointegratingRegression({ y, time: range(N) }), "collinear", /integrated/);
  assertFails(() => selfNormalizedTest(data, { normalizer: "none", draws: 0 }), "invalid-option", /needs draws/);
});
