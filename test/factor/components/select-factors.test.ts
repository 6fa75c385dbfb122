import { expect, test } from "vitest";
import { pca, selectFactors } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { outer, plus, range, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { fredPanel, sharedReference, sharedTest } from "../../support/shared.ts";
import { factorPanel } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";
import { slowStableChoice } from "../slow-stable-choice.ts";

sharedTest("Bai-Ng criteria of FRED-MD match dfms", async () => {
  const [reference, { criteria, selected, factors }] = [sharedReference("bai-ng"), selectFactors(await fredPanel())];
  assertClose(transpose(Object.values(criteria).slice(0, 3)).slice(1), reference.criteria, 1e-12);
  expect([factors, ...Object.values(selected).slice(0, 3)]).toEqual([7, ...reference.selected]);
});

test("the criteria find three strong factors, and none in noise", () => {
  const random = generator(1);
  const noise = random.matrix(150, 100);
  const data = plus(noise, outer(random.matrix(150, 3), random.matrix(100, 3)));
  expect([selectFactors(data).factors, pca(data).factors.series.length, selectFactors(noise).factors]).toEqual([
    3, 3, 0,
  ]);
});

test("short samples and too many factors are refused", () => {
  assertFails(() => selectFactors({ a: [1, 2], b: [2, 1] }), "too-few-rows");
  assertFails(() => selectFactors(generator(1).matrix(9, 4), { maxFactors: 4 }), "too-many-factors");
});

test.each([
  ["ic1", Math.log((40 * 90) / 130)],
  ["ic2", Math.log(40)],
])("the tuned %s scales the whole panel's penalty, and takes the first stable choice", (criterion, logRate) => {
  const data = named(factorPanel(generator(3), 40, 3, 90).x);
  const { criteria, factors, tuning } = selectFactors(data, { criterion, maxFactors: 8, tune: true, seed: 1 });
  const penalty = (130 / (40 * 90)) * logRate;
  const choiceAt = (scale) => {
    const values = criteria[criterion].map((value, k) => value + (scale - 1) * k * penalty);
    return values.indexOf(Math.min(...values));
  };
  expect(tuning.path.map((step) => [step.scale, step.factors])).toEqual(
    range(300).map((i) => [(i + 1) / 100, choiceAt((i + 1) / 100)]),
  );
  expect({ factors, stableScales: tuning.stableScales }).toEqual(slowStableChoice(tuning.path, 8, 4));
  expect(factors).toBe(3);
});
