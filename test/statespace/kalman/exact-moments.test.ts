// The filter and the smoother against the same two references: statsmodels, and conditioning in one large normal distribution.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { kalmanFilter, kalmanSmooth, stateSpaceLogLikelihood } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { denseGaussian } from "../../support/dense-gaussian.ts";
import { range, rowsOf } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { localReference } from "../../support/shared.ts";
import { randomProblem } from "../random-system.ts";

describe.each(localReference("kalman").cases)(
  "statsmodels' case $name",
  ({ y, system: { Z, H, T, R, Q, d, a1, P1, P1inf }, statsmodels }) => {
    const matrices = {
      design: Z,
      observationCovariance: H,
      transition: T,
      selection: R,
      stateCovariance: Q,
      observationIntercept: d,
    };
    const diffuse = range(a1.length).filter((j) => P1inf[j][j]);

    test.each([
      ["given", { ...matrices, initial: { mean: a1, covariance: P1, diffuse } }],
      ["found from the transition", matrices],
    ])("matches with the start %s", (_, system) => {
      const [filter, smooth] = [kalmanFilter, kalmanSmooth].map((method) => method(y, { system, covariances: true }));
      const after = statsmodels.diffusePeriods;
      expect([filter.diffusePeriods, smooth.diffusePeriods]).toEqual([after, after]);
      for (const value of [filter.logLikelihood, smooth.logLikelihood, stateSpaceLogLikelihood(y, { system })]) {
        assertClose(value, statsmodels.logLikelihood, 1e-10);
      }
      assertClose(rowsOf(filter.filtered.estimates).slice(after), statsmodels.filteredState.slice(after), 1e-10);
      assertClose(filter.filtered.covariances.slice(after), statsmodels.filteredCov.slice(after), 1e-8);
      assertClose(rowsOf(smooth.smoothed.estimates), statsmodels.smoothedState, 1e-10);
      assertClose(smooth.smoothed.covariances, statsmodels.smoothedCov, 1e-8);
    });
  },
);

function assertPath(path, t, { mean, covariance }) {
  const scale = 1 + Math.max(...mean.map(Math.abs), ...covariance.flat());
  assertClose(rowsOf(path.estimates)[t], mean, 1e-7, scale);
  assertClose(
    rowsOf(path.standardErrors)[t].map((error) => error ** 2),
    covariance.map((row, i) => row[i]),
    1e-7,
    scale,
  );
  if (path.covariances) assertClose(path.covariances[t], covariance, 1e-7, scale);
}

test("filter and smoothers equal dense Gaussian conditioning, for random time-varying systems with gaps", () => {
  const property = fc.property(fc.nat(), (seed) => {
    const { y, system } = randomProblem(generator(seed));
    const dense = denseGaussian(y, system);
    const all = dense.given();
    const [filter, smooth] = [kalmanFilter, kalmanSmooth].map((method) => method(y, { system, covariances: true }));
    assertClose(smooth.logLikelihood, all.logLikelihood, 1e-8);
    for (const t of y.keys()) {
      assertPath(smooth.smoothed, t, all.moments(dense.states[t]));
      assertPath(smooth.signals, t, all.moments(dense.signals[t]));
      assertPath(smooth.observationDisturbances, t, all.moments(dense.errors[t]));
      assertPath(smooth.stateDisturbances, t, all.moments(dense.stateShocks[t]));
    }
    const t = y.length - 2;
    const before = dense.given(t);
    assertPath(filter.predicted, t, before.moments(dense.states[t]));
    assertPath(filter.predictedObservations, t, before.moments(dense.observations[t]));
    assertPath(filter.filtered, t - 1, before.moments(dense.states[t - 1]));
  });
  fc.assert(property, { seed: 1, numRuns: 80 });
});
