import { describe, expect, test } from "vitest";
import { pca, sparsePca } from "../../../bindings/index.ts";
import { svd } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, dot, identity, outer, plus, range, times, transpose } from "../../support/matrix.ts";
import { mean } from "../../support/regression.ts";
import { moments, named } from "../../support/slow-vecm.ts";
import { factorsOf, x, z } from "./block-panel.ts";

describe("sparsePca", () => {
  const s = moments(z);

  function slowWeights(lasso, ridge, rounds) {
    let a = transpose(pca(named(x), { factors: 3 }).loadings);
    let b = a;
    for (let round = 0; round < rounds; round++) {
      b = a.map((axis, k) => {
        const [target, weights] = [apply(s, axis), axis.map(() => 0)];
        for (let sweep = 0; sweep < 15 * 300; sweep++) {
          const i = sweep % 15;
          const rest = target[i] - dot(s[i], weights) + s[i][i] * weights[i];
          weights[i] = (Math.sign(rest) * Math.max(Math.abs(rest) - lasso[k] / 2, 0)) / (s[i][i] + ridge);
        }
        return weights;
      });
      const { u, v } = svd(outer(s, b));
      a = outer(v, u);
    }
    return b.map((weights) => weights.map((value) => value / Math.hypot(...weights)));
  }

  test.each([
    [0.4, 0.3],
    [[0.2, 0.9, 0.5], 0],
  ])("with the lasso %j and the ridge %f equals coordinate descent", (lassoPenalty, ridgePenalty) => {
    const fit = sparsePca(named(x), { factors: 3, lassoPenalty, ridgePenalty });
    const b = slowWeights(
      range(3).map((k) => lassoPenalty[k] ?? lassoPenalty),
      ridgePenalty,
      fit.iterations,
    );
    const common = times(transpose(b), b, z);
    assertClose(times(fit.loadings, factorsOf(fit)), common, 1e-8);
    const count = b.flat().filter((value) => value !== 0).length;
    expect(fit.loadings.flat().filter((value) => value !== 0).length).toBe(count);
    assertClose(
      fit.bic,
      Math.log(
        mean(
          plus(z, common, -1)
            .flat()
            .map((e) => e * e),
        ),
      ) +
        (count * Math.log(1200)) / 1200,
      1e-8,
    );
  });

  test("takes the least BIC of 121 points, and with no lasso is the principal components", () => {
    const { grid, bic } = sparsePca(named(x), { factors: 3 });
    expect([grid.length, bic]).toEqual([121, Math.min(...grid.map((point) => point.bic ?? 0))]);
    assertClose(sparsePca(named(x), { factors: 3, lassoPenalty: 0 }).correlations, identity(3), 1e-12);
  });

  test("a vanished factor is an error, or leaves its point out", () => {
    assertFails(() => sparsePca(named(x), { factors: 3, lassoPenalty: [0.1, 0.1, 9] }), "singular", /no loadings/);
    expect(sparsePca(named(x), { factors: 3, grid: [0.2, 9], ridgePenalty: 1 }).grid[1]).toEqual({
      lassoPenalty: 9,
      ridgePenalty: 1,
    });
    assertFails(() => sparsePca(named(x), { factors: 3, lassoPenalty: [1] }), "invalid-option", /3 numbers/);
  });
});
