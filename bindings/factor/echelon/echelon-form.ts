// Which entries of c(L) and d(L) a set of Kronecker indices leaves free, and the form that given responses have.

import { DataError, OptionError } from "../../core/errors.ts";
import { checkOptions, integer, listOf, type Rules, required } from "../../core/options.ts";
import { capitalized, phrase, theOption } from "../../core/phrase.ts";
import { type Dense, denseOfRows, type MatrixInput, toDense, toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { squareBlocks } from "../../timeseries/dynamics.ts";

/** The shape of x(t) = d(L) z(t) + noise, with c(L) z(t) = shocks. */
export interface EchelonStructure {
  /** For each factor, the degree of its column in c and d. */
  readonly kroneckerIndices: readonly number[];
  /** Caps on the degrees of c and of d. Default: the largest index. */
  readonly lags?: number;
  readonly loadingLags?: number;
}

export const MAX_SHOCKS = 20;
const MAX_INDEX = 12;

export const echelonStructureRules: Rules<EchelonStructure> = {
  kroneckerIndices: listOf(integer(0, MAX_INDEX)),
  lags: integer(1, MAX_INDEX),
  loadingLags: integer(0, MAX_INDEX),
};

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

export function kernelTemplate({
  kroneckerIndices: g,
  lags,
  loadingLags,
}: Required<EchelonStructure>): Parameters<Kernels["echelonFormOf"]>[1] {
  const rowOf = (k: number): number[] =>
    Array.from({ length: g.length * (lags + 1) }, (_, at) => {
      const [lag, l] = [Math.floor(at / g.length), at % g.length];
      return Number(lag <= g[l] && lag > g[l] - Math.min(g[l] + Number(k < l), g[k]));
    });
  return {
    indices: Int32Array.from(g),
    free: denseOfRows([...g.keys()].map(rowOf), g.length * (lags + 1)),
    loadingLags,
  };
}

export function countParameters(structure: Required<EchelonStructure>, series: number): number {
  const { kroneckerIndices: g, loadingLags } = structure;
  const inLoadings = g.reduce((total, degree) => total + series * (Math.min(degree, loadingLags) + 1) - g.length, 0);
  return kernelTemplate(structure).free.values.reduce((a, b) => a + b, inLoadings);
}

/** The structures with rising indices whose minimal state has the size of the static factors (Koistinen and Funovits 2022). */
export function admissibleStructures(shocks: number, staticFactors: number): Required<EchelonStructure>[] {
  const depth = Math.max(Math.floor(staticFactors / shocks), 2);
  // A smaller index would leave a lag in the state on which nothing depends.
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
  readonly parameterCount: number;
}

/** From [d_0 ... d_s]'. */
export function toLoadingMatrices(stacked: Dense, shocks: number): number[][][] {
  const rows = toRows(stacked);
  return Array.from({ length: rows.length / shocks }, (_, lag) =>
    rows[0].map((_, i) => rows.slice(lag * shocks, (lag + 1) * shocks).map((row) => row[i])),
  );
}

/**
 * Writes responses as d(L) c(L)^-1 in echelon form, after turning the shocks so that each moves one of the first series by one.
 * `responses[h]` has a row for each series and a column for each shock. If no such form gives them exactly, this is the least-squares one.
 * @example echelonForm([[[1], [2]], [[0.5], [1]], [[0.25], [0.5]]], { kroneckerIndices: [1] }).c; // [[[1]], [[0.5]]]
 */
export function echelonForm(responses: readonly MatrixInput[], options: EchelonStructure): EchelonForm {
  checkOptions("echelonForm", options, {
    ...echelonStructureRules,
    kroneckerIndices: required(echelonStructureRules.kroneckerIndices),
  });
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
  const series = matrices[0].rows;
  const stacked = denseOfRows(
    matrices.flatMap(({ values }) =>
      structure.kroneckerIndices.map((_, l) => values.filter((_, at) => at % shocks === l)),
    ),
    series,
  );
  const template = kernelTemplate(structure);
  const found = engine.run((kernels) => kernels.echelonFormOf(stacked, template));
  if (!found)
    throw new DataError(
      "not-identified",
      "The responses do not determine that form: the first series' impacts are collinear, the indices too large, or the horizons too few.",
    );
  return {
    c: squareBlocks(found.c),
    d: toLoadingMatrices(found.d, shocks),
    free: squareBlocks(template.free).map((matrix) => matrix.map((row) => row.map(Boolean))),
    parameterCount: countParameters(structure, series),
  };
}
