import { expect, test } from "vitest";
import { engine } from "../../../bindings/engine/kernels.ts";
import { normalityTests } from "../../../bindings/factor/panel-index/panel-factor-index.ts";
import { panelFactorIndex } from "../../../bindings/index.ts";
import { cholesky, solveLyapunov } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  diagonal,
  dot,
  hessian,
  identity,
  invert,
  outer,
  plus,
  range,
  rowsOf,
  scaled,
} from "../../support/matrix.ts";
import { centered, errorsOf, estimatesOf, mean, rootDiagonal } from "../../support/regression.ts";
import { COLUMNS, dense, FORMS, INDICATORS, matricesOf, neighbors, simulate } from "./dense-index.ts";

const rows = simulate(1, 3, 14);

test.each(FORMS)(
  "the form %j has the joint normal's likelihood, index and autocovariances, unit variance, and a peak",
  (form) => {
    const fit = panelFactorIndex(rows, { ...COLUMNS, ...form, autocovarianceLags: 1 });
    const matrices = matricesOf(fit);
    const slow = dense(rows, matrices);
    assertClose(fit.logLikelihood, slow.logLikelihood, 1e-10);
    assertClose([rowsOf(fit.index), rowsOf(fit.standardErrors)], [slow.means, slow.variances().map(Math.sqrt)], 1e-7);
    assertClose(
      fit.autocovariances,
      slow.covariance.slice(0, 18).map((row) => row.slice(0, 9)),
      1e-10,
    );
    const variances = rootDiagonal(solveLyapunov(matrices.transition, matrices.shocks)).map((root) => root * root);
    assertClose(form.shockVariances ? mean(variances) : variances, form.shockVariances ? 1 : [1, 1, 1], 1e-10);
    for (const j of fit.coefficients
      .flatMap(({ name, estimate }, at) => (/oading|noise/.test(name) && estimate > 0.01 ? [at] : []))
      .filter((at) => at % 4 === 1)) {
      for (const step of [-0.01, 0.01])
        expect(
          dense(rows, matricesOf(fit, estimatesOf(fit).with(j, fit.coefficients[j].estimate + step))).logLikelihood,
        ).toBeLessThan(slow.logLikelihood + 1e-4);
    }
  },
);

test("standard errors are the inverse Hessian's, and the innovations are the data over their Cholesky factor", () => {
  const fit = panelFactorIndex(rows, COLUMNS);
  const curvature = hessian(
    (values) => -dense(rows, matricesOf(fit, values)).logLikelihood,
    estimatesOf(fit),
    range(7).fill(1e-3),
  );
  assertClose(errorsOf(fit), rootDiagonal(invert(curvature).inverse), 1e-3);
  const { covariance, y } = dense(rows, matricesOf(fit));
  const z = centered(apply(invert(cholesky(covariance)).inverse, y));
  const moment = (power) => mean(z.map((value) => value ** power));
  assertClose(
    [fit.normality.skewness.estimate, fit.normality.kurtosis.estimate],
    [moment(3) / moment(2) ** 1.5, moment(4) / moment(2) ** 2],
    1e-9,
  );
});

test("the normality tests give the paper's Table 8", () => {
  const { skewness, kurtosis, omnibus } = normalityTests({ count: 432, skewness: -0.327, kurtosis: 3.072 });
  assertClose(
    [skewness.pValue, kurtosis.pValue, omnibus.pValue, omnibus.statistic / 5],
    [0.005, 0.761, 0.02, 7.793 / 5],
    0.002,
    1,
  );
});

test.each([[{}], [{ shockCovariances: "weights", neighbors }]])(
  "the two cycles from a diffuse start give the likelihood of the later periods (%#)",
  (form) => {
    const fit = panelFactorIndex(rows, {
      ...COLUMNS,
      ...form,
      estimator: "two-cycle",
      start: "diffuse",
      draws: 0,
      standardErrors: "printed",
    });
    const [all, first] = [rows, rows.slice(0, 3)].map((part) => dense(part, matricesOf(fit), scaled(identity(3), 1e7)));
    assertClose([fit.logLikelihood, rowsOf(fit.index)], [all.logLikelihood - first.logLikelihood, all.means], 1e-5, 1);
    assertClose(
      fit.coefficients[0].standardError,
      Math.sqrt(fit.coefficients[3].estimate / (2 * dot(all.means, all.means))),
      1e-5,
    );
  },
);

test.each([
  [{ loadings: "unit", noise: "unit" }, "loading[2, b]", 2, "noise[2, b]"],
  [{ crossLoadings: true }, "crossLoading[0, c, 1]", 1, "noise[c]"],
])(
  "under the form %j, the printed variance of %s is its row's noise over twice its index's squares",
  (form, loading, unit, noise) => {
    const fit = panelFactorIndex(rows, { ...COLUMNS, ...form, standardErrors: "printed" });
    const coefficient = (wanted) => fit.coefficients.find(({ name }) => name === wanted);
    const index = Array.from(fit.index.series[unit].values);
    assertClose(coefficient(loading).standardError ** 2, coefficient(noise).estimate / (2 * dot(index, index)), 1e-12);
  },
);

test("the two cycles end at static factor analysis, which with three indicators fits their moments exactly", () => {
  const many = simulate(2, 50, 10);
  const fit = panelFactorIndex(many, {
    ...COLUMNS,
    estimator: "two-cycle",
    tolerance: 1e-14,
    draws: 0,
    standardErrors: "information",
  });
  const b = estimatesOf(fit)
    .slice(0, 3)
    .map((value) => [value]);
  const columns = INDICATORS.map((name) => many.map((row) => row[name]));
  assertClose(
    plus(outer(b, b), diagonal(estimatesOf(fit).slice(3, 6))),
    scaled(outer(columns, columns), 1 / 500),
    1e-5,
  );
  expect(fit.staticLikelihoodPath.every((value, j, path) => j === 0 || value > path[j - 1] - 1e-9)).toBe(true);
  expect(panelFactorIndex(many, COLUMNS).logLikelihood).toBeGreaterThan(fit.logLikelihood);
});

test.each(["units", "parametric"])("the %s bootstrap agrees with the observed information", (scheme) => {
  const many = simulate(3, 150, 8);
  const [plain, drawn] = [{}, { scheme, draws: 399, seed: 1 }].map((options) =>
    panelFactorIndex(many, { ...COLUMNS, ...options }),
  );
  assertClose(
    errorsOf(drawn).map((error, j) => error / errorsOf(plain)[j]),
    range(7).fill(1),
    0.25,
  );
  expect(Math.min(...rowsOf(drawn.indexBootstrap.pValues).flat())).toBeGreaterThan(0.5);
});

test("the index's t statistic is its mean shift over its deviation, or zero if the draws do not move it", () => {
  const statistics = engine.run((kernels) =>
    kernels.indexShiftStatistics(Float64Array.of(1, -3, 0), Float64Array.of(4, 2, 0)),
  );
  expect(Array.from(statistics)).toEqual([0.25, -1.5, 0]);
});

test("a reversed indicator counts against the index, and thresholds earn points", () => {
  const options = { ...COLUMNS, center: true, thresholds: { a: [0, 1], b: [0.5] } };
  const fit = panelFactorIndex(rows.map((row) => ({ ...row, a: 3 - 10 * row.a })).reverse(), {
    ...options,
    reversed: ["a"],
    thresholds: { a: [3, -7], b: [0.5] },
  });
  assertClose(rowsOf(fit.index), rowsOf(panelFactorIndex(rows, options).index), 1e-5);
  expect(rowsOf(fit.thresholdIndex).flat()).toEqual(
    rows.map(({ a, b }) => Number(a > 0) + Number(a > 1) + Number(b > 0.5)),
  );
  expect(fit.index.series[0].calendar).toEqual({ frequency: "annual", start: "2000" });
});

test("bad input is refused by name", () => {
  assertFails(() => panelFactorIndex(rows, { ...COLUMNS, indicators: ["a", "b"] }), "not-identified");
  assertFails(
    () => panelFactorIndex(rows.slice(0, 15), { ...COLUMNS, spillovers: "free" }),
    "too-few-rows",
    /by distance/,
  );
  assertFails(() => panelFactorIndex(rows, { ...COLUMNS, spillovers: "distance" }), "invalid-option", /neighbors/);
  assertFails(() => panelFactorIndex(rows, { ...COLUMNS, reversed: ["z"] }), "unknown-series");
});
