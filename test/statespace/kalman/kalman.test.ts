import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  createSeries,
  forecast,
  kalmanFilter,
  kalmanSmooth,
  stateSpaceLogLikelihood,
} from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { denseGaussian } from "../../support/dense-gaussian.ts";
import { build, diagonal, identity, range, rowsOf, sum, zeros } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { localReference } from "../../support/shared.ts";
import { randomProblem } from "../random-system.ts";

const level = { design: 1, observationCovariance: 2, transition: 1, stateCovariance: 0.5 };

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

test("a stationary start gives the exact AR(1) likelihood and forecasts", () => {
  const [c, rho, variance] = [1, 0.8, 2];
  const y = generator(1)
    .vector(50)
    .map((value) => 5 + value);
  const density = (value, mean, v) => -0.5 * (Math.log(2 * Math.PI * v) + (value - mean) ** 2 / v);
  const exact =
    density(y[0], 5, variance / (1 - rho ** 2)) +
    sum(y.slice(1).map((value, t) => density(value, c + rho * y[t], variance)));
  const filter = kalmanFilter(createSeries(y, { start: "2000Q1" }), {
    system: { design: 1, transition: rho, stateIntercept: c, stateCovariance: variance },
  });
  assertClose(filter.logLikelihood, exact, 1e-13);
  assertClose(
    filter.innovations.series[0].values.slice(1),
    y.slice(1).map((value, t) => value - c - rho * y[t]),
    1e-13,
  );
  const { estimates, standardErrors, upper } = forecast(filter, { horizon: 3, level: 0.9 });
  const errors = [1, 2, 3].map((h) => Math.sqrt((variance * (1 - rho ** (2 * h))) / (1 - rho ** 2)));
  const means = [1, 2, 3].map((h) => 5 + rho ** h * (y[49] - 5));
  expect(estimates.series[0].calendar).toEqual({ frequency: "quarterly", start: "2012Q3" });
  assertClose(
    [estimates, standardErrors, upper].map(rowsOf),
    [means, errors, means.map((mean, k) => mean + 1.6448536269514722 * errors[k])],
    1e-13,
  );
});

test("the steady state changes nothing, also when gaps break it", () => {
  const random = generator(2);
  const y = random.matrix(900, 2).map((row, t) => (t === 300 || (t > 600 && t < 700) ? [null, row[1]] : row));
  const constant = {
    design: random.matrix(2, 3),
    observationCovariance: random.covariance(2),
    transition: random.stable(3),
    stateCovariance: random.covariance(3),
  };
  // Shocks that change sign every period leave the model as it is, but no two periods look alike.
  const varying = { ...constant, selection: y.map((_, t) => diagonal(range(3).map(() => (-1) ** t))) };
  const [fast, slow] = [constant, varying].map((system) => kalmanSmooth(y, { system, covariances: true }));
  assertClose(stateSpaceLogLikelihood(y, { system: constant }), slow.logLikelihood, 1e-13);
  assertClose(
    [rowsOf(fast.smoothed.estimates), fast.smoothed.covariances],
    [rowsOf(slow.smoothed.estimates), slow.smoothed.covariances],
    1e-13,
  );
});

test("the likelihood alone has the filter's bits, through steady states and gaps", () => {
  const y = generator(6)
    .vector(3000)
    .map((value, t) => (t % 700 === 650 ? null : value));
  const system = {
    design: 1.5,
    observationCovariance: 2,
    transition: 0.9,
    stateCovariance: 0.5,
    stateIntercept: y.map((_, t) => [Math.sin(t)]),
  };
  expect(stateSpaceLogLikelihood(y, { system })).toBe(kalmanFilter(y, { system }).logLikelihood);
});

describe("a level with regressors as diffuse states", () => {
  const random = generator(3);
  const [y, x] = [random.vector(40), random.vector(40)];
  const smooth = (columns) =>
    kalmanSmooth(y, {
      system: {
        design: y.map((_, t) => [[1, ...columns.map((column) => column[t])]]),
        observationCovariance: 1,
        transition: identity(columns.length + 1),
        stateCovariance: diagonal([0.1, ...columns.map(() => 0)]),
        stateNames: ["level", ...columns.map((_, k) => `beta${k + 1}`)],
      },
    });

  test.each([1e-8, 1e12])("in units of %d changes only by those units", (unit) => {
    const [plain, scaled] = [1, unit].map((scale) => smooth([x.map((value) => scale * value)]));
    assertClose(scaled.logLikelihood, plain.logLikelihood - Math.log(unit), 1e-12);
    for (const part of ["estimates", "standardErrors"]) {
      assertClose(
        rowsOf(scaled.smoothed[part]).map(([a, b]) => [a, b * unit]),
        rowsOf(plain.smoothed[part]),
        1e-10,
      );
    }
  });

  test("stays diffuse until a late dummy switches on", () => {
    expect(smooth([x, y.map((_, t) => Number(t >= 30))])).toMatchObject({
      diffusePeriods: 31,
      unidentifiedStates: [],
      warnings: [],
    });
  });

  test("names the states that the data never identify, and still estimates the others", () => {
    const [single, doubled] = [smooth([x]), smooth([x, x.map((value) => 0.3 * value)])];
    expect(doubled).toMatchObject({ diffusePeriods: 40, unidentifiedStates: ["beta1", "beta2"] });
    expect(doubled.warnings[0]).toMatch(/never identify "beta1", "beta2"/);
    expect(rowsOf(doubled.smoothed.standardErrors)[0].slice(1)).toEqual([Infinity, Infinity]);
    assertClose(rowsOf(doubled.signals.standardErrors), rowsOf(single.signals.standardErrors), 1e-10);
    assertClose(doubled.smoothed.estimates.series[0].values, single.smoothed.estimates.series[0].values, 1e-10);
  });
});

test.each([1e-8, 1e12])("data in units of %d change the likelihood by their Jacobian only", (unit) => {
  const y = generator(4).vector(30);
  const system = { ...level, observationCovariance: 2 * unit ** 2, stateCovariance: 0.5 * unit ** 2 };
  assertClose(
    stateSpaceLogLikelihood(
      y.map((value) => value * unit),
      { system },
    ),
    stateSpaceLogLikelihood(y, { system: level }) - 29 * Math.log(unit),
    1e-13,
  );
});

test.each([
  ["with no noise", zeros(2, 2), 0],
  [
    "noise and all",
    [
      [2, 6],
      [6, 18],
    ],
    2,
  ],
])("a series that repeats another %s adds nothing, and may not contradict it", (_, observationCovariance, noise) => {
  const y = generator(5).vector(20);
  const system = { design: [[1], [3]], observationCovariance, transition: 0.7, stateCovariance: 1 };
  const twice = y.map((value) => [value, 3 * value]);
  assertClose(
    stateSpaceLogLikelihood(twice, { system }),
    stateSpaceLogLikelihood(y, { system: { ...system, design: 1, observationCovariance: noise } }),
    1e-13,
  );
  twice[7][1] += 0.01;
  assertFails(() => kalmanFilter(twice, { system }), "impossible-data", /row 8/);
});

test("with no data at all, the smoother returns the prior", () => {
  const { smoothed, logLikelihood } = kalmanSmooth([null, null], {
    system: { ...level, initial: { mean: 3, covariance: 4 } },
  });
  assertClose(
    [logLikelihood, rowsOf(smoothed.estimates), rowsOf(smoothed.standardErrors)],
    [0, 3, 3, 2, Math.sqrt(4.5)],
    1e-15,
  );
});

test("bad systems get errors that name the matrix", () => {
  const run =
    (changes, y = [1, 2, 3]) =>
    () =>
      kalmanFilter(y, { system: { ...level, ...changes } });
  assertFails(run({ design: [[1, 2]] }), "shape-mismatch", /design is 1 x 2; it must be 1 x 1/);
  assertFails(run({ stateCovariance: -1 }), "not-positive-definite", /stateCovariance/);
  assertFails(
    run({ observationCovariance: [[[1]], [[1]], [[-1]]] }),
    "not-positive-definite",
    /observationCovariance\[2\]/,
  );
  assertFails(
    run(
      {
        design: [[1], [1]],
        observationCovariance: [
          [1, 0.5],
          [0, 1],
        ],
      },
      [[1, 2]],
    ),
    "not-positive-definite",
  );
  assertFails(run({ transition: [[[1]], [[1]]] }), "shape-mismatch", /transition is given for 2 periods/);
  assertFails(run({ transition: Number.NaN }), "invalid-number", /transition/);
  assertFails(run({ initial: { diffuse: [] } }), "not-stationary");
  assertFails(run({ initial: { diffuse: [1] } }), "invalid-option");
  assertFails(run({ transtion: 1 }), "unknown-option", /Did you mean "transition"/);
  assertFails(run({}, []), "too-few-rows");
  assertFails(run({}, [1, Infinity]), "invalid-number", /row 2/);
  assertFails(run({ transition: 1e200 }, [1, null, null, 1]), "overflow");
  assertFails(() => forecast(run({ transition: 1e100 }, [1])(), { horizon: 9 }), "overflow");
  assertFails(() => kalmanFilter([1]), "missing-option", /system/);
  assertFails(() => forecast(run({ design: build(3, 1, () => [1]) })()), "shape-mismatch", /forecast/);
});
