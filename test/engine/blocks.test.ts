import fc from "fast-check";
import { expect, test } from "vitest";
import { Blocks } from "../../bindings/engine/job.ts";
import { assertFails } from "../support/assert.ts";
import { range } from "../support/matrix.ts";

const loopOf = (first, count, seed = 1) => ({ kernel: "any", problem: {}, span: { seed, first, count } });
/** Draw i has the values i and -i. */
const blockOf = (first, rows) => ({
  values: { rows, cols: 2, values: Float64Array.from(range(rows).flatMap((i) => [first + i, -first - i])) },
  failed: 0,
  exhausted: false,
});

test("whatever blocks are offered, the result is the loop's draws or an error", () => {
  const offer = fc.tuple(fc.nat(9), fc.integer({ min: 1, max: 4 }), fc.constantFrom(0, 0, 0, 1, -1));
  let completed = 0;
  const holds = (offers) => {
    const blocks = new Blocks(loopOf(2, 6), 1);
    const seen = new Set();
    for (const [first, count, surplus] of offers) {
      const draws = range(count).map((i) => first + i);
      const add = () => blocks.add(loopOf(first, count), blockOf(first, count + surplus), 1);
      if (surplus !== 0 || draws.some((i) => i < 2 || i >= 8 || seen.has(i))) assertFails(add, "worker-failed");
      else {
        add();
        for (const i of draws) seen.add(i);
      }
    }
    if (seen.size < 6) return void assertFails(() => blocks.result, "worker-failed", /incomplete/);
    expect(blocks.result.values).toEqual(blockOf(2, 6).values);
    completed++;
  };
  fc.assert(fc.property(fc.array(offer, { maxLength: 40, size: "max" }), holds), { seed: 1 });
  expect(completed).toBeGreaterThan(5);
});

test("a block of another seed or another width is refused", () => {
  const blocks = new Blocks(loopOf(0, 4), 1);
  blocks.add(loopOf(0, 2), blockOf(0, 2), 1);
  assertFails(() => blocks.add(loopOf(2, 2, 7), blockOf(2, 2), 1), "worker-failed");
  const narrow = { ...blockOf(2, 2), values: { rows: 2, cols: 1, values: new Float64Array(2) } };
  assertFails(() => blocks.add(loopOf(2, 2), narrow, 1), "worker-failed", /shape/);
});
