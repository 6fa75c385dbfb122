// The panel index as one joint normal distribution, and data to fit it to.
import { solveLyapunov } from "../../../bindings/linalg/index.ts";
import { apply, build, diagonal, dot, invert, outer, plus, range, times } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { estimatesOf } from "../../support/regression.ts";

export const INDICATORS = ["a", "b", "c"];
export const COLUMNS = { unit: "unit", period: "year", indicators: INDICATORS, center: false };
export const LOADINGS = [0.8, 0.7, 0.6];

export function simulate(seed, units, periods) {
  const random = generator(seed);
  let index = random.vector(units);
  return range(periods).flatMap((t) => {
    index = index.map((value, j) => 0.6 * value + 0.1 * (index[j - 1] ?? 0) + 0.75 * random.normal());
    return index.map((value, unit) => ({
      unit,
      year: 2000 + t,
      ...Object.fromEntries(INDICATORS.map((name, i) => [name, LOADINGS[i] * value + 0.6 * random.normal()])),
    }));
  });
}

const stackedOf = (rows) => rows.flatMap((row) => INDICATORS.map((name) => row[name]));

/**
 * Forms the joint normal distribution of all periods from B, D, T and Q. A huge `first` variance stands for a diffuse
 * start. The rows are all units of each period in turn, and a value that is null is left out.
 */
export function dense(rows, { loadings, noise, transition, shocks }, first = solveLyapunov(transition, shocks)) {
  const [size, units] = [loadings.length, shocks.length];
  const periods = rows.length / units;
  const variances = [first];
  while (variances.length < periods)
    variances.push(plus(outer(times(transition, variances.at(-1)), transition), shocks));
  const between = build(periods, periods, (t, s) =>
    range(Math.abs(t - s)).reduce((matrix) => times(transition, matrix), variances[Math.min(t, s)]),
  );
  const states = build(periods * units, periods * units, (a, b) =>
    ((t, s) => (t >= s ? between[t][s][a % units][b % units] : between[t][s][b % units][a % units]))(
      Math.floor(a / units),
      Math.floor(b / units),
    ),
  );
  const stacked = stackedOf(rows);
  const seen = range(periods * size).filter((a) => stacked[a] !== null);
  const design = build(seen.length, periods * units, (k, b) =>
    Math.floor(seen[k] / size) === Math.floor(b / units) ? loadings[seen[k] % size][b % units] : 0,
  );
  const cross = outer(states, design);
  const covariance = plus(times(design, cross), diagonal(seen.map((a) => noise[a % size])));
  const { inverse, logDeterminant } = invert(covariance);
  const y = seen.map((a) => stacked[a]);
  return {
    covariance,
    y,
    logLikelihood: -0.5 * (y.length * Math.log(2 * Math.PI) + logDeterminant + dot(y, apply(inverse, y))),
    means: apply(cross, apply(inverse, y)),
    variances: () => plus(states, outer(times(cross, inverse), cross), -1).map((row, a) => row[a]),
  };
}

export function matricesOf(fit, values = estimatesOf(fit)) {
  const units = range(fit.index.series.length);
  const get = (...names) => values[fit.coefficients.findIndex(({ name }) => names.includes(name))] ?? 0;
  const ofUnit = (prefix, j, name) => get(`${prefix}[${name}]`, `${prefix}[${j}, ${name}]`);
  const phi = units.map((j) => get("persistence", `persistence[${j}]`));
  return {
    loadings: units.flatMap((j) =>
      INDICATORS.map((name) =>
        units.map((l) => (l === j ? ofUnit("loading", j, name) : get(`crossLoading[${j}, ${name}, ${l}]`))),
      ),
    ),
    noise: units.flatMap((j) => INDICATORS.map((name) => ofUnit("noise", j, name))),
    transition: fit.transition ?? diagonal(phi),
    shocks: fit.shockCovariance ?? diagonal(phi.map((value) => 1 - value * value)),
  };
}

export const neighbors = [
  [0, 1, 3],
  [1, 0, 2],
  [3, 2, 0],
];

export const FORMS = [
  [{}],
  [{ loadings: "unit", noise: "unit", persistence: "unit" }],
  [{ noise: "unit" }],
  [{ persistence: "unit", shockVariances: "common" }],
  [{ crossLoadings: true }],
  [{ crossLoadings: true, loadings: "unit" }],
  [{ spillovers: "free" }],
  [{ shockCovariances: "free", persistence: "unit" }],
  [{ spillovers: "distance", neighbors }],
  [{ spillovers: "weights", shockCovariances: "weights", neighbors }],
];
