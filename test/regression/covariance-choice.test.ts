import { expect, test } from "vitest";
import { dynamicPanel, iv, ivConfidenceSet, ivTest, ols } from "../../bindings/index.ts";
import { assertFails } from "../support/assert.ts";
import { panel } from "./firm-panel.ts";

const IV_MODEL = { outcome: "y", endogenous: "a", instruments: ["z1", "z2"] };
const FITS = [
  ["ols", (options) => ols(panel, { outcome: "y", regressors: "a", ...options })],
  ["iv", (options) => iv(panel, { ...IV_MODEL, ...options })],
];

test.each(FITS)("%s refuses a bandwidth beyond the sample, and warns of a wide one", (_, fit) => {
  assertFails(() => fit({ bandwidth: 1e9 }), "invalid-option", /150 periods.*at most 150/);
  assertFails(() => fit({ hacLags: 150 }), "invalid-option", /at most 149/);
  expect([10, 75].map((bandwidth) => /bandwidth is 50%/.test(fit({ bandwidth }).warnings.join()))).toEqual([
    false,
    true,
  ]);
});

test.each(FITS)("in %s, prewhiten: false alone asks for HAC errors, and does not conflict with others", (_, fit) => {
  const choices = [{}, { cluster: "firm" }, { covariance: "hac" }, { prewhiten: true }];
  expect(choices.map((options) => fit({ prewhiten: false, ...options }).errors.method)).toEqual([
    "hac",
    "cluster",
    "hac",
    "hac",
  ]);
});

test.each(FITS)("%s with fixed effects suggests clusters, unless the errors were chosen", (_, fit) => {
  const suggests = (options) =>
    /"cluster", for example to "firm"/.test(fit({ fixedEffects: "firm", ...options }).warnings.join());
  expect([{}, { cluster: "firm" }, { covariance: "classical" }].map(suggests)).toEqual([true, false, false]);
});

test.each([
  ["ivTest", (options) => ivTest(panel, { ...IV_MODEL, ...options }), "re", "wre"],
  ["ivConfidenceSet", (options) => ivConfidenceSet(panel, { ...IV_MODEL, ...options }), "rr", "wrr"],
  [
    "dynamicPanel",
    (options) => dynamicPanel(panel, { outcome: "y", unit: "firm", period: "year", ...options }),
    "pairs",
    "recursive-wild",
  ],
])("%s warns of multipliers for a scheme that is not wild", (_, run, plain, wild) => {
  const warns = (options) => /"weights" has no effect/.test(run({ draws: 99, seed: 1, ...options }).warnings.join());
  expect([{ scheme: plain, weights: "webb" }, { scheme: plain }, { scheme: wild, weights: "webb" }].map(warns)).toEqual(
    [true, false, false],
  );
});
