import { expect, test } from "vitest";
import { matchFactors } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, outer, range, scaled, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";
import { factors, truth } from "./block-panel.ts";

test("matchFactors undoes an order, signs and scales", () => {
  const shuffle = [
    [0, 0, -2],
    [3, 0, 0],
    [0, 0.5, 0],
  ];
  const match = matchFactors(
    { loadings: outer(truth, shuffle), factors: named(times(shuffle, factors)) },
    { loadings: truth, factors: named(factors) },
  );
  expect([match.order, match.signs]).toEqual([
    [1, 2, 0],
    [1, 1, -1],
  ]);
  assertClose([match.rootMeanSquaredError, match.traceRSquared], [0, 1], 1e-13);
  const two = matchFactors({ loadings: [[1], [1]] }, { loadings: [[1], [0]] });
  assertClose([two.meanAbsoluteError, two.rootMeanSquaredError], [Math.SQRT1_2, Math.sqrt(2 - Math.SQRT2)], 1e-14);
});

test.each([1, 2, 3, 4, 5])(
  "the nearest absolute loadings are paired first, from more estimates than factors (seed %i)",
  (seed) => {
    const random = generator(seed);
    const [estimates, known] = [6, 4].map((count) => random.matrix(count, 9));
    const [unitEstimates, unitKnown] = [estimates, known].map((side) =>
      side.map((column) => column.map((value) => (3 * value) / Math.hypot(...column))),
    );
    const distance = ([k, j]) =>
      Math.hypot(...unitKnown[k].map((value, i) => Math.abs(value) - Math.abs(unitEstimates[j][i])));
    const pairs = range(4).flatMap((k) => range(6).map((j) => [k, j]));
    const order = [];
    for (const [k, j] of pairs.sort((a, b) => distance(a) - distance(b)))
      if (!(k in order) && !order.includes(j)) order[k] = j;
    const signs = order.map((j, k) => Math.sign(dot(unitEstimates[j], unitKnown[k])));
    const errors = unitKnown.flatMap((column, k) =>
      column.map((value, i) => signs[k] * unitEstimates[order[k]][i] - value),
    );

    const match = matchFactors({ loadings: transpose(estimates) }, { loadings: transpose(known) });
    expect([match.order, match.signs]).toEqual([order, signs]);
    assertClose(
      [match.rootMeanSquaredError, match.meanAbsoluteError],
      [Math.hypot(...errors) / 6, mean(errors.map(Math.abs))],
      1e-13,
    );
  },
);

test("the factors decide the signs where both sides have them", () => {
  const match = matchFactors(
    { loadings: truth, factors: named(scaled(factors, -1)) },
    { loadings: truth, factors: named(factors) },
  );
  expect(match.signs).toEqual([-1, -1, -1]);
  assertClose(match.rootMeanSquaredError, 2, 1e-14);
});

test("empty factors and shapes that differ are refused", () => {
  for (const loadings of [[], [[]], [[0], [0]]])
    assertFails(
      () => matchFactors({ loadings }, { loadings: truth }),
      "invalid-data",
      /the estimate has a factor with no/,
    );
  assertFails(() => matchFactors({ loadings: truth.slice(1) }, { loadings: truth }), "shape-mismatch", /same series/);
  assertFails(
    () => matchFactors({ loadings: truth, factors: named(factors.slice(1)) }, { loadings: truth }),
    "shape-mismatch",
    /a factor for each column/,
  );
});
