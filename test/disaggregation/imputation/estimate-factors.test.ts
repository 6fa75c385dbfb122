import { test } from "vitest";
import { estimateFactors, kalmanSmooth } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import {
  diagonal,
  dot,
  identity,
  invert,
  outer,
  plus,
  rowsOf,
  scaled,
  times,
  transpose,
} from "../../support/matrix.ts";
import { minus, regress } from "../../support/regression.ts";
import { slowComponents, standardized } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";
import { columnsOf, f, T, x } from "./two-factors.ts";

const z = x.map((values) => standardized(values));

test.each(["gls", "gls-ar", "projection", "maximum-likelihood"])(
  "the %s factors are weighted regressions on their loadings",
  (estimator) => {
    const fit = estimateFactors(named(x), { factors: 2, estimator });
    const weighted = times(transpose(fit.loadings), diagonal(fit.errorVariances.map((variance) => 1 / variance)));
    assertClose(
      columnsOf(fit.factors),
      times(
        invert(plus(times(weighted, fit.loadings), identity(2), Number(estimator === "projection"))).inverse,
        weighted,
        z,
      ),
      1e-10,
    );
    const e = plus(z, slowComponents(z, 2).common, -1);
    if (estimator === "maximum-likelihood") {
      const implied = plus(outer(fit.loadings, fit.loadings), diagonal(fit.errorVariances));
      assertClose(times(scaled(outer(z, z), 1 / T), invert(implied).inverse, fit.loadings), fit.loadings, 1e-3);
      return;
    }
    assertClose(
      fit.errorVariances,
      e.map((values) => dot(values, values) / T),
      1e-9,
    );
    const rho = estimator === "gls-ar" ? regress([e[3].slice(0, -1)], e[3].slice(1)).coefficients[0] : 0;
    const filtered = (values) => (rho ? minus(values.slice(1), values, rho) : values);
    assertClose(fit.loadings[3], regress(f.map(filtered), filtered(z[3])).coefficients, 1e-9);
  },
);

test("the Kalman factors are the smoother's, under the components' loadings and VAR", () => {
  const {
    loadings,
    errorVariances,
    factors: smoothed,
  } = estimateFactors(named(x), { factors: 2, estimator: "kalman" });
  const fits = f.map((values) =>
    regress(
      f.map((past) => past.slice(0, -1)),
      values.slice(1),
    ),
  );
  const residuals = fits.map((fit) => fit.residuals);
  const system = {
    design: loadings,
    observationCovariance: diagonal(errorVariances),
    transition: fits.map((fit) => fit.coefficients),
    stateCovariance: scaled(outer(residuals, residuals), 1 / (T - 1)),
  };
  assertClose(rowsOf(smoothed), rowsOf(kalmanSmooth(named(z), { system }).smoothed.estimates), 1e-8);
});
