// Jobs of over a second. Run with a job's name, it prints the seconds of a fresh process's first three calls.
import { fileURLToPath } from "node:url";
import { usEconomy, usReleases } from "../../dist/datasets.mjs";
import * as econ from "../../dist/index.mjs";
import * as linalg from "../../dist/linalg.mjs";
import { normals } from "../measure.js";

const normal = normals(1);
const matrix = (rows, cols) => Array.from({ length: rows }, () => Array.from({ length: cols }, normal));

function factorRows(periods, series) {
  const loadings = matrix(series, 3);
  return matrix(periods, 3).map((f) =>
    loadings.map((row) => row[0] * f[0] + row[1] * f[1] + row[2] * f[2] + 2 * normal()),
  );
}

function walks(periods, series) {
  const rows = matrix(periods, series);
  for (let t = 1; t < periods; t++) rows[t] = rows[t].map((step, j) => rows[t - 1][j] + step);
  return rows;
}

const symmetric = (a) => a.map((row, i) => row.map((value, j) => value + a[j][i]));

/** Each gives its input and the method. The input is made without the library, which must stay cold. */
export const JOBS = {
  autoregression: () => [matrix(400, 1), (y) => econ.autoregression(y, { lags: 4, draws: 299_999, seed: 1 })],
  bootstrapRank: () => [walks(250, 4), (y) => econ.bootstrapRank(y, { lags: 2, draws: 149_999, seed: 1 })],
  dynamicFactorModel: () => [
    factorRows(900, 400),
    (x) => econ.dynamicFactorModel(x, { factors: 10, lags: 3, maxIterations: 60, starts: 1 }),
  ],
  sparseBayesianFactors: () => [
    factorRows(100, 100),
    (x) => econ.sparseBayesianFactors(x, { factors: 3, burnIn: 5000, sampler: "plain", seed: 1 }),
  ],
  dailyNowcast: () => [
    usReleases(),
    (rows) => econ.dailyNowcast(rows, { target: "GDPC1", draws: 150, burnIn: 150, thin: 1, seed: 1 }),
  ],
  sparseVecm: () => [walks(200, 85), (y) => econ.sparseVecm(y, { lags: 2, rank: 3 })],
  generalizedFactorModel: () => [factorRows(700, 300), (x) => econ.generalizedFactorModel(x, { seed: 1 })],
  backtest: () => [usEconomy(), (data) => econ.backtest(data, { from: "2015Q1", to: "2019Q4", warmStarts: true })],
  pca: () => [factorRows(2500, 1600), (x) => econ.pca(x, { factors: 8 })],
  symmetricEigen: () => [symmetric(matrix(1400, 1400)), linalg.symmetricEigen],
  svd: () => [matrix(600, 600), linalg.svd],
  eigenvalues: () => [matrix(900, 900), linalg.eigenvalues],
};

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [input, method] = JOBS[process.argv[2]]();
  const times = [1, 2, 3].map(() => {
    const start = performance.now();
    method(input);
    return (performance.now() - start) / 1000;
  });
  console.log(JSON.stringify(times));
}
