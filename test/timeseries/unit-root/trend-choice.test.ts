import { expect, test } from "vitest";
import { engine } from "../../../bindings/engine/kernels.ts";
import { engleGranger, shinTest, stationarityTest, unitRootTest } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { apply, dot, invert, outer, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered } from "../../support/regression.ts";
import { changes } from "../../support/slow-vecm.ts";
import { data, walk } from "./cases.ts";

const TESTS = Object.entries({
  unitRootTest: (y, options) => unitRootTest(y, { draws: 0, ...options }),
  stationarityTest,
});

test("with no lags the statistic of a drift is Hotelling's for the mean of the changes", () => {
  const series = [data.gdp, data.rate].map((values) => Array.from(values));
  const steps = series.map(changes);
  const n = steps[0].length;
  const means = steps.map((values) => sum(values) / n);
  const { inverse } = invert(outer(steps.map(centered), steps.map(centered)));
  const y = { rows: 2, cols: n + 1, values: Float64Array.from(series.flat()) };
  const noTerms = { rows: 0, cols: n + 1, values: new Float64Array(0) };
  const { statistic, degrees } = engine.run((kernels) => kernels.driftStatistic(y, noTerms, 0, 2));
  assertClose([statistic, degrees], [n * (n - 1) * dot(means, apply(inverse, means)), n - 1], 1e-10);
});

test.each(TESTS)("%s takes a trend for output and a constant for the interest rate, and says so", (_, method) => {
  expect(method(data.gdp)).toMatchObject({
    deterministic: "trend",
    deterministicChosen: true,
    statistic: method(data.gdp, { deterministic: "trend" }).statistic,
  });
  expect(method(data.gdp).warnings.join()).toMatch(/drift/);
  expect(method(data.rate).deterministic).toBe("constant");
  expect(method(data.gdp, { deterministic: "constant" }).warnings.join()).toMatch(/drift or trend seems to be left/);
  expect(method(data.gdp, { deterministic: "trend" })).not.toHaveProperty("deterministicChosen");
});

test("a gentle trend in a stationary series is not taken for a unit root", () => {
  const y = generator(1)
    .vector(200)
    .map((value, t) => value + 0.02 * t);
  expect(unitRootTest(y).pValue).toBeLessThan(0.01);
  expect(stationarityTest(y).deterministic).toBe("trend");
});

test.each(Object.entries({ engleGranger, shinTest }))(
  "%s of drifting series does not depend on the drift",
  (_, method) => {
    const run = (drift) =>
      method({ gdp: data.gdp.map((value, t) => value + drift * t), cons: data.cons }, { draws: 0 });
    expect(run(0).deterministic).toBe("trend");
    assertClose(run(0.1).statistic, run(0).statistic, 1e-8);
    // A regressor may have the trend's name.
    expect(method({ gdp: data.gdp, trend: data.cons }, { draws: 0 }).statistic).toBe(run(0).statistic);
  },
);

test("the p-value is the same in every call, at any level and in any unit", () => {
  const { pValue, criticalValues, seed, draws, asymptoticPValue } = unitRootTest(walk);
  const moved = unitRootTest(walk.map((value) => 900 + value / 1000));
  expect([moved.pValue, seed, draws]).toEqual([pValue, 1, 999]);
  assertClose(Object.values(moved.criticalValues), Object.values(criticalValues), 1e-6);
  expect(asymptoticPValue).toBe(unitRootTest(walk, { draws: 0 }).pValue);
});

test("with no lags the bootstrap has Fuller's critical value for 50 periods, which the limit lacks", () => {
  // Fuller (1976) gives -3.50 at 5% with a trend, and the limit is -3.41.
  const values = range(10).map((seed) => {
    const steps = generator(seed).vector(51);
    const y = steps.map((_, t) => sum(steps.slice(0, t + 1)));
    return unitRootTest(y, { deterministic: "trend", differenceLags: 0, draws: 1999, seed }).criticalValues["5%"];
  });
  // The median passes over the samples in which the sieve takes a spurious lag.
  assertClose(values.toSorted((a, b) => a - b)[5], -3.5, 0.06 / 3.5);
});
