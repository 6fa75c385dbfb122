import { expect, test } from "vitest";
import { createRandom, monteCarlo } from "../../bindings/index.ts";
import { assertFails } from "../support/assert.ts";
import { range } from "../support/matrix.ts";

test("a trial's numbers depend on the seed and the trial alone, and never repeat", () => {
  const draws = (options) => {
    const random = createRandom(options);
    return [
      ...range(600).map(random.uniform),
      ...random.uniforms(600),
      ...range(300).map(random.normal),
      ...random.normals(300),
      random.seed(),
    ];
  };
  expect(draws({ seed: 1, trial: 2 })).toEqual(draws({ seed: 1, trial: 2 }));
  const all = [{ seed: 1, trial: 2 }, { seed: 2, trial: 1 }, { seed: 1 }].flatMap(draws);
  expect(new Set(all).size).toBe(all.length);
  const { figures } = monteCarlo(
    { trial: (random) => ({ x: random.normal() }), cases: [{ a: 1 }, { a: 2 }] },
    { trials: 9, seed: 1 },
  );
  expect(figures.map(({ replicates }) => replicates[7])).toEqual(
    [0, 1].map(() => createRandom({ seed: 1, trial: 7 }).normal()),
  );
});

test("a negative count of numbers is refused", () => {
  assertFails(() => createRandom().normals(-1), "invalid-option");
});
