// The functions of econwasm/linalg, in the shape of descriptors. Each takes one covariance matrix for all its matrices.
import * as linalg from "../../bindings/linalg/index.ts";
import { range } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { lettered } from "../support/samples.ts";

const covariance = lettered(generator(8).covariance(4));
const stable = lettered(Object.values(covariance).map((row) => row.map((value) => value / 9)));

const rowsOf = (columns) =>
  range(Math.max(...Object.values(columns).map(({ length }) => length))).map((t) =>
    Object.values(columns).flatMap((values) => values.slice(t, t + 1)),
  );

const ofMatrices = (name, count, { matrix = covariance, ...facts } = {}) => ({
  name,
  run: linalg[name],
  example: ({ changed }) => range(count).map(() => rowsOf(changed(matrix))),
  ...facts,
});

export const LINEAR_ALGEBRA = [
  ...["cholesky", "eigenvalues", "lu", "qr", "svd"].map((name) => ofMatrices(name, 1)),
  ...["generalizedEigen", "leastSquares", "multiply", "principalAngles", "solve"].map((name) => ofMatrices(name, 2)),
  ofMatrices("solveLyapunov", 2, { matrix: stable, invariance: { fixedUnits: "it is not linear in A" } }),
  ofMatrices("symmetricEigen", 1, { options: { rules: { count: {}, start: {} } } }),
];
