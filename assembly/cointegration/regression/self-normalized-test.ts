// Self-normalized tests on IM-OLS, and their sieve bootstrap (Reichold and Jentsch 2022).
import { asMatrix, asVector, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { centerRows, cumulateRows, stack } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { product } from "../../linalg/products";
import { smallSandwich } from "../../linalg/small";
import { difference, dot, sum } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { chooseSieveOrder, Sieve } from "../../resampling/sieve";
import { changesOf, lagged, trendTerms } from "../../statistics/lags";
import { andrewsBandwidth, longRunSum } from "../../statistics/long-run";
import { inverseForm } from "../../statistics/wald";
import { IntegratedFit, LongRunMoments, LongRunProblem } from "./cointegrating-regression";
import { Normalizer } from "./kinds";

export class SelfNormalizedProblem {
  model!: LongRunProblem;
  normalizer: Normalizer;
  /** On the regressors' coefficients. */
  restrictions!: Dense;
  values!: Float64Array;
  sieveLags: i32;
}

export class SelfNormalizedRecord {
  statistic: f64;
  /** The regressors' coefficients, the roots of their normalized variances, and their estimates under the restrictions. */
  slopes!: Float64Array;
  scales!: Float64Array;
  restricted!: Float64Array;
}

function normalizerOf(problem: SelfNormalizedProblem, integrated: IntegratedFit, y: Vector, x: Matrix): f64 {
  const model = problem.model;
  if (problem.normalizer === Normalizer.Self) return integrated.normalizer();
  if (problem.normalizer === Normalizer.None) return 1;
  if (problem.normalizer === Normalizer.Kernel) return new LongRunMoments(model, y, x).variance;
  const u = integrated.fit.residuals;
  const n = <f64>u.length;
  if (problem.normalizer === Normalizer.FixedBandwidth) {
    // Bartlett's kernel with a bandwidth of n, in closed form.
    const last = u.get(u.length - 1);
    return integrated.normalizer() + (dot(u, u) - last * (2 * sum(u) - n * last)) / (n * n);
  }
  const changes = changesOf(Matrix.ofRow(u));
  return (
    longRunSum(
      changes,
      model.kernel,
      model.bandwidth > 0 ? model.bandwidth : andrewsBandwidth(changes, model.kernel),
    ).get(0, 0) / n
  );
}

/** The errors of the unrestricted fit and the regressors' changes, less their means. */
function stationaryParts(model: LongRunProblem): Matrix {
  const y = asVector(model.y);
  const x = asMatrix(model.x);
  const terms = trendTerms(model.terms, y.length);
  const fit = (<IntegratedFit>IntegratedFit.of(y, x, cumulateRows(terms.clone()), true)).fit;
  const errors = difference(y, applyTransposed(stack(terms, x), fit.coefficients.part(0, model.terms + x.rows)));
  return centerRows(stack(lagged(Matrix.ofRow(errors), 1, 0), changesOf(x)));
}

export function chooseLongRunSieve(model: LongRunProblem, maxLags: i32, penalty: f64): i32 {
  return chooseSieveOrder(stationaryParts(model), maxLags, penalty);
}

/** Null if the regressors are collinear. */
export function selfNormalizedStatistic(problem: SelfNormalizedProblem): SelfNormalizedRecord | null {
  const model = problem.model;
  const y = asVector(model.y);
  const x = asMatrix(model.x);
  const m = x.rows;
  const integrated = IntegratedFit.of(y, x, cumulateRows(trendTerms(model.terms, y.length)), true);
  if (integrated === null) return null;
  const normalizer = normalizerOf(problem, integrated, y, x);
  const shape = integrated.shape().block(model.terms, model.terms, m, m);
  const slopes = integrated.fit.coefficients.part(model.terms, m);
  const r = asMatrix(problem.restrictions);
  const gaps = difference(apply(r, slopes), asVector(problem.values));
  const scales = shape.diagonal();
  for (let j = 0; j < m; j++) scales.set(j, sqrt(scales.get(j) * normalizer));
  // After QR the fit's rows are its influence, whose cross products are (Z'Z)^-1.
  const inverse = rowGram(integrated.fit.rows.rowRange(model.terms, m));
  const correction = applyTransposed(
    product(r, inverse),
    new Cholesky(smallSandwich(r, inverse)).solveVector(gaps.clone()),
  );
  return {
    statistic: inverseForm(gaps, smallSandwich(r, shape)) / normalizer,
    slopes: toArray(slopes),
    scales: toArray(scales),
    restricted: toArray(difference(slopes, correction)),
  };
}

/** No statistic depends on the true coefficients, so a draw's outcome is its errors, and one set of draws serves every null. */
class SelfNormalizedDraws extends Replication {
  private readonly sieve: Sieve | null;
  private readonly summedTerms: Matrix;

  constructor(private readonly problem: SelfNormalizedProblem) {
    super(problem.model.x.rows + 1);
    this.sieve = Sieve.fit(stationaryParts(problem.model), problem.sieveLags);
    this.summedTerms = Basis.spanning(cumulateRows(trendTerms(problem.model.terms, problem.model.y.length))).rows;
  }

  /** The root of each slope's own statistic, and then the statistic of the restrictions. */
  draw(stream: Stream, statistics: Vector): bool {
    const sieve = this.sieve;
    if (sieve === null) return false;
    const terms = this.summedTerms.rows;
    const m = this.width - 1;
    const w = sieve.draw(stream, this.summedTerms.cols);
    const x = cumulateRows(w.rowRange(1, m));
    const integrated = IntegratedFit.of(w.row(0), x, this.summedTerms, false);
    if (integrated === null) return false;
    const normalizer = normalizerOf(this.problem, integrated, w.row(0), x);
    const shape = integrated.shape().block(terms, terms, m, m);
    const slopes = integrated.fit.coefficients.part(terms, m);
    for (let j = 0; j < m; j++) statistics.set(j, abs(slopes.get(j)) / sqrt(shape.get(j, j) * normalizer));
    const r = asMatrix(this.problem.restrictions);
    statistics.set(m, inverseForm(apply(r, slopes), smallSandwich(r, shape)) / normalizer);
    return isFinite(sum(statistics));
  }
}

export function selfNormalizedDraws(problem: SelfNormalizedProblem, span: Span): Block {
  return replicate(new SelfNormalizedDraws(problem), span);
}
