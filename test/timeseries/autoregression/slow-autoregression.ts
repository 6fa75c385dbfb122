// The data of the tests of autoregressions, and a slow, obvious version of their bootstraps.
import { autoregression, getSeries } from "../../../bindings/index.ts";
import { apply, dot, range, sum } from "../../support/matrix.ts";
import {
  ascending,
  centered,
  minus,
  multipliersDrawn,
  ones,
  positionsDrawn,
  product,
  regress,
} from "../../support/regression.ts";
import { localPanel, localReference } from "../../support/shared.ts";

export const macro = await localPanel("../../data/us-macrodata.csv");
export const inflation = getSeries(macro, "infl");
export const peer = localReference("regression").autoregression;

const designOf = (y, lags, constant, exogenous) => [
  ...(constant ? [ones(y.length - lags)] : []),
  ...range(lags).map((j) => y.slice(lags - 1 - j, -1 - j)),
  ...exogenous.map((x) => x.slice(lags)),
];
export const slowFit = (y, lags, constant = true, exogenous = []) =>
  regress(designOf(y, lags, constant, exogenous), y.slice(lags));

export function responsesOf(slopes, horizon) {
  const path = [1];
  for (let h = 1; h <= horizon; h++) path.push(sum(slopes.map((slope, j) => slope * (path[h - 1 - j] ?? 0))));
  return path;
}

/** For each draw, a list of fits. A recursive draw with no exogenous series starts at a random stretch of the data, so it has a fit for every stretch. */
export function slowDraws(y, { lags, constant, scheme, weights, exogenous: named = {} }, draws, seed) {
  const exogenous = Object.values(named);
  const x = designOf(y, lags, constant, exogenous);
  const { coefficients, fitted, residuals } = regress(x, y.slice(lags));
  const n = residuals.length;
  if (scheme === "pairs")
    return positionsDrawn(n, draws, seed).map((rows) => [
      regress(
        x.map((v) => rows.map((t) => v[t])),
        rows.map((t) => y[lags + t]),
      ),
    ]);
  const errors =
    scheme === "iid"
      ? positionsDrawn(n, draws, seed).map((rows) => rows.map((t) => centered(residuals)[t]))
      : multipliersDrawn(n, draws, seed, weights).map((v) => product(residuals, v));
  if (scheme === "fixed-wild") return errors.map((e) => [regress(x, minus(fitted, e, -1))]);
  return errors.map((e) =>
    range(exogenous.length > 0 ? 1 : n + 1).map((start) => {
      const path = y.slice(start, start + lags);
      for (const shock of e) {
        const past = range(lags).map((j) => path.at(-1 - j));
        const present = exogenous.map((series) => series[path.length]);
        path.push(shock + dot(coefficients, [...(constant ? [1] : []), ...past, ...present]));
      }
      return slowFit(path, lags, constant, exogenous);
    }),
  );
}

export const nearest = (candidates, distance) =>
  candidates.reduce((best, other) => (distance(other) < distance(best) ? other : best));

const stretchOf = (name) => Array.from(getSeries(macro, name).values.subarray(50, 95));
const exogenous = { unemp: stretchOf("unemp"), realgdp: stretchOf("realgdp") };

export const SCHEMES = [
  { scheme: "recursive-wild", weights: "normal", lags: 3, constant: true },
  { scheme: "recursive-wild", weights: "rademacher", lags: 1, constant: false },
  { scheme: "fixed-wild", weights: "mammen", lags: 2, constant: true },
  { scheme: "pairs", lags: 2, constant: true },
  { scheme: "iid", lags: 2, constant: true },
  { scheme: "iid", lags: 4, constant: false },
  { scheme: "recursive-wild", weights: "normal", lags: 2, constant: true, exogenous },
  { scheme: "fixed-wild", weights: "rademacher", lags: 1, constant: true, exogenous },
  { scheme: "pairs", lags: 3, constant: true, exogenous },
  { scheme: "iid", lags: 1, constant: false, exogenous },
];

/** Runs our bootstrap with 39 draws, and repeats each of its draws slowly from the same start. */
export function bothBootstraps(options) {
  const y = stretchOf("infl");
  const ours = autoregression(y, { ...options, draws: 39, seed: 2, level: 0.9 });
  const refits = slowDraws(y, options, 39, 2).map((fits, i) =>
    nearest(fits, ({ coefficients }) => Math.hypot(...coefficients.map((value, j) => value - ours.replicates[j][i]))),
  );
  const sample = slowFit(y, options.lags, options.constant, Object.values(options.exogenous ?? {}));

  /** The symmetric percentile-t interval of a function of the coefficients, with numerical derivatives. */
  function slowInterval(f) {
    const errorOf = (fit) => {
      const moved = (j, step) => f(fit.coefficients.map((value, k) => value + (k === j ? step : 0)));
      const gradient = fit.coefficients.map((_, j) => (moved(j, 1e-6) - moved(j, -1e-6)) / 2e-6);
      return Math.sqrt(dot(gradient, apply(options.scheme === "iid" ? fit.classical : fit.robust, gradient)));
    };
    const margin =
      errorOf(sample) *
      ascending(refits.map((fit) => Math.abs(f(fit.coefficients) - f(sample.coefficients)) / errorOf(fit)))[35];
    return [f(sample.coefficients) - margin, f(sample.coefficients) + margin];
  }

  return { fit: ours, sample, refits, slowInterval };
}
