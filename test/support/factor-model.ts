// Random factor models, data from them, and the textbook form with a state for every series.
import { createPanel, createSeries, kalmanSmooth } from "../../bindings/index.ts";
import { build, dot, range, sum, zeros } from "./matrix.ts";

const WEIGHTS = [1, 2, 3, 2, 1];

/** `blocks` are { factors, lags }; the first holds all series, and later ones every other series. */
export function randomModel(random, { monthly, quarterly, blocks, idiosyncratic = "ar1" }) {
  const names = [...range(monthly).map((i) => `m${i}`), ...range(quarterly).map((i) => `q${i}`)];
  const full = blocks.map((block, b) => ({
    name: `block${b}x`,
    series: names.filter((_, i) => b === 0 || i % 2 === b % 2),
    ...block,
  }));
  const owner = full.flatMap((block) => range(block.factors).map(() => block));
  const [r, p] = [owner.length, Math.max(...blocks.map(({ lags }) => lags))];
  const wide = random.stable(r, r * p);
  const shocks = random.covariance(r);
  const parameters = {
    loadings: build(names.length, r, (i, k) =>
      owner[k].series.includes(names[i]) ? random.normal() * (i < monthly ? 0.7 : 0.15) : 0,
    ),
    persistence: names.map(() => (idiosyncratic === "ar1" ? 1.8 * random.uniform() - 0.9 : 0)),
    variances: names.map((_, i) => (0.2 + random.uniform()) * (i < monthly ? 1 : 0.05)),
    coefficients: range(p).map((lag) =>
      build(r, r, (i, j) => (owner[i] === owner[j] && lag < owner[i].lags ? wide[i][lag * r + j] : 0)),
    ),
    shockCovariance: build(r, r, (i, j) => (owner[i] === owner[j] ? shocks[i][j] : 0)),
  };
  return {
    names,
    blocks: full,
    idiosyncratic,
    parameters,
    means: names.map(random.normal),
    scales: names.map(() => 0.5 + random.uniform()),
  };
}

/** A row for each month from January 2000, in the series' own units. A quarterly value stands in its last month. */
export function simulate(random, { names, parameters, means, scales }, months, missing = 0) {
  const { loadings, persistence, variances, coefficients, shockCovariance } = parameters;
  const [factors, latent] = [coefficients.map(() => shockCovariance.map(() => 0)), []];
  let residuals = names.map(() => 0);
  for (let t = 0; t < months + 50; t++) {
    factors.unshift(
      shockCovariance.map(
        (row, k) => sum(coefficients.map((a, lag) => dot(a[k], factors[lag]))) + Math.sqrt(row[k]) * random.normal(),
      ),
    );
    residuals = residuals.map((u, i) => persistence[i] * u + Math.sqrt(variances[i]) * random.normal());
    latent.push(loadings.map((row, i) => dot(row, factors[0]) + residuals[i]));
  }
  return build(months, names.length, (t, i) => {
    const isQuarterly = names[i].startsWith("q");
    if ((isQuarterly && t % 3 !== 2) || random.uniform() < missing) return null;
    return (
      means[i] +
      scales[i] *
        (isQuarterly
          ? dot(
              WEIGHTS,
              WEIGHTS.map((_, lag) => latent[50 + t - lag][i]),
            )
          : latent[50 + t][i])
    );
  });
}

export function toPanel(names, rows) {
  const column = (i) => rows.map((row) => row[i]);
  return createPanel(
    names.map((name, i) =>
      name.startsWith("q")
        ? createSeries(
            column(i).filter((_, t) => t % 3 === 2),
            { name, start: "2000Q1" },
          )
        : createSeries(column(i), { name, start: "2000-01" }),
    ),
  );
}

/** What `dynamicFactorModel` would return, had it found these parameters. */
export function asFit(core, data) {
  const fit = {
    method: "maximum-likelihood",
    outliers: "keep",
    omitted: [],
    logLikelihoodPath: [],
    warnings: [],
    converged: true,
  };
  return { kind: "dynamic-factor-model", ...core, ...fit, iterations: 0, stopReason: "tolerance", data };
}

/** Smooths standardized data with five lags of the factors, and five of every series' own term, in the state. */
export function fullStateSmooth({ names, parameters, means, scales }, rows) {
  const { loadings, persistence, variances, coefficients, shockCovariance } = parameters;
  const r = shockCovariance.length;
  const factorStates = r * Math.max(5, coefficients.length);
  const weights = names.map((name) => (name.startsWith("q") ? WEIGHTS : [1]));
  const own = names.map((_, i) => factorStates + sum(weights.slice(0, i).map(({ length }) => length)));
  const m = own.at(-1) + weights.at(-1).length;
  const [design, transition, stateCovariance] = [zeros(names.length, m), zeros(m, m), zeros(m, m)];
  for (let k = 0; k < r; k++) {
    transition[k].splice(0, r * coefficients.length, ...coefficients.flatMap((a) => a[k]));
    stateCovariance[k].splice(0, r, ...shockCovariance[k]);
  }
  for (let k = r; k < factorStates; k++) transition[k][k - r] = 1;
  for (const [i, at] of own.entries()) {
    transition[at][at] = persistence[i];
    stateCovariance[at][at] = variances[i];
    for (const [lag, weight] of weights[i].entries()) {
      design[i].splice(lag * r, r, ...loadings[i].map((loading) => weight * loading));
      design[i][at + lag] = weight;
      if (lag > 0) transition[at + lag][at + lag - 1] = 1;
    }
  }
  const standardized = rows.map((row) =>
    row.map((value, i) => (value === null ? null : (value - means[i]) / scales[i])),
  );
  const smooth = kalmanSmooth(standardized, { system: { design, transition, stateCovariance } });
  const cell = (t, i) => ({
    estimate: means[i] + scales[i] * smooth.signals.estimates.series[i].values[t],
    standardError: scales[i] * smooth.signals.standardErrors.series[i].values[t],
  });
  return { ...smooth, cell };
}

export const monthName = (t) => `${2000 + Math.floor(t / 12)}-${String((((t % 12) + 12) % 12) + 1).padStart(2, "0")}`;
