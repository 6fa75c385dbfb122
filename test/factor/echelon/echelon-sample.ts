// Slow, obvious forms of the echelon model, and a sample from one.
import { apply, build, identity, invert, plus, range, scaled, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { standardized } from "../../support/slow-factors.ts";

/** Returns the first coefficients of k(L) = d(L) c(L)^-1, with c(L) = c[0] - c[1] L - ... */
export function responsesOf(c, d, horizons) {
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

/** Draws c and d in echelon form, for the Kronecker indices g. */
export function randomModel(random, g, series, loadingLags = Math.max(...g)) {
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

export const companion = (slopes, depth) => [
  ...slopes[0].map((_, k) => range(depth).flatMap((lag) => slopes[lag]?.[k] ?? slopes[0][k].map(() => 0))),
  ...identity(depth * slopes[0].length).slice(0, -slopes[0].length),
];

/** Returns `depth` matrices in a row, with zeros for those that are lacking. */
export const sideBySide = (matrices, depth) =>
  matrices[0].map((row, i) => range(depth).flatMap((lag) => matrices[lag]?.[i] ?? row.map(() => 0)));

// The sample x has 400 periods of twelve series, from a model with the indices (1, 2). z is x, standardized.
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
export const trueResponses = responsesOf(truth.c, truth.d, 40);
export const x = transpose(
  shocks.map((_, t) =>
    trueResponses
      .slice(0, t + 1)
      .reduce((total, matrix, h) => plus([total], [apply(matrix, shocks[t - h])])[0], random.vector(12)),
  ),
);
export const z = x.map((values) => standardized(values));
export const structure = { kroneckerIndices: [1, 2], loadingLags: 1 };
