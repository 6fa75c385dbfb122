// Which entries of c(L) and d(L) a set of Kronecker indices leaves free, and the form that given responses have.

import { DataError, OptionError } from "../../core/errors.ts";
import { checkOptions, integer, listOf, type Rules, required } from "../../core/options.ts";
import { capitalized, phrase, theOption } from "../../core/phrase.ts";
import { type Dense, denseOfRows, type MatrixInput, toDense, toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { squareBlocks } from "../../timeseries/dynamics.ts";

/** The degrees of the lag polynomials in x(t) = d(L) z(t) + noise, where the factors z follow c(L) z(t) = shocks. */
export interface EchelonStructure {
  /** For each factor, the degree of its column in c and d. */
  readonly kroneckerIndices: readonly number[];
  /** A cap on the degree of c. Default: the largest index. */
  readonly lags?: number;
  /** A cap on the degree of d. Default: the largest index. */
  readonly loadingLags?: number;
}

export const MAX_SHOCKS = 20;
const MAX_INDEX = 12;

export const echelonStructureRules: Rules<EchelonStructure> = {
  kroneckerIndices: listOf(integer(0, MAX_INDEX)),
  lags: integer(1, MAX_INDEX),
  loadingLags: integer(0, MAX_INDEX),
};

export const echelonFormRules: Rules<EchelonStructure> = {
  ...echelonStructureRules,
  kroneckerIndices: required(echelonStructureRules.kroneckerIndices),
};

/** Checks the indices, and lowers the caps to the largest of them. */
export function withCaps({
  kroneckerIndices,
  lags = MAX_INDEX,
  loadingLags = MAX_INDEX,
}: EchelonStructure): Required<EchelonStructure> {
  const most = Math.max(...kroneckerIndices);
  if (kroneckerIndices.length > MAX_SHOCKS || !(most > 0))
    throw new OptionError(
      "invalid-option",
      phrase`${capitalized(theOption("kroneckerIndices"))} needs 1 to ${MAX_SHOCKS} numbers, of which one at least is positive.`,
    );
  return {
    kroneckerIndices: [...kroneckerIndices],
    lags: Math.min(lags, most),
    loadingLags: Math.min(loadingLags, most),
  };
}

/**
 * Entry (k, l) of c is free at the last m lags up to gamma_l, where m = min(gamma_l + 1, gamma_k) above the diagonal
 * and min(gamma_l, gamma_k) elsewhere. That is the form of Examples 1 to 3 in Koistinen and Funovits (2022). Their
 * equations (8) to (11) swap c with d, and rows with columns.
 */
function isFree(indices: readonly number[], lag: number, k: number, l: number): boolean {
  const freeLags = Math.min(indices[l] + Number(k < l), indices[k]);
  return lag <= indices[l] && lag > indices[l] - freeLags;
}

export function kernelTemplate({
  kroneckerIndices: indices,
  lags,
  loadingLags,
}: Required<EchelonStructure>): Parameters<Kernels["echelonFormOf"]>[1] {
  const shocks = indices.length;
  const width = shocks * (lags + 1);
  const rows = indices.map((_, k) =>
    Array.from({ length: width }, (_, at) => Number(isFree(indices, Math.floor(at / shocks), k, at % shocks))),
  );
  return { indices: Int32Array.from(indices), free: denseOfRows(rows, width), loadingLags };
}

/** Counts the free entries of c and d. A column of d is free up to its degree, but for the top of d_0. */
export function countParameters(structure: Required<EchelonStructure>, series: number): number {
  const { kroneckerIndices: indices, loadingLags } = structure;
  const inLoadings = indices.reduce(
    (total, degree) => total + series * (Math.min(degree, loadingLags) + 1) - indices.length,
    0,
  );
  return kernelTemplate(structure).free.values.reduce((a, b) => a + b, inLoadings);
}

/**
 * Lists the structures whose indices do not fall, and whose state is minimal with the size of the static factors
 * (Koistinen and Funovits 2022, section 3.3). The paper tests the rank of each structure at random parameters. Those
 * that pass have only indices of `depth` or one less, since a smaller index would leave a lag in the state on which
 * nothing depends.
 */
export function admissibleStructures(shocks: number, staticFactors: number): Required<EchelonStructure>[] {
  // The state holds this many lags of the factors, and two at least, so that both c and d have a lag.
  const depth = Math.max(Math.floor(staticFactors / shocks), 2);
  return Array.from({ length: shocks + 1 }, (_, longer) =>
    withCaps({
      kroneckerIndices: Array.from({ length: shocks }, (_, l) => depth - Number(l < shocks - longer)),
      loadingLags: depth - 1,
    }),
  );
}

/** The result of {@link echelonForm}: c(L) = c[0] - c[1] L - ..., and d(L) = d[0] + d[1] L + ... */
export interface EchelonForm {
  readonly c: number[][][];
  readonly d: number[][][];
  /** Which entries of c are free. In d all are, up to their column's degree, but for the top of d[0], which is c[0]. */
  readonly free: boolean[][][];
  /** The number of free entries in c and d. */
  readonly parameterCount: number;
}

/** Splits the kernels' [d_0 ... d_s]' into a matrix for each lag, with a row for each series. */
export function toLoadingMatrices(stacked: Dense, shocks: number): number[][][] {
  const rows = toRows(stacked);
  return Array.from({ length: rows.length / shocks }, (_, lag) =>
    rows[0].map((_, i) => rows.slice(lag * shocks, (lag + 1) * shocks).map((row) => row[i])),
  );
}

/** The reverse of toLoadingMatrices. It also stacks responses, which have a matrix for each horizon. */
export function stackTransposed(matrices: readonly (readonly (readonly number[])[])[]): Dense {
  const columns = matrices.flatMap((matrix) => matrix[0].map((_, l) => matrix.map((row) => row[l])));
  return denseOfRows(columns, matrices[0].length);
}

/**
 * Writes responses as d(L) c(L)^-1 in echelon form, for shocks that on impact each move just one of the first series,
 * by one. `responses[h]` has a row for each series and a column for each shock. If no such form gives them exactly,
 * this is the least-squares one.
 * @example echelonForm([[[1], [2]], [[0.5], [1]], [[0.25], [0.5]]], { kroneckerIndices: [1] }).c; // [[[1]], [[0.5]]]
 */
export function echelonForm(responses: readonly MatrixInput[], options: EchelonStructure): EchelonForm {
  checkOptions("echelonForm", options, echelonFormRules);
  const structure = withCaps(options);
  const shocks = structure.kroneckerIndices.length;
  const matrices = (Array.isArray(responses) ? responses : []).map((matrix, h) => toDense(matrix, `responses[${h}]`));
  if (
    matrices.length < structure.loadingLags + 2 ||
    matrices.some(({ rows, cols }) => cols !== shocks || rows < shocks || rows !== matrices[0].rows)
  )
    throw new DataError(
      "shape-mismatch",
      `echelonForm needs at least ${structure.loadingLags + 2} matrices of one size, with ${shocks} columns and at least as many rows.`,
    );
  const stacked = stackTransposed(matrices.map(toRows));
  const template = kernelTemplate(structure);
  const form = engine.run((kernels) => kernels.echelonFormOf(stacked, template));
  if (!form)
    throw new DataError(
      "not-identified",
      "The responses do not determine that form: the first series' impacts are collinear, the indices too large, or the horizons too few.",
    );
  return {
    c: squareBlocks(form.c),
    d: toLoadingMatrices(form.d, shocks),
    free: squareBlocks(template.free).map((matrix) => matrix.map((row) => row.map(Boolean))),
    parameterCount: countParameters(structure, stacked.cols),
  };
}
