import { test } from "vitest";
import { engine } from "../../../bindings/engine/kernels.ts";
import { toIdentified } from "../../../bindings/factor/bayesian/identified-model.ts";
import { toScaledPanel } from "../../../bindings/factor/components/scaled-panel.ts";
import { kalmanSmooth } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { build, diagonal, identity, range, rowsOf, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { named } from "../../support/slow-vecm.ts";

// The Kalman smoother's state is (f(t), f(t - 1), f(t - 2)). Its first period has no data, and holds the three periods
// that start the VAR.
test.each([
  [1, 1, false],
  [2, 0, true],
])(
  "with %i loading lags and %i error lags, the banded square root gives the Kalman smoother's means and likelihood",
  (loadingLags, errorLags, correlated) => {
    const random = generator(4);
    const x = random.matrix(5, 30);
    const scaledPanel = toScaledPanel("test", named(x), { center: false });
    const { model } = toIdentified(
      scaledPanel,
      {
        factors: 2,
        lags: 3,
        loadingLags,
        errorLags,
        constant: true,
        identification: "identity",
        errorCovariance: correlated ? "full" : "diagonal",
      },
      { initialVariance: 3 },
    );
    const [loadings, constants, rho] = [
      random.matrix(5, 2 * loadingLags + 2),
      random.vector(5),
      random.vector(5).map((value) => errorLags * value),
    ];
    const [slopes, shocks] = [random.stable(2, 6), random.covariance(2)];
    const errors = correlated ? random.covariance(5) : diagonal([1, 2, 0.5, 3, 1]);
    const path = range(2 * (30 + model.shape.presample));
    const draw = [
      transpose(loadings),
      constants,
      errorLags ? rho : [],
      errors.map((row, i) => row[i]),
      slopes,
      path,
      shocks,
      correlated ? errors : [],
    ].flat(2);
    const [logLikelihood, ...means] = engine.run((kernels) =>
      kernels.probeFactorPosterior(model, Float64Array.from(draw)),
    );

    const y = x.map((values, i) => [
      null,
      ...values
        .map((value, t) => value - constants[i] - rho[i] * ((values[t - 1] ?? 0) - constants[i]))
        .slice(errorLags),
    ]);
    const system = {
      design: build(5, 6, (i, j) => (loadings[i][j] ?? 0) - rho[i] * (loadings[i][j - 2] ?? 0)),
      observationCovariance: errors,
      transition: [...slopes, ...identity(6).slice(0, 4)],
      selection: build(6, 2, (i, j) => Number(i === j)),
      stateCovariance: shocks,
      initial: { mean: range(6).fill(0), covariance: diagonal(range(6).fill(3)) },
    };
    const smooth = kalmanSmooth(named(y), { system });
    assertClose(logLikelihood, smooth.logLikelihood, 1e-11);
    assertClose(
      means.slice(4),
      rowsOf(smooth.smoothed.estimates).map((row) => row.slice(0, 2)),
      1e-10,
    );
  },
);
