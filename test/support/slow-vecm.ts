// Textbook forms of the error-correction model. Variables are arrays over time.
import { generalizedEigen } from "../../bindings/linalg/index.ts";
import { apply, autoregress, build, cumulate, invert, outer, range, scaled, sum, times, transpose } from "./matrix.ts";
import { ones, regress } from "./regression.ts";

export const changes = (x) => x.slice(1).map((value, t) => value - x[t]);
export const named = (columns) => Object.fromEntries(columns.map((values, j) => [`y${j + 1}`, values]));
export const residualsOn = (x, columns) => columns.map((y) => regress(x, y).residuals);
export const moments = (a, b = a) => scaled(outer(a, b), 1 / a[0].length);
export const symmetrized = (a) => build(a.length, a.length, (i, j) => (a[i][j] + a[j][i]) / 2);

/** Each of the first `rank` series is half the last plus an AR(1). The others are walks with correlated steps. */
export function cointegrated(random, series, rank, periods) {
  const common = random.vector(periods);
  const walks = range(series - rank).map(() =>
    cumulate(random.vector(periods).map((step, t) => step + 0.4 * common[t])),
  );
  const gap = () => autoregress(random.vector(periods), 0.4);
  return [...range(rank).map(() => gap().map((value, t) => value + 0.5 * (walks.at(-1)?.[t] ?? 0))), ...walks];
}

export function vecmVariables(y, lags, deterministic) {
  const n = y[0].length - lags;
  const back = (x, lag) => x.slice(x.length - n - lag, x.length - lag);
  const [one, time] = [ones(n), range(n).map((t) => t + lags + 1)];
  const inside = { "restricted-constant": [one], "restricted-trend": [time] }[deterministic] ?? [];
  const outside = { constant: [one], "restricted-trend": [one], trend: [one, time] }[deterministic] ?? [];
  return {
    z0: y.map((x) => back(changes(x), 0)),
    z1: [...y.map((x) => back(x, 1)), ...inside],
    z2: [...outside, ...range(lags - 1).flatMap((j) => y.map((x) => back(changes(x), j + 1)))],
  };
}

export function reducedRank({ z0, z1, z2 }) {
  const [r0, r1] = [residualsOn(z2, z0), residualsOn(z2, z1)];
  const s01 = moments(r0, r1);
  const { values, vectors } = generalizedEigen(
    symmetrized(times(transpose(s01), invert(moments(r0)).inverse, s01)),
    moments(r1),
  );
  const maxEigens = values.slice(0, z0.length).map((value) => -z0[0].length * Math.log(1 - value));
  return {
    r0,
    r1,
    eigenvalues: values.slice(0, z0.length),
    vectors: transpose(vectors),
    maxEigens,
    traces: maxEigens.map((_, r) => sum(maxEigens.slice(r))),
  };
}

export const slowJohansen = (y, lags, deterministic) => reducedRank(vecmVariables(y, lags, deterministic));

/** Each equation's fit on the relations and the short run. `pi` has a column for each variable of Z1. */
export function slowVecm(
  y,
  lags,
  deterministic,
  rank,
  beta = slowJohansen(y, lags, deterministic).vectors.slice(0, rank),
) {
  const { z0, z1, z2 } = vecmVariables(y, lags, deterministic);
  const fits = z0.map((outcome) => regress([...beta.map((vector) => apply(transpose(z1), vector)), ...z2], outcome));
  return {
    fits,
    pi: fits.map(({ coefficients }) => z1.map((_, j) => sum(beta.map((vector, r) => coefficients[r] * vector[j])))),
    shortRun: fits.map(({ coefficients }) => coefficients.slice(rank)),
    residuals: fits.map(({ residuals }) => residuals),
  };
}

/** Runs the model on from the first periods of `start`. With `bare`, the terms are left out. */
export function rebuild(start, lags, deterministic, { pi, shortRun }, errors, bare = false) {
  const { z1, z2 } = vecmVariables(start, lags, deterministic);
  const p = start.length;
  const y = start.map((x) => x.slice(0, lags).map((value) => (bare ? 0 : value)));
  errors[0].forEach((_, t) => {
    const term = (x) => (bare ? 0 : x[t]);
    const levels = [...y.map((x) => x.at(-1)), ...z1.slice(p).map(term)];
    const others = [
      ...z2.slice(0, z2.length - (lags - 1) * p).map(term),
      ...range(lags - 1).flatMap((j) => y.map((x) => x.at(-1 - j) - x.at(-2 - j))),
    ];
    const [long, short] = [apply(pi, levels), apply(shortRun, others)];
    for (const [i, x] of y.entries()) x.push(x.at(-1) + long[i] + short[i] + errors[i][t]);
  });
  return y;
}

/** The sum over lags j >= 1 of Bartlett's weight times the mean of a(t) b(t + j)'. */
export function oneSided(a, b, bandwidth) {
  const n = a[0].length;
  const lags = range(n).filter((j) => j > 0 && j < bandwidth);
  return a.map((u) =>
    b.map((v) => sum(lags.map((j) => (1 - j / bandwidth) * sum(range(n - j).map((t) => u[t] * v[t + j])))) / n),
  );
}

export function longRun(u, bandwidth) {
  const psi = oneSided(u, u, bandwidth);
  return moments(u).map((row, i) => row.map((value, j) => value + psi[i][j] + psi[j][i]));
}

/** The test that a set of draws gives. */
export function testByDraws(statistic, draws) {
  const sorted = draws.toSorted((a, b) => a - b);
  return [
    (1 + draws.filter((value) => value >= statistic).length) / (1 + draws.length),
    sorted[Math.round(0.9 * (draws.length + 1)) - 1],
  ];
}
