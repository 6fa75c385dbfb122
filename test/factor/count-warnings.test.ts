import { expect, test } from "vitest";
import * as econ from "../../bindings/index.ts";
import { generator } from "../support/random.ts";

/** Each series has its own noise variance, from nearly none to much, which takes the criteria to their limit. */
const random = generator(1);
const factor = random.vector(80);
const data = Object.fromEntries(
  [..."abcdef"].map((name, i) => [name, factor.map((value) => value + 0.02 * 3 ** i * random.normal())]),
);

test.each([
  ["selectFactors", {}],
  ["estimateFactors", {}],
  ["staticFactorModel", { anchors: ["a"] }],
  ["echelonFactorModel", { anchors: ["a"], maxIterations: 3 }],
  ["generalizedFactorModel", { estimator: "generalized-components", factors: 1, seed: 1 }],
])("%s says when its count of factors is the most that was tried", (name, options) => {
  expect(econ[name](data, options).warnings).toContainEqual(expect.stringMatching(/the most that was tried/));
});
