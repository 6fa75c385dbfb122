import { describe, expect, test } from "vitest";
import {
  createSeries,
  fitStateSpace,
  forecast,
  getSeries,
  stateSpaceLogLikelihood,
  structuralModel,
} from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { hessian, invert, range, rowsOf, scaled, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { localPanel, localReference } from "../../support/shared.ts";

const nile = (await localPanel("nile.csv")).series[0];
const gdp = createSeries(
  getSeries(await localPanel("../../data/us-macrodata.csv"), "realgdp").values.map((value) => 100 * Math.log(value)),
  { start: "1959Q1" },
);
const estimates = (fit) => fit.coefficients.map(({ estimate }) => estimate);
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

describe("structuralModel", () => {
  const reference = localReference("structural");
  const seasonal = createSeries(reference.seasonalData, { start: "1990Q1" });
  // It starts before the series and ends after it, so it must be matched by calendar.
  const dam = createSeries(
    range(110).map((t) => Number(1866 + t >= 1899)),
    { name: "dam", start: "1866" },
  );

  test.each([
    ["dam", nile, { regressors: dam }],
    ["localLinear", gdp, { trend: "local-linear" }],
    ["cycle", gdp, { trend: "smooth", cycle: true }],
    ["seasonal", seasonal, { trend: "drift", seasonal: true }],
    ["fixedSeasonal", seasonal, { seasonal: 4, fixedSeasonal: true }],
  ])("matches statsmodels on the model %s", (name, y, options) => {
    const expected = reference[name];
    const fit = structuralModel(y, options);
    const found = estimates(fit).slice(0, expected.parameters.length);
    if (name === "cycle") found[3] = (2 * Math.PI) / found[3];
    expect(fit.converged).toBe(true);
    assertClose(fit.logLikelihood, expected.logLikelihood, 1e-9);
    assertClose(found, expected.parameters, 1e-4);
    assertClose(getSeries(fit.components.estimates, "level").values, expected.level, 1e-5);
    const ahead = forecast(fit, { horizon: 4 });
    assertClose(rowsOf(ahead.estimates), expected.forecasts, 1e-5);
    assertClose(rowsOf(ahead.standardErrors), expected.forecastErrors, 1e-4);
  });

  test("reports a regressor's coefficient, and gives no error for a variance of zero", () => {
    const { coefficients, warnings } = structuralModel(nile, { regressors: dam });
    expect(coefficients.map(({ name }) => name)).toEqual(["irregularVariance", "levelVariance", "dam"]);
    assertClose([coefficients[2].estimate, coefficients[2].standardError], reference.dam.lastState, 1e-5);
    expect(coefficients[1]).toEqual({ name: "levelVariance", estimate: 0 });
    expect(warnings[0]).toMatch(/bound.*"levelVariance"/);
  });

  test("the components add up to the data", () => {
    const { series } = structuralModel(gdp, { trend: "smooth", seasonal: true, cycle: true }).components.estimates;
    expect(series.map(({ name }) => name)).toEqual(["level", "slope", "seasonal", "cycle", "irregular"]);
    assertClose(rowsOf({ series: series.filter(({ name }) => name !== "slope") }).map(sum), gdp.values, 1e-12);
  });

  test("a fixed line is least squares", () => {
    const y = range(30).map((t) => t / 2 + Math.sin(t * t));
    const slope = sum(y.map((value, t) => value * (t - 14.5))) / sum(y.map((_, t) => (t - 14.5) ** 2));
    const squares = sum(y.map((value, t) => (value - sum(y) / 30 - slope * (t - 14.5)) ** 2));
    const fit = structuralModel(y, { trend: "linear" });
    assertClose(
      [estimates(fit)[0], getSeries(fit.components.estimates, "slope").values[0]],
      [squares / 28, slope],
      1e-5,
    );
  });

  test.each([1e-8, 1e12])("units of %d scale the variances and nothing else", (unit) => {
    const fit = structuralModel(nile.values.map((value) => unit * (value + 1e6)));
    assertClose(
      estimates(fit).map((variance) => variance / unit ** 2),
      estimates(structuralModel(nile)),
      1e-4,
    );
  });

  test("bad input is named", () => {
    assertFails(() => structuralModel([1, 2, 3]), "too-few-rows");
    assertFails(() => structuralModel(range(20).map(() => 5)), "constant-series", /"y"/);
    assertFails(() => structuralModel(range(20), { trend: "linear" }), "singular", /exactly/);
    assertFails(() => structuralModel(nile, { seasonal: true }), "invalid-option", /number of seasons/);
    assertFails(
      () => structuralModel(nile, { regressors: { x: [1, 2] } }),
      "missing-value",
      /"x" has no value in 1873/,
    );
    assertFails(
      () => forecast(structuralModel(nile, { regressors: dam }), { horizon: 6 }),
      "missing-value",
      /"dam" has no value in 1976/,
    );
    assertFails(() => structuralModel({ a: [1], b: [2] }), "shape-mismatch");
  });
});
