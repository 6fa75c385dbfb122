import { describe, expect, test } from "vitest";
import { fitStateSpace, stateSpaceLogLikelihood } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { hessian, invert, scaled, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { localReference } from "../../support/shared.ts";
import { estimates, gdp, nile } from "../fitted-series.ts";

const localLevel = ({ noise, level }) => ({
  design: 1,
  observationCovariance: noise,
  transition: 1,
  stateCovariance: level,
});
const positive = { noise: [0, Infinity], level: [0, Infinity] };

describe("fitStateSpace", () => {
  const { H, Q, logLikelihood } = localReference("kalman").nileMaximumLikelihood;

  test.each([
    ["near the answer", { noise: 1e4, level: 1e3 }, positive],
    ["far below", { noise: 1, level: 1 }, positive],
    ["far above", { noise: 1e9, level: 1e9 }, positive],
    ["with no bounds", { noise: 1e4, level: 1e4 }, undefined],
  ])("finds the Nile's variances from a start %s", (_, start, bounds) => {
    const fit = fitStateSpace(nile, { system: localLevel, start, bounds });
    expect(fit).toMatchObject({ converged: true, stopReason: "tolerance", warnings: [] });
    assertClose(fit.logLikelihood, logLikelihood, 1e-11);
    assertClose([estimates(fit)[0] / H, estimates(fit)[1] / Q], [1, 1], 1e-4);
    const curvature = hessian(
      ([noise, level]) => stateSpaceLogLikelihood(nile, { system: localLevel({ noise, level }) }),
      [H, Q],
      [5, 1],
    );
    assertClose(fit.covariance, invert(scaled(curvature, -1)).inverse, 1e-4);
  });

  test("gives the textbook estimates and errors of a normal sample", () => {
    const y = generator(1)
      .vector(200)
      .map((value) => 1e6 + 3 * value);
    const system = ({ mean, variance }) => ({
      design: 1,
      observationIntercept: mean,
      transition: 0,
      stateCovariance: variance,
    });
    const fit = fitStateSpace(y, {
      system,
      start: { mean: 0, variance: 1 },
      bounds: { variance: [0, Infinity] },
      level: 0.9,
    });
    const mean = sum(y) / 200;
    const variance = sum(y.map((value) => (value - mean) ** 2)) / 200;
    const errors = [Math.sqrt(variance / 200), variance * Math.sqrt(2 / 200)];
    assertClose(estimates(fit), [mean, variance], 1e-4, 1);
    assertClose(
      fit.coefficients.map(({ standardError }) => standardError),
      errors,
      1e-4,
    );
    assertClose(fit.coefficients[0].interval, [mean - 1.6448536 * errors[0], mean + 1.6448536 * errors[0]], 1e-4, 1);
  });

  test("keeps a stationary start stationary, even where the data pull toward a unit root", () => {
    const system = ({ rho, variance }) => ({
      design: 1,
      observationIntercept: 870,
      transition: rho,
      stateCovariance: variance,
    });
    const fit = fitStateSpace(gdp, { system, start: { rho: 0.5, variance: 1 } });
    expect(fit.diffusePeriods).toBe(0);
    expect(estimates(fit)[0]).toSatisfy((rho) => rho > 0.999 && rho < 1);
  });

  test("says when it stops early, and can be canceled", () => {
    const options = { system: localLevel, start: { noise: 1, level: 1 }, bounds: positive };
    const early = fitStateSpace(nile, { ...options, maxIterations: 2 });
    expect(early).toMatchObject({ converged: false, iterations: 2, stopReason: "iteration-limit" });
    expect(early.warnings[0]).toMatch(/maxIterations/);
    const controller = new AbortController();
    assertFails(
      () => fitStateSpace(nile, { ...options, signal: controller.signal, onProgress: () => controller.abort() }),
      "canceled",
    );
  });

  test("refuses bad starts and too little data", () => {
    const start = { noise: 1, level: 1 };
    assertFails(
      () => fitStateSpace(nile, { system: localLevel, start: { noise: 0, level: 1 }, bounds: positive }),
      "invalid-option",
      /"noise" starts at 0/,
    );
    assertFails(
      () => fitStateSpace(nile, { system: localLevel, start, bounds: { nois: [0, 2] } }),
      "invalid-option",
      /Did you mean "noise"/,
    );
    assertFails(
      () => fitStateSpace(nile, { system: localLevel, start: { noise: -1, level: 1 } }),
      "not-positive-definite",
    );
    assertFails(() => fitStateSpace([1, 2, 3], { system: localLevel, start }), "too-few-rows");
  });
});

test("further starts leave a low peak for the highest", () => {
  // The mean x^3 - 3 x has a local maximum of 2 at x = -1, and reaches the data's mean of 18 only at x = 3.
  const options = {
    system: ({ x }) => ({ design: 1, observationIntercept: x ** 3 - 3 * x, transition: 0, stateCovariance: 1 }),
    start: { x: -1.5 },
    bounds: { x: [-4, 4] },
  };
  const peakFrom = (starts) => fitStateSpace([17, 19, 18, 16, 20], { ...options, starts }).coefficients[0];
  assertClose([peakFrom().estimate, peakFrom(10).estimate], [-1, 3], 1e-4);
  // The information is n (3 x^2 - 3)^2.
  assertClose(peakFrom(10).standardError, 1 / (24 * Math.sqrt(5)), 1e-4);
});
