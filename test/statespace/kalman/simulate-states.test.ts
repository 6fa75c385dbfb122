import { expect, test } from "vitest";
import { simulateStates } from "../../../bindings/index.ts";
import { assertFails } from "../../support/assert.ts";
import { denseGaussian } from "../../support/dense-gaussian.ts";
import { range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { randomProblem } from "../random-system.ts";

const system = { design: 1, observationCovariance: 2, transition: 1, stateCovariance: 0.5 };

test.each([1, 2, 3, 4])("draws have the exact joint mean and covariance across periods (system %i)", (seed) => {
  const problem = randomProblem(generator(seed));
  const dense = denseGaussian(problem.y, problem.system);
  const { mean, covariance } = dense.given().moments(dense.states.flat());
  const draws = 4000;
  const { values } = simulateStates(problem.y, { system: problem.system, draws, seed });
  const centered = mean.map((center, k) => range(draws).map((draw) => values[draw * mean.length + k] - center));
  for (const [i, first] of centered.entries()) {
    const variance = Math.max(covariance[i][i], 0);
    expect(Math.abs(sum(first) / draws)).toBeLessThan(5 * Math.sqrt(variance / draws) + 1e-8);
    for (const [j, second] of centered.slice(0, i + 1).entries()) {
      const error = Math.sqrt((variance * Math.max(covariance[j][j], 0) + covariance[i][j] ** 2) / draws);
      expect(Math.abs(sum(first.map((value, draw) => value * second[draw])) / draws - covariance[i][j])).toBeLessThan(
        5 * error + 1e-8,
      );
    }
  }
});

test("draw i depends on the seed and i alone, across blocks too", () => {
  const y = generator(1).vector(30_000);
  const reports = [];
  const many = simulateStates(y, {
    system,
    draws: 70,
    seed: 7,
    onProgress: (progress) => reports.push(progress.completed),
  });
  const first = (result, draw) => result.values[draw * y.length];
  expect(reports.length).toBeGreaterThan(1);
  expect(new Set(range(70).map((draw) => first(many, draw))).size).toBe(70);
  expect(first(simulateStates(y, { system, draws: 3, seed: 7 }), 2)).toBe(first(many, 2));
  expect(first(simulateStates(y, { system, draws: 3, seed: 8 }), 2)).not.toBe(first(many, 2));
});

test("the recorded seed repeats a run", () => {
  const run = simulateStates([1, null, 3], { system, draws: 5 });
  expect(simulateStates([1, null, 3], { system, draws: 5, seed: run.seed })).toEqual(run);
});

test("an improper posterior, too many draws and a canceled run are refused", () => {
  assertFails(() => simulateStates([null, null], { system }), "singular", /"state1"/);
  assertFails(() => simulateStates(new Float64Array(1000), { system, draws: 1e6 }), "too-large");
  assertFails(() => simulateStates([1, 2], { system, signal: AbortSignal.abort() }), "canceled");
});
