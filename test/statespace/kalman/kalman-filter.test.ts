import { expect, test } from "vitest";
import { createSeries, forecast, kalmanFilter, stateSpaceLogLikelihood } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { build, rowsOf, sum, zeros } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { localLevel } from "./local-level.ts";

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

test.each([1e-8, 1e12])("data in units of %d change the likelihood by their Jacobian only", (unit) => {
  const y = generator(4).vector(30);
  const system = { ...localLevel, observationCovariance: 2 * unit ** 2, stateCovariance: 0.5 * unit ** 2 };
  assertClose(
    stateSpaceLogLikelihood(
      y.map((value) => value * unit),
      { system },
    ),
    stateSpaceLogLikelihood(y, { system: localLevel }) - 29 * Math.log(unit),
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

test("bad systems get errors that name the matrix", () => {
  const run =
    (changes, y = [1, 2, 3]) =>
    () =>
      kalmanFilter(y, { system: { ...localLevel, ...changes } });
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
