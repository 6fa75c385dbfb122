// Johansen's likelihood ratio tests of the cointegration rank, as Cavaliere, Rahbek and Taylor (2010) state them.
// With lambda_1 > ... > lambda_p the roots of their equation (4), and T periods in the regression:
//
//   Q_r       = -T sum_{i > r} log(1 - lambda_i)      tests the rank r against p        (3)
//   Q_{r,max} = -T log(1 - lambda_{r+1})              tests the rank r against r + 1    (Remark 2.1)
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Vector } from "../../core/vector";
import { scale } from "../../linalg/vectors";
import { Accuracy } from "../accuracy";
import { johansenOf, periodsOf, VecmData } from "../design";
import { maxEigenStatistic, traceStatistic } from "../reduced-rank";

export class JohansenRecord {
  /** lambda_1, ..., lambda_p */
  eigenvalues!: Float64Array;
  /** Q_r and Q_{r,max}, for r = 0, ..., p - 1. */
  traces!: Float64Array;
  maxEigens!: Float64Array;
  /** The eigenvectors v', one in each row, with v' S11 v = 1 as in equation (8) and a positive first weight. */
  vectors!: Dense;
  /** Reinsel and Ahn's correction divides both statistics by this. */
  reinselAhnFactor: f64;
}

/** T / (T - p k), the correction of Reinsel and Ahn (1992) for T periods, as in Chambers (2015), equation (11). */
export function reinselAhnFactor(data: VecmData, periods: f64): f64 {
  return periods / (periods - <f64>(data.system.y.rows * data.system.lags));
}

/** Returns null if the variables are collinear. */
export function johansenStatistics(data: VecmData): JohansenRecord | null {
  const regression = johansenOf(data, asMatrix(data.system.y), Accuracy.Full);
  if (regression === null) return null;
  const periods = <f64>periodsOf(data);
  const ratios = regression.varianceRatios(Accuracy.Full);
  const eigenvalues = Vector.uninitialized(ratios.length);
  const traces = Vector.uninitialized(ratios.length);
  const maxEigens = Vector.uninitialized(ratios.length);
  for (let rank = 0; rank < ratios.length; rank++) {
    eigenvalues.set(rank, ratios.get(rank) / (1 + ratios.get(rank)));
    traces.set(rank, traceStatistic(ratios, rank, periods));
    maxEigens.set(rank, maxEigenStatistic(ratios, rank, periods));
  }
  // The canonical vectors have v'R1 R1'v = 1, and S11 = R1 R1' / T.
  const vectors = regression.canonicalVectors();
  for (let i = 0; i < vectors.rows; i++) scale(vectors.row(i), copysign(sqrt(periods), vectors.get(i, 0)));
  return {
    eigenvalues: toArray(eigenvalues),
    traces: toArray(traces),
    maxEigens: toArray(maxEigens),
    vectors: toDense(vectors),
    reinselAhnFactor: reinselAhnFactor(data, periods),
  };
}
