import { expect, test } from "vitest";
import { createSeries, dieboldMariano, ols } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, mean, ones } from "../../support/regression.ts";

const [first, second] = generator(1).matrix(2, 60);

test("one step ahead, the corrected test is the t test of the mean loss difference", () => {
  const differences = first.map((error, t) => Math.abs(error) - Math.abs(second[t]));
  const [{ statistic, pValue }] = ols(
    { differences, one: ones(60) },
    { outcome: "differences", constant: false },
  ).coefficients;
  const result = dieboldMariano(first, second, { loss: "absolute" });
  assertClose([result.statistic, result.pValue], [statistic, pValue], 1e-12);
});

test("further ahead, it adds the autocovariances and the small-sample factor", () => {
  const differences = first.map((error, t) => error ** 2 - second[t] ** 2);
  const d = centered(differences);
  const plain = mean(differences) / (Math.sqrt(dot(d, d) + 2 * dot(d.slice(1), d) + 2 * dot(d.slice(2), d)) / 60);
  assertClose(
    [false, true].map((correction) => dieboldMariano(first, second, { horizon: 3, correction }).statistic),
    [plain, plain * Math.sqrt((55 + 6 / 60) / 60)],
    1e-12,
  );
});

test("dated errors are compared where they overlap, and equal ones are refused", () => {
  const result = dieboldMariano(createSeries(first, { start: "2000Q1" }), createSeries(second, { start: "2001Q1" }));
  assertClose(result.statistic, dieboldMariano(first.slice(4), second.slice(0, -4)).statistic, 1e-14);
  assertFails(() => dieboldMariano(first, first), "constant-series");
  assertFails(() => dieboldMariano([1, 2, 3], [2, 1, 5], { horizon: 2 }), "too-few-rows");
});

test("where the autocovariances sum to less than zero, Bartlett's weights are used and a warning says so", () => {
  const alternating = first.map((error, t) => 3 + (t % 2) + 0.01 * error);
  const d = centered(alternating);
  const result = dieboldMariano(alternating, ones(60), { loss: "absolute", horizon: 2, correction: false });
  assertClose(result.statistic, (mean(alternating) - 1) / (Math.sqrt(dot(d, d) + dot(d.slice(1), d)) / 60), 1e-10);
  assertClose(result.losses, [mean(alternating), 1], 1e-14);
  expect(result.warnings).toEqual([expect.stringContaining("Bartlett")]);
});
