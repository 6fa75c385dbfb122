import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { logDeterminant } from "../../linalg/cholesky";
import { scale } from "../../linalg/vectors";
import { johansenOf, shortRunCount, VecmData, vecmDesign } from "../error-correction";
import { ReducedRank, traceOf } from "../reduced-rank";

export class JohansenRecord {
  eigenvalues!: Float64Array;
  /** For the ranks from 0. */
  traces!: Float64Array;
  maxEigens!: Float64Array;
  /** Of the residuals' cross products at full rank. */
  logDeterminant: f64;
  /** A row for each, with unit variance. */
  vectors!: Dense;
}

/** Null if the variables are collinear. */
export function johansenStatistics(data: VecmData): JohansenRecord | null {
  const core = johansenOf(data, asMatrix(data.system.y), true);
  if (core === null) return null;
  const periods = <f64>(data.system.y.cols - data.system.lags);
  const odds = core.odds(true);
  const found = Matrix.uninitialized(3, odds.length);
  for (let i = 0; i < odds.length; i++) {
    found.set(0, i, odds.get(i) / (1 + odds.get(i)));
    found.set(1, i, traceOf(odds, i, periods));
    found.set(2, i, periods * Math.log1p(odds.get(i)));
  }
  const vectors = core.vectors(core.errors);
  for (let i = 0; i < vectors.rows; i++) scale(vectors.row(i), copysign(sqrt(periods), vectors.get(i, 0)));
  return {
    eigenvalues: toArray(found.row(0)),
    traces: toArray(found.row(1)),
    maxEigens: toArray(found.row(2)),
    logDeterminant: logDeterminant(core.errors),
    vectors: toDense(vectors),
  };
}

/** The traces of each of `blocks` runs of rows, a row for each. The rows divide evenly. NaN marks a block whose variables are collinear. */
export function blockTraces(data: VecmData, blocks: i32): Dense {
  const p = data.system.y.rows;
  const design = vecmDesign(data, asMatrix(data.system.y));
  const length = design.cols / blocks;
  const traces = Matrix.uninitialized(blocks, p);
  for (let j = 0; j < blocks; j++) {
    const core = ReducedRank.of(design.block(0, j * length, design.rows, length), shortRunCount(data), p, true);
    const odds = core === null ? Vector.uninitialized(p).fill(NaN) : core.odds(true);
    for (let rank = 0; rank < p; rank++) traces.set(j, rank, traceOf(odds, rank, length));
  }
  return toDense(traces);
}
