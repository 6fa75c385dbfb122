import { expect, test } from "vitest";
import { createSeries, scoreEstimates } from "../../../bindings/index.ts";
import { assertFails } from "../../support/assert.ts";

test("scores compare the periods that both series have", () => {
  expect(
    scoreEstimates(createSeries([1, 3, 6], { start: "2000" }), createSeries([2, 8, 9], { start: "2001" })),
  ).toEqual({
    count: 2,
    meanError: -0.5,
    meanAbsoluteError: 1.5,
    rootMeanSquaredError: Math.sqrt(2.5),
    percent: { meanError: 12.5, meanAbsoluteError: 37.5, rootMeanSquaredError: Math.sqrt(1562.5) },
  });
});

test("an actual value of zero leaves no percent errors, and no common period is refused", () => {
  expect(scoreEstimates([1, 5, null], [0, 4, 2])).toEqual({
    count: 2,
    meanError: 1,
    meanAbsoluteError: 1,
    rootMeanSquaredError: 1,
  });
  assertFails(() => scoreEstimates([1, null], [null, 2]), "too-few-rows");
});
