// The sieve wild bootstrap of the tests of a unit root and of no cointegration. The k series are rows. With more than
// one, the test is Engle and Granger's, of the first series on the others. Under the null the changes are stationary:
//
//   1. Fit dy(t) = c + G_1 dy(t - 1) + ... + G_q dy(t - q) + e(t) by least squares.
//   2. Run that VAR on v(t) e(t), where v(t) is a random sign, and sum the changes to y*(t).
//   3. Treat y* as the sample was treated, which includes the search for the lags.
//
// Step 3 is what the limiting distributions leave out. The signs keep each period's variance where it is.
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { centerRows, cumulateRows, stack } from "../../linalg/elementwise";
import { Stream } from "../../random/stream";
import { Scheme, Weights } from "../../resampling/kinds";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { largestRoot } from "../../statistics/companion";
import { changesOf, lagDesign, lagged, trendTerms } from "../../statistics/lags";
import { Dynamics, FROM_SAMPLE, RecursiveProcess } from "../dynamics";
import { glsDetrended, quickDickeyFuller, quickDifferenceLags } from "./dickey-fuller";
import { orderOfChanges } from "./drift";
import { UnitRootMethod } from "./kinds";
import { phillipsPerron, varianceRatio } from "./unit-root";

export class UnitRootProblem {
  y!: Dense;
  method: UnitRootMethod;
  /** The number of powers of time in the test. */
  terms: i32;
  /** The lagged changes, or the most of them in a search. For Phillips and Perron, the lags of the long-run variance. */
  lags: i32;
  /** The penalty of the criterion that searches for the lagged changes, or zero if they are given. */
  penalty: f64;
  /** The test on whose regression that criterion is computed. For DF-GLS it may be ADF (Perron and Qu 2007). */
  searchMethod: UnitRootMethod;
  /** The highest q, and the penalty of the criterion that chooses it. */
  maxSieveLags: i32;
  sievePenalty: f64;
  /** Whether the draws keep the mean of the changes. */
  drift: bool;
}

/** Step 1. If the fitted VAR is not stable, its order is lowered until it is. */
function fitSieve(changes: Matrix, terms: Matrix, lags: i32): RecursiveProcess {
  const k = changes.rows;
  const design = lagDesign(changes, lags, terms, lags);
  const regressors = Basis.spanning(design.rowRange(0, design.rows - k));
  if (regressors.size < design.rows - k) return fitSieve(changes, terms, lags - 1);
  const residuals = design.rowRange(design.rows - k, k);
  const coefficients = regressors.regressRows(residuals);
  const slopes = coefficients.block(0, terms.rows, k, k * lags);
  if (lags > 0 && !(largestRoot(slopes) < 1)) return fitSieve(changes, terms, lags - 1);
  // The process reads no covariance, since it resamples the residuals.
  const dynamics = new Dynamics(slopes, coefficients.block(0, 0, k, terms.rows), Matrix.identity(k));
  return new RecursiveProcess(
    { y: toDense(changes), terms: toDense(terms), lags },
    dynamics,
    residuals,
    { scheme: Scheme.Wild, weights: Weights.Rademacher, blockLength: 1 },
    FROM_SAMPLE,
  );
}

class UnitRootDraws extends Replication {
  private readonly sieve: RecursiveProcess;
  /** y*(1). Only a test with no constant depends on it. The others start at zero, which loses no digits. */
  private readonly start: Vector;
  private readonly powers: Matrix;

  constructor(private readonly problem: UnitRootProblem) {
    super(1);
    const y = asMatrix(problem.y);
    const changes = problem.drift ? changesOf(y) : centerRows(changesOf(y));
    const constant = trendTerms(i32(problem.drift), changes.cols);
    const lags = orderOfChanges(changes, constant, problem.maxSieveLags, problem.sievePenalty);
    this.sieve = fitSieve(changes, constant, lags);
    this.start = problem.terms === 0 ? y.column(0) : Vector.zeros(y.rows);
    this.powers = trendTerms(problem.terms, y.cols);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const y = Matrix.uninitialized(this.start.length, this.powers.cols);
    y.setColumn(0, this.start);
    lagged(y, 1, 0).copyFrom(this.sieve.draw(stream));
    const statistic = this.statisticOf(cumulateRows(y));
    // These tests reject small values, and the tallies count large ones.
    statistics.set(0, -statistic);
    return isFinite(statistic);
  }

  private statisticOf(y: Matrix): f64 {
    const problem = this.problem;
    const terms = problem.terms;
    if (problem.method === UnitRootMethod.PhillipsPerron) return phillipsPerron(y, terms, problem.lags + 1);
    if (problem.method === UnitRootMethod.VarianceRatio) return varianceRatio(y, terms);
    if (problem.method === UnitRootMethod.DickeyFullerGls) {
      const detrended = glsDetrended(y, terms);
      const byGls = problem.searchMethod === UnitRootMethod.DickeyFullerGls;
      return quickDickeyFuller(detrended, 0, byGls ? this.lagsOf(detrended, 0) : this.lagsOf(y, terms));
    }
    if (y.rows === 1) return this.dickeyFuller(y, terms);
    const regressors = Basis.spanning(stack(this.powers, y.rowRange(1, y.rows - 1)));
    return this.dickeyFuller(regressors.residualsOf(y.rowRange(0, 1)), 0);
  }

  private dickeyFuller(y: Matrix, terms: i32): f64 {
    return quickDickeyFuller(y, terms, this.lagsOf(y, terms));
  }

  private lagsOf(y: Matrix, terms: i32): i32 {
    const problem = this.problem;
    return problem.penalty > 0 ? quickDifferenceLags(y, terms, problem.lags, problem.penalty) : problem.lags;
  }
}

/** Each draw is the statistic with its sign reversed. */
export function unitRootDraws(problem: UnitRootProblem, span: Span): Block {
  return replicate(new UnitRootDraws(problem), span);
}
