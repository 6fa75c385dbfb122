import { describe, expect, test } from "vitest";
import { matchFactors, pca, rotateFactors, selectFactors, sparsePca } from "../../../bindings/index.ts";
import { svd } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  build,
  dot,
  identity,
  outer,
  plus,
  range,
  rowsOf,
  scaled,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean, regress } from "../../support/regression.ts";
import { fredPanel, sharedReference, sharedTest } from "../../support/shared.ts";
import { deviation, factorPanel, slowComponents, standardized } from "../../support/slow-factors.ts";
import { moments, named } from "../../support/slow-vecm.ts";

const random = generator(1);
const truth = build(15, 3, (i, k) => (i % 3 === k ? 1.5 - 0.2 * k : 0));
const factors = times(
  [
    [1, 0, 0],
    [0.4, 1, 0],
    [0, 0, 1],
  ],
  random.matrix(3, 80),
);
const x = plus(times(truth, factors), random.matrix(15, 80));
const z = x.map((values) => standardized(values));
const factorsOf = (fit) => transpose(rowsOf(fit.factors));

sharedTest.each([
  ["varimax", {}],
  ["varimaxKaiser", { normalize: true }],
  ["quartimin", { method: "quartimin" }],
])("%s matches GPArotation", async (key, options) => {
  const expected = sharedReference("rotation")[key];
  const fit = rotateFactors(pca(await fredPanel(), { factors: 4 }), options);
  assertClose(fit.loadings, expected.loadings, 1e-5);
  assertClose(fit.criterion, expected.criterion, 1e-9);
  expect(fit.converged).toBe(true);
});

describe.each([
  ["varimax", (data, options) => rotateFactors(data, options)],
  ["quartimin", (data, options) => rotateFactors(data, { method: "quartimin", ...options })],
  ["sparse", sparsePca],
])("%s factors", (name, method) => {
  test.each([true, false])("have unit variance, and shares that are R-squareds (standardized: %s)", (standardize) => {
    const fit = method(named(x), { factors: 3, standardize });
    const f = factorsOf(fit);
    assertClose(scaled(outer(f, f), 1 / 79), fit.correlations, 1e-12);
    assertClose(
      fit.correlations.map((row, k) => row[k]),
      [1, 1, 1],
      1e-12,
    );
    const explained = (on, y) => 1 - sum(regress(on, y).residuals.map((e) => e * e)) / 79;
    assertClose(
      fit.varianceDecomposition.map(({ commonality, shares, adjustedShares }) => [commonality, shares, adjustedShares]),
      z.map((y) => [
        explained(f, y),
        f.map((one) => explained([one], y)),
        range(3).map((k) => explained(f, y) - explained(f.toSpliced(k, 1), y)),
      ]),
      1e-10,
    );
    if (name !== "sparse" && standardize) assertClose(times(fit.loadings, f), slowComponents(z, 3).common, 1e-10);
  });

  test("recover a block structure that the components hide", () => {
    const error = (fit) => matchFactors(fit, { loadings: truth }).meanAbsoluteError;
    expect(error(method(named(x), { factors: 3 }))).toBeLessThan(0.5 * error(pca(named(x), { factors: 3 })));
  });

  test("come from more series than periods, and from data with gaps", () => {
    const wide = factorPanel(generator(2), 40, 2, 15).x;
    const fit = method(named(wide.with(3, wide[3].with(4, null))), { factors: 2 });
    expect([fit.explained > 0.5 && fit.explained < 1, fit.warnings[0]]).toEqual([
      true,
      expect.stringContaining("1 missing value"),
    ]);
    assertFails(() => method(named(wide), { factors: 15 }), "too-many-factors");
  });
});

test("random starts never do worse, and no small turn improves varimax", () => {
  const data = named(factorPanel(generator(3), 12, 5, 60).x);
  const [plain, restarted] = [0, 20].map((starts) => rotateFactors(data, { factors: 5, starts, seed: 1 }));
  expect(restarted.criterion).toBeLessThanOrEqual(plain.criterion);
  const criterion = (loadings) =>
    -sum(transpose(loadings).map((column) => 11 * deviation(column.map((value) => value * value)) ** 2)) / 4;
  assertClose(plain.criterion, criterion(plain.loadings), 1e-12);
  for (const angle of [-0.01, 0.01]) {
    const turned = plain.loadings.map(([a, b, ...rest]) => [
      a * Math.cos(angle) + b * Math.sin(angle),
      b * Math.cos(angle) - a * Math.sin(angle),
      ...rest,
    ]);
    expect(criterion(turned)).toBeGreaterThan(plain.criterion);
  }
});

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

test("matchFactors undoes an order, signs and scales", () => {
  const shuffle = [
    [0, 0, -2],
    [3, 0, 0],
    [0, 0.5, 0],
  ];
  const found = matchFactors(
    { loadings: outer(truth, shuffle), factors: named(times(shuffle, factors)) },
    { loadings: truth, factors: named(factors) },
  );
  expect([found.order, found.signs]).toEqual([
    [1, 2, 0],
    [1, 1, -1],
  ]);
  assertClose([found.rootMeanSquaredError, found.traceRSquared], [0, 1], 1e-13);
  const two = matchFactors({ loadings: [[1], [1]] }, { loadings: [[1], [0]] });
  assertClose([two.meanAbsoluteError, two.rootMeanSquaredError], [Math.SQRT1_2, Math.sqrt(2 - Math.SQRT2)], 1e-14);
});

describe("gaps", () => {
  const holed = x.map((values, i) =>
    values.map((value, t) => ((7 * t + i) % 11 === 0 || (i === 2 && t < 30) ? null : value)),
  );

  test("are filled with the common component of the filled panel, and the rest is kept", () => {
    const fit = pca(named(holed), { factors: 3 });
    const filled = transpose(rowsOf(fit.filled));
    const { common } = slowComponents(
      filled.map((values) => standardized(values)),
      3,
    );
    assertClose(
      filled,
      holed.map((values, i) =>
        values.map((value, t) => value ?? mean(filled[i]) + deviation(filled[i]) * common[i][t]),
      ),
      1e-5,
      1,
    );
    expect(fit.filling.converged).toBe(true);
    expect(pca(fit.filled, { factors: 3 }).loadings).toEqual(fit.loadings);
  });

  test("do not keep the number of factors from being found", () => {
    const wide = factorPanel(generator(4), 60, 3, 100).x.map((values, i) =>
      values.map((value, t) => ((3 * t + i) % 13 === 0 ? null : value)),
    );
    expect([selectFactors(named(wide)).factors, pca(named(wide)).factors.series.length]).toEqual([3, 3]);
  });

  test("that leave a series too few values are refused", () => {
    assertFails(
      () =>
        pca(
          named(
            x.with(
              1,
              x[1].map((value, t) => (t < 3 ? value : null)),
            ),
          ),
          { factors: 3 },
        ),
      "too-few-rows",
      /"y2" has 3 values/,
    );
  });
});
