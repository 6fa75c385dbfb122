import { expect, test } from "vitest";
import { atOnce, runJob } from "../../bindings/engine/job.ts";
import { invertTest } from "../../bindings/resampling/invert.ts";
import { assertClose } from "../support/assert.ts";

/** Inverts a test that accepts just the values in the given intervals. */
function invert(pieces) {
  const pValueAt = (value) => Number(pieces.some(([lower, upper]) => lower <= value && value <= upper));
  const search = { frames: [[0, 1]], hints: [], tolerance: 1e-9 };
  return runJob(
    invertTest((values) => atOnce(values.map(pValueAt)), search, 0.95),
    undefined,
  ).intervals;
}

test.each([
  ["one interval", [[-1.3, 2.1]]],
  [
    "two rays",
    [
      [-Infinity, -4.2],
      [0.7, Infinity],
    ],
  ],
  [
    "an interval and a ray",
    [
      [-1.3, 0.4],
      [55, Infinity],
    ],
  ],
  ["the whole line", [[-Infinity, Infinity]]],
])("a set that is %s is recovered", (_, pieces) => {
  const ends = invert(pieces).flat();
  const expected = pieces.flat();
  expect(ends.length).toBe(expected.length);
  for (const [j, end] of expected.entries()) {
    if (Number.isFinite(end)) assertClose(ends[j], end, 1e-8);
    else expect(ends[j]).toBe(end);
  }
});

test("a test that rejects every value gives the empty set", () => {
  expect(invert([])).toEqual([]);
});
