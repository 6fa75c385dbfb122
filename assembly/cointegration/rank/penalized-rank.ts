// The least-squares estimator and the measures of fit of Li, Pan and Yao (2009).
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { innerProduct, scaleMatrix } from "../../linalg/elementwise";
import { singularValues } from "../../linalg/svd";
import { solveLower } from "../../linalg/triangular";
import { lagged } from "../../statistics/lags";
import { ErrorCorrection, sampleJohansen, VecmData } from "../error-correction";
import { ReducedRank } from "../reduced-rank";
import { ErrorCorrectionRecord, normalized, pivotsOf, toRecord } from "../vecm/vecm";

/** The model with fewer lags on the same rows. */
function withLags(data: VecmData, lags: i32): VecmData {
  const system = data.system;
  const skipped = system.lags - lags;
  const y = toDense(lagged(asMatrix(system.y), skipped, 0));
  return {
    system: { y, terms: toDense(lagged(asMatrix(system.terms), skipped, 0)), lags },
    restricted: data.restricted,
  };
}

/** Errors are measured in the data's units or, whitened, in those of the largest model's residuals. */
function metricOf(largest: ReducedRank, whiten: bool, periods: f64): Matrix {
  return whiten ? scaleMatrix(largest.errors.clone(), 1 / sqrt(periods)) : Matrix.identity(largest.outcomes);
}

/** For each lag up to the data's, a row of mean squared errors at the ranks from 0; then as many rows of log determinants. */
export function penalizedFits(data: VecmData, whiten: bool): Dense {
  const most = data.system.lags;
  const p = data.system.y.rows;
  const periods = <f64>(data.system.y.cols - most);
  const metric = metricOf(sampleJohansen(data), whiten, periods);
  const found = Matrix.uninitialized(2 * most, p + 1);
  const start = mark();
  for (let lags = 1; lags <= most; lags++) {
    const core = sampleJohansen(withLags(data, lags));
    const errors = solveLower(metric, core.errors.clone());
    const gains = singularValues(solveLower(metric, core.explained.clone())).values;
    const odds = core.odds(true);
    let squares = innerProduct(errors, errors);
    for (let rank = p; rank >= 0; rank--) {
      if (rank < p) squares += gains.get(rank) * gains.get(rank);
      found.set(lags - 1, rank, squares / periods);
      found.set(most + lags - 1, rank, core.logDeterminantAt(rank, odds) - <f64>p * Math.log(periods));
    }
    release(start);
  }
  return toDense(found);
}

/** On the rows that the data's lags leave. With `likelihood` it is Johansen's estimate. */
export function fitPenalized(
  data: VecmData,
  whiten: bool,
  likelihood: bool,
  lags: i32,
  rank: i32,
): ErrorCorrectionRecord {
  const periods = <f64>(data.system.y.cols - data.system.lags);
  const chosen = withLags(data, lags);
  const core = sampleJohansen(chosen);
  const vectors = core
    .vectors(likelihood ? core.errors : metricOf(sampleJohansen(data), whiten, periods))
    .rowRange(0, rank);
  return toRecord(chosen, normalized(ErrorCorrection.givenVectors(core, vectors, periods), pivotsOf(core, vectors)));
}
