import { expect, test } from "vitest";
import { admissibleStructures } from "../../../bindings/factor/echelon/echelon-form.ts";
import { echelonForm } from "../../../bindings/index.ts";
import { svd } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { range, times, zeros } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { companion, randomModel, responsesOf, sideBySide, structure } from "./echelon-sample.ts";

test.each([[[1, 1]], [[1, 2]], [[2, 1]], [[3, 1, 2]], [[0, 2]]])(
  "the responses of a model with the indices %j give it back, however its shocks are mixed",
  (g) => {
    const random = generator(1);
    const { c, d } = randomModel(random, g, 5);
    const mix = random.matrix(g.length, g.length);
    const form = echelonForm(
      responsesOf(c, d, 9).map((k) => times(k, mix)),
      { kroneckerIndices: g },
    );
    assertClose([form.c, form.d], [c, d], 1e-8);
    expect(form.parameterCount).toBe(
      [...c, ...d].flat(2).filter((value) => value !== 0 && value !== 1).length -
        c[0].flat().filter((value) => value !== 0 && value !== 1).length,
    );
  },
);

test.each([
  [4, 8],
  [2, 6],
])(
  "the structures searched for %i shocks and %i static factors are those whose state is observable",
  (shocks, size) => {
    const depth = size / shocks;
    const rising = (length, least) =>
      length === 0
        ? [[]]
        : range(depth + 1)
            .slice(least)
            .flatMap((first) => rising(length - 1, first).map((rest) => [first, ...rest]));
    const minimal = rising(shocks, 0).filter((g) => {
      if (g.at(-1) === 0) return false;
      const { c, d } = randomModel(generator(2), g, 6, depth - 1);
      const blocks = [sideBySide(d, depth)];
      while (blocks.length < size) blocks.push(times(blocks.at(-1), companion(c.slice(1), depth)));
      return svd(blocks.flat()).values[size - 1] > 1e-9;
    });
    expect(
      admissibleStructures(shocks, size)
        .map(({ kroneckerIndices }) => kroneckerIndices)
        .sort(),
    ).toEqual(minimal);
  },
);

test("responses with no impact are refused", () => {
  assertFails(
    () =>
      echelonForm(
        range(6).map(() => zeros(3, 2)),
        structure,
      ),
    "not-identified",
  );
});
