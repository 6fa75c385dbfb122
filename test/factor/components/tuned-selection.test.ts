import { expect, test } from "vitest";
import { selectFactors } from "../../../bindings/index.ts";
import { build, plus, range, times } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { named } from "../../support/slow-vecm.ts";

test("the tuned criterion finds factors where noise that is correlated across series misleads the plain one", () => {
  const draws = generator(6);
  const noise = draws.matrix(65, 200);
  const panel = plus(
    times(draws.matrix(60, 3), draws.matrix(3, 200)),
    build(60, 200, (i, t) => range(5).reduce((total, j) => total + noise[i + j][t], 0)),
    0.5,
  );
  const [plain, tuned] = [{}, { tune: true, seed: 1 }].map((options) => selectFactors(named(panel), options).factors);
  expect([plain > 5, tuned]).toEqual([true, 3]);
});

test("with weak factors, the vote frees the tuned choice of the seed and of the order of the series", () => {
  const changes = (options) =>
    range(8).filter((sample) => {
      const draws = generator(sample);
      const loadings = draws.matrix(30, 4).map((row) => row.map((value, j) => value * [1, 0.6, 0.4, 0.3][j]));
      const panel = plus(times(loadings, draws.matrix(4, 50)), draws.matrix(30, 50));
      const choices = range(4).map(
        (seed) => selectFactors(named(seed % 2 ? panel : panel.toReversed()), { tune: true, seed, ...options }).factors,
      );
      return new Set(choices).size > 1;
    }).length;
  expect(changes({ orderings: 1 })).toBeGreaterThan(0);
  expect(changes({})).toBe(0);
});
