import { expect, test } from "vitest";
import { commonTrendsTest, stationarityTest } from "../../../bindings/index.ts";
import { generalizedEigen } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { cumulate, outer, range, scaled, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { minus, ones, regress } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";
import { a, b, T } from "./two-series.ts";

test("for one series the tests of a level are KPSS", () => {
  const { tests } = commonTrendsTest(b, { hacLags: 3 });
  assertClose(
    [tests[3].statistic, tests[2].statistic],
    ["constant", "trend"].map((deterministic) => stationarityTest(b, { hacLags: 3, deterministic }).statistic),
    1e-12,
  );
});

test("the statistics are sums of the least eigenvalues, and their critical values the published ones", () => {
  const { tests } = commonTrendsTest({ a, b }, { hacLags: 0 });
  const e = [a, b].map((values) => regress([ones(T), range(T)], values).residuals);
  const twice = e.map((values) => cumulate(cumulate(values)));
  const { values } = generalizedEigen(scaled(outer(twice, twice), T ** -4), scaled(outer(e, e), 1 / T));
  assertClose([tests[2].statistic, tests[3].statistic], [sum(values), values[1]], 1e-10);
  const critical = (one) => [one.criticalValues["5%"], one.criticalValues["10%"]];
  const published = [0.748, 0.607, 0.218, 0.162, 0.247, 0.211, 0.105, 0.085, 0.01278, 0.01001, 0.00808, 0.00582];
  assertClose(
    [tests[6], tests[7], tests[4], tests[5], tests[2], commonTrendsTest(b).tests[1]]
      .flatMap(critical)
      .map((value, j) => value / published[j]),
    ones(12),
    0.025,
  );
});

test("one common smooth trend is rejected about as often as the significance says", () => {
  const draws = generator(2);
  const rejections = range(600).filter(() => {
    const trend = cumulate(cumulate(draws.vector(200)));
    return (
      commonTrendsTest(named([1, 2].map((size) => minus(draws.vector(200), trend, size))), { hacLags: 0 }).tests[3]
        .pValue < 0.1
    );
  });
  assertClose(rejections.length / 600, 0.1, 0.045, 1);
});

test("the test of a slope is that of a level in the first differences", () => {
  const changes = [a, b].map((values) => minus(values.slice(1), values));
  const [slope, level] = [
    commonTrendsTest({ a, b }, { hacLags: 2 }).tests.slice(0, 2),
    commonTrendsTest(named(changes), { hacLags: 2 }).tests.slice(6),
  ].map((tests) => tests.map(({ statistic }) => statistic));
  assertClose(slope, level, 1e-12);
});

test("with seasons, the tests are those of the moving sums", () => {
  const sums = [a, b].map((values) => range(T - 3).map((t) => sum(values.slice(t, t + 4))));
  const [seasonal, plain] = [commonTrendsTest({ a, b }, { seasonal: 4 }), commonTrendsTest(named(sums))];
  expect(seasonal.observations).toBe(T - 3);
  assertClose(...[seasonal, plain].map(({ tests }) => tests.map(({ statistic }) => statistic)), 1e-10);
  assertFails(() => commonTrendsTest({ a, b }, { seasonal: true }), "invalid-option", /no calendar/);
});
