import { expect, test } from "vitest";
import { ivTest } from "../../../bindings/index.ts";
import { range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { clusteredSample, MODEL } from "./clustered-sample.ts";

const TRIALS = 600;

function rejections(design, options) {
  const pValueOf = (seed) =>
    ivTest(clusteredSample(generator(seed), { rows: 6, ...design }), { ...MODEL, draws: 99, seed, ...options }).pValue;
  return range(TRIALS).filter((seed) => pValueOf(seed) <= 0.05).length / TRIALS;
}

// Three standard errors of a rate of 5% are 2.7 points.
test.each([10, 25])("with %i clusters and nearly irrelevant instruments, the test keeps its size", (clusters) => {
  expect(Math.abs(rejections({ clusters, strength: 0.05 }, {}) - 0.05)).toBeLessThan(0.027);
});

test("with strong instruments it rejects a false value", () => {
  expect(rejections({ clusters: 25, strength: 1.5 }, { value: -1 })).toBeGreaterThan(0.8);
});
