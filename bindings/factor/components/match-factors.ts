import { DataError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { seriesInRows, toCompletePanel } from "../../data/complete.ts";
import type { Data } from "../../data/panel.ts";
import { type Dense, type MatrixInput, toDense, toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";

/** Loadings with a row for each series, and perhaps their factors. The results of the factor methods are of this form. */
export interface LoadingsAndFactors {
  readonly loadings: MatrixInput;
  readonly factors?: Data;
}

/** The result of {@link matchFactors}. */
export interface FactorMatch {
  /** For each reference factor: the position of its estimate, and the sign that makes them agree. */
  readonly order: readonly number[];
  readonly signs: readonly number[];
  /** Of the loadings, once every column has a mean square of one. */
  readonly rootMeanSquaredError: number;
  readonly meanAbsoluteError: number;
  /** If both have factors: the share of the reference factors' sum of squares that the estimates span. */
  readonly traceRSquared?: number;
}

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((total, value, i) => total + value * b[i], 0);

function partsOf(input: LoadingsAndFactors, name: string): { columns: number[][]; factors?: Dense } {
  const rows = toRows(toDense(isRecord(input) ? input.loadings : undefined, `matchFactors: the ${name}'s loadings`));
  const columns = (rows[0] ?? []).map((_, k) => rows.map((row) => row[k]));
  const sizes = columns.map((column) => Math.sqrt(dot(column, column) / column.length));
  if (sizes.length === 0 || sizes.includes(0))
    throw new DataError("invalid-data", `matchFactors: the ${name} has a factor with no loadings.`);
  const factors = input.factors && seriesInRows(toCompletePanel("matchFactors", input.factors));
  if (factors && factors.rows !== columns.length)
    throw new DataError("shape-mismatch", `matchFactors: the ${name} needs a factor for each column of loadings.`);
  return { columns: columns.map((column, k) => column.map((value) => value / sizes[k])), factors };
}

/**
 * Pairs estimated factors with known ones, nearest absolute loadings first, and measures the error. Signs come from the factors if both have them.
 * @example matchFactors(sparsePca(simulated, { factors: 3 }), { loadings: trueLoadings }).meanAbsoluteError;
 */
export function matchFactors(estimate: LoadingsAndFactors, reference: LoadingsAndFactors): FactorMatch {
  const [ours, theirs] = [partsOf(estimate, "estimate"), partsOf(reference, "reference")];
  const factors = ours.factors && theirs.factors && ([ours.factors, theirs.factors] as const);
  if (
    ours.columns.length < theirs.columns.length ||
    ours.columns[0].length !== theirs.columns[0].length ||
    factors?.[0].cols !== factors?.[1].cols
  )
    throw new DataError(
      "shape-mismatch",
      "matchFactors: both need the same series and periods, and the estimate at least as many factors.",
    );
  const pairs = theirs.columns.flatMap((known, k) =>
    ours.columns.map((column, j) => ({ k, j, likeness: dot(known.map(Math.abs), column.map(Math.abs)) })),
  );
  const order = theirs.columns.map(() => -1);
  for (const { k, j } of pairs.sort((a, b) => b.likeness - a.likeness))
    if (order[k] < 0 && !order.includes(j)) order[k] = j;
  const [estimated, known] = factors ? factors.map(toRows) : [ours.columns, theirs.columns];
  const signs = order.map((j, k) => (dot(estimated[j], known[k]) < 0 ? -1 : 1));
  const errors = theirs.columns.flatMap((column, k) =>
    column.map((value, i) => Math.abs(signs[k] * ours.columns[order[k]][i] - value)),
  );
  return {
    order,
    signs,
    rootMeanSquaredError: Math.sqrt(dot(errors, errors) / errors.length),
    meanAbsoluteError: errors.reduce((a, b) => a + b) / errors.length,
    ...(factors && { traceRSquared: engine.run((kernels) => kernels.traceRSquared(...factors)) }),
  };
}
