import { expect, test } from "vitest";
import { selfNormalizedTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { cumulate, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { minus } from "../../support/regression.ts";
import { changes, longRun } from "../../support/slow-vecm.ts";
import { data, integrated, kernelMoments, N, powers, x, y } from "./slow-fits.ts";

const { slopes, slopeShape, inverse, residuals, eta } = integrated(powers(1));
const gap = slopes[0] + slopes[1] - 0.6;
const steps = [changes(residuals)];
const restrictions = "y2 + y3 = 0.6";

test.each([
  ["self", eta, {}],
  ["none", 1, { draws: 19 }],
  ["kernel", kernelMoments(powers(1), 5).variance, { bandwidth: 5 }],
  ["residual-kernel", (longRun(steps, 5)[0][0] * (N - 1)) / N, { bandwidth: 5 }],
  ["fixed-bandwidth", (longRun(steps, N)[0][0] * (N - 1)) / N, {}],
])("the statistic is the Wald form over the normalizer %s", (normalizer, divisor, options) => {
  const result = selfNormalizedTest(data, { restrictions, normalizer, draws: 0, ...options });
  assertClose(result.statistic, gap ** 2 / (divisor * sum(slopeShape.flat())), 1e-8);
  assertClose(
    result.coefficients.map(({ restricted }) => restricted),
    minus(slopes, inverse.map(sum), gap / sum(inverse.flat())),
    1e-9,
  );
});

test.each([0, 199])("with %i draws, an interval ends where the test starts to reject", (draws) => {
  const {
    coefficients: [, { interval }],
  } = selfNormalizedTest(data, { draws, seed: 1, level: 0.9 });
  const width = interval[1] - interval[0];
  const rejects = (value) => selfNormalizedTest(data, { draws, seed: 1, restrictions: `y3 = ${value}` }).pValue <= 0.1;
  expect(interval.flatMap((end) => [end - 1e-6 * width, end + 1e-6 * width]).map(rejects)).toEqual([
    true,
    false,
    false,
    true,
  ]);
});

test("units and the true slopes change neither the statistic nor its draws", () => {
  const plain = selfNormalizedTest(data, { restrictions, draws: 39, seed: 1 });
  const moved = selfNormalizedTest(
    { ...data, y1: y.map((value, t) => 1e6 * (value + 2 * x[0][t] + 7)) },
    { restrictions: "y2 + y3 = 2600000", draws: 39, seed: 1 },
  );
  assertClose([moved.statistic, moved.replicates], [plain.statistic, plain.replicates], 1e-8);
});

test("with white errors in a long sample, the sieve gives the limit's critical values", () => {
  const [e, v] = generator(2).matrix(2, 600);
  const { criticalValues, asymptoticCriticalValues } = selfNormalizedTest(
    { e, x: cumulate(v) },
    { draws: 3999, seed: 1 },
  );
  assertClose(criticalValues["10%"], asymptoticCriticalValues["10%"], 0.1);
});

test("a statistic with no normalizer needs draws", () => {
  assertFails(() => selfNormalizedTest(data, { normalizer: "none", draws: 0 }), "invalid-option", /needs draws/);
});
