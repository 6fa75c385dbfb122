import { expect, test } from "vitest";
import { admissibleStructures } from "../../../bindings/factor/echelon/echelon-form.ts";
import {
  echelonFactorModel,
  echelonForm,
  impulseResponse,
  kalmanFilter,
  selectFactors,
  staticFactorModel,
  vectorAutoregression,
} from "../../../bindings/index.ts";
import { cholesky, svd, symmetricEigen } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  build,
  cumulate,
  diagonal,
  identity,
  invert,
  outer,
  plus,
  range,
  scaled,
  times,
  transpose,
  zeros,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { deviation, standardized } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";

/** k(L) = d(L) c(L)^-1, with c(L) = c[0] - c[1] L - ... */
function responsesOf(c, d, horizons) {
  const k = [];
  for (const h of range(horizons))
    k.push(
      times(
        c
          .slice(1, h + 1)
          .reduce((total, matrix, i) => plus(total, times(k[h - 1 - i], matrix)), d[h] ?? scaled(d[0], 0)),
        invert(c[0]).inverse,
      ),
    );
  return k;
}

function randomModel(random, g, series, loadingLags = Math.max(...g)) {
  const isFree = (lag, k, l) =>
    lag <= g[l] && lag >= g[l] - (k < l ? Math.min(g[l] + 1, g[k]) : Math.min(g[l], g[k])) + 1;
  const c = range(Math.max(...g) + 1).map((lag) =>
    build(
      g.length,
      g.length,
      (k, l) => Number(lag === 0 && k === l) + (isFree(lag, k, l) ? 0.25 * random.normal() : 0),
    ),
  );
  const d = range(loadingLags + 1).map((lag) =>
    build(series, g.length, (i, l) => (lag === 0 && i < g.length ? c[0][i][l] : lag <= g[l] ? random.normal() : 0)),
  );
  return { c, d };
}

const companion = (slopes, depth) => [
  ...slopes[0].map((_, k) => range(depth).flatMap((lag) => slopes[lag]?.[k] ?? slopes[0][k].map(() => 0))),
  ...identity(depth * slopes[0].length).slice(0, -slopes[0].length),
];
const wide = (matrices, depth) =>
  matrices[0].map((row, i) => range(depth).flatMap((lag) => matrices[lag]?.[i] ?? row.map(() => 0)));

test.each([[[1, 1]], [[1, 2]], [[2, 1]], [[3, 1, 2]], [[0, 2]]])(
  "the responses of a model with the indices %j give it back, however its shocks are mixed",
  (g) => {
    const random = generator(1);
    const { c, d } = randomModel(random, g, 5);
    const mix = random.matrix(g.length, g.length);
    const found = echelonForm(
      responsesOf(c, d, 9).map((k) => times(k, mix)),
      { kroneckerIndices: g },
    );
    assertClose([found.c, found.d], [c, d], 1e-8);
    expect(found.parameterCount).toBe(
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
      const blocks = [wide(d, depth)];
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

const random = generator(5);
const truth = {
  c: [
    identity(2),
    [
      [0.5, 0],
      [0.2, 0.4],
    ],
    [
      [0, -0.3],
      [0, 0.3],
    ],
  ],
  d: randomModel(random, [1, 2], 12, 1).d,
};
const shocks = random.matrix(400, 2);
const k = responsesOf(truth.c, truth.d, 40);
const x = transpose(
  shocks.map((_, t) =>
    k.slice(0, t + 1).reduce((total, matrix, h) => plus([total], [apply(matrix, shocks[t - h])])[0], random.vector(12)),
  ),
);
const z = x.map((values) => standardized(values));
const structure = { kroneckerIndices: [1, 2], loadingLags: 1 };

function likelihoodOf({ lagMatrices, loadingMatrices, shockCovariance, noiseVariances }) {
  const system = {
    design: wide(loadingMatrices, 2),
    observationCovariance: diagonal(noiseVariances),
    transition: companion(lagMatrices, 2),
    selection: build(4, 2, (i, j) => Number(i === j)),
    stateCovariance: shockCovariance,
  };
  return kalmanFilter(named(z), { system }).logLikelihood;
}

test.each(["common", "diagonal"])(
  "with %s noise the fit has the Kalman filter's likelihood, keeps its zeros, and is a peak",
  (noise) => {
    const path = [];
    const fit = echelonFactorModel(named(x), {
      ...structure,
      noise,
      tolerance: 1e-12,
      start: "components",
      onProgress: ({ logLikelihood }) => path.push(logLikelihood),
    });
    assertClose(fit.logLikelihood, likelihoodOf(fit), 1e-12);
    expect(path.every((value, j) => j === 0 || value > path[j - 1])).toBe(true);
    expect([
      fit.loadingMatrices[0].slice(0, 2),
      fit.lagMatrices[0][0][1],
      fit.lagMatrices[1].map((row) => row[0]),
      fit.parameterCount,
    ]).toEqual([identity(2), 0, [0, 0], 49]);
    // The M-step leaves out the first state's density, which is worth a few thousandths here.
    for (const [field, lag, i, j] of [
      ["lagMatrices", 0, 1, 0],
      ["lagMatrices", 1, 0, 1],
      ["lagMatrices", 0, 1, 1],
      ["loadingMatrices", 1, 0, 1],
      ["loadingMatrices", 0, 7, 0],
    ]) {
      const [below, above] = [-1e-3, 1e-3].map(
        (step) =>
          likelihoodOf({
            ...fit,
            [field]: fit[field].with(
              lag,
              fit[field][lag].with(i, fit[field][lag][i].with(j, fit[field][lag][i][j] + step)),
            ),
          }) - fit.logLikelihood,
      );
      expect((above - below) ** 2 / (-8 * (above + below))).toBeLessThan(0.01);
    }
  },
);

test("the subspace start is near the peak that components reach, and the search finds the true indices", () => {
  const options = { ...structure, noise: "diagonal" };
  const [subspace, components] = ["subspace", "components"].map((start) =>
    echelonFactorModel(named(x), { ...options, start }),
  );
  assertClose(subspace.logLikelihood, components.logLikelihood, 0.1, 1);
  const [first, plain] = ["subspace", "components"].map(
    (start) => echelonFactorModel(named(x), { ...options, start, starts: 3, maxIterations: 0 }).logLikelihood,
  );
  expect(first).toBeGreaterThan(plain);
  expect(echelonFactorModel(named(x), { factors: 2, staticFactors: 4, noise: "diagonal" }).kroneckerIndices).toEqual([
    1, 2,
  ]);
});

test("responses are k(L) times the Cholesky factor, in own units; bands hold the truth", () => {
  const fit = echelonFactorModel(named(x), { ...structure, noise: "diagonal" });
  const own = responsesOf([identity(2), ...fit.lagMatrices], fit.loadingMatrices, 7).map((matrix) =>
    times(matrix, cholesky(fit.shockCovariance)),
  );
  const found = impulseResponse(fit, {
    series: ["y5"],
    shocks: ["y2"],
    horizon: 6,
    size: 0.5,
    cumulative: true,
    draws: 0,
  }).responses[0];
  assertClose(
    found.estimates,
    cumulate(own.map((matrix) => (0.5 * matrix[4][1] * deviation(x[4])) / (own[0][1][1] * deviation(x[1])))),
    1e-10,
  );
  const { responses } = impulseResponse(fit, {
    series: range(12).map((i) => `y${i + 1}`),
    shocks: ["y1"],
    horizon: 3,
    blockLength: 20,
    level: 0.99,
    seed: 1,
  });
  const covered = responses.flatMap(({ lower, upper }, i) =>
    lower.map((bound, h) => bound <= k[h][i][0] && k[h][i][0] <= upper[h]),
  );
  expect(covered.filter(Boolean).length).toBeGreaterThan(38);
});

test("the static rival is a VAR in components whose leading shocks are made triangular", () => {
  const axes = symmetricEigen(outer(z, z)).vectors.map((row) => row.slice(0, 4));
  const model = vectorAutoregression(named(times(transpose(axes), z)), { lags: 2 });
  const { values, vectors } = symmetricEigen(model.residualCovariance);
  const root = vectors.map((row) => [0, 1].map((j) => row[j] * Math.sqrt(values[j])));
  const top = times([axes[2], axes[0]], root);
  const impact = times(root, invert(top).inverse, cholesky(outer(top, top)));
  const expected = responsesOf([identity(4), ...model.lagMatrices], [axes], 5).map(
    (matrix) => deviation(x[6]) * times(matrix, impact)[6][1],
  );
  assertClose(
    impulseResponse(staticFactorModel(named(x), { anchors: ["y3", "y1"], factors: 4 }), {
      series: ["y7"],
      shocks: ["y1"],
      horizon: 4,
      draws: 0,
    }).responses[0].estimates,
    expected,
    1e-9,
  );
});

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

test("bad input is refused by name", () => {
  assertFails(() => echelonFactorModel(named(x), { kroneckerIndices: [2, 1] }), "invalid-option", /must not fall/);
  assertFails(
    () => echelonFactorModel(named(x), { kroneckerIndices: [1, 1], anchors: "y3" }),
    "invalid-option",
    /2 series/,
  );
  assertFails(() => echelonFactorModel(named(x.with(1, x[0])), structure), "singular", /collinear/);
  assertFails(() => echelonFactorModel(named(x.map((values) => values.slice(0, 9))), structure), "too-few-rows");
  assertFails(
    () =>
      echelonForm(
        range(6).map(() => zeros(3, 2)),
        structure,
      ),
    "not-identified",
  );
});
