// The graphical lasso of Friedman, Hastie and Tibshirani (2008). For a sample covariance S (p x p), it minimizes
//
//   tr(S Omega) - log det Omega + penalty sum_{i != j} |Omega_ij|
//
// over precision matrices Omega. It works on W = Omega^-1, one column at a time. With W_11 the rest of W and s_12
// the column of S without its diagonal element,
//
//   b minimizes b'W_11 b / 2 - s_12'b + penalty |b|_1,    w_12 = W_11 b,
//
// and at the end omega_22 = 1 / (w_22 - w_12'b) and omega_12 = -omega_22 b. The paper penalizes the diagonal too.
// We do not, so W keeps the variances of S.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { addMatrix, centerRows, innerProduct, scaleBothSides, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { applyTransposed } from "../../linalg/matrix-vector";
import { dot, norm } from "../../linalg/vectors";
import { PenaltyChoice } from "./kinds";
import { Lasso } from "./lasso";

const MAX_SWEEPS = 500;
/** The tolerance of an estimate that is reported, which is near what rounding allows. */
const REPORTED_TOLERANCE: f64 = 1e-11;
/** BIC only ranks the penalties, so its fits need no finer tolerance than this. */
const BIC_TOLERANCE: f64 = 1e-4;
/** BIC chooses among this many penalties, evenly spaced in logs from the least that makes Omega diagonal down to a share of it. */
const BIC_PENALTIES = 10;
const LEAST_PENALTY_SHARE: f64 = 0.01;
/** With fewer data points than this for each nonzero pair, the likelihood grows without bound and BIC means nothing. */
const LEAST_DATA_PER_PAIR = 4;
/** The extended BIC has a finer grid over the same range, since each pattern of zeros holds on a short stretch of it. */
const EXTENDED_PENALTIES = 40;
/** Its search ends once the criterion has risen above its least by the price of this many pairs for each series. */
const HOPELESS_PAIRS: f64 = 1;

/** Both triangles are read, since scaling can leave them a bit apart, and that bit would pass the penalty as a link. */
function largestOffDiagonal(s: Matrix): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < s.rows; i++)
    for (let j = 0; j < s.rows; j++) if (i !== j) largest = max(largest, abs(s.get(i, j)));
  return largest;
}

function nonzeroPairs(precision: Matrix): i32 {
  let pairs = 0;
  for (let i = 0; i < precision.rows; i++) for (let j = 0; j < i; j++) pairs += i32(precision.get(i, j) !== 0);
  return pairs;
}

/**
 * The deviance of a pattern of zeros with no shrinkage, up to a constant: (n / 2) times the sum of log v_j, where v_j is the
 * variance that least squares on its linked series leaves of series j. The half is there since each link enters twice.
 * It is NaN if some series has more links than half of the periods, or is collinear with its linked series.
 */
function refittedDeviance(s: Matrix, precision: Matrix, periods: f64): f64 {
  const members = new Int32Array(s.rows);
  let logVariances: f64 = 0;
  for (let j = 0; j < s.rows; j++) {
    let links = 0;
    for (let i = 0; i < s.rows; i++) if (i !== j && precision.get(j, i) !== 0) members[links++] = i;
    members[links] = j;
    const block = members.subarray(0, links + 1);
    const root = new Cholesky(s.select(block, block));
    if (!root.ok || <f64>(2 * links) > periods) return NaN;
    // With series j last, the last pivot of the Cholesky factor is the root of v_j.
    logVariances += 2 * Math.log(root.lower.get(links, links));
  }
  return (periods * logVariances) / 2;
}

/** Omega, from W and from each column's b as a row of `slopes`, which is overwritten. */
function precisionOf(w: Matrix, slopes: Matrix): Matrix {
  for (let j = 0; j < w.rows; j++) {
    const diagonal = 1 / (w.get(j, j) - dot(w.row(j), slopes.row(j)));
    // Subtracting from zero keeps a zero slope from becoming -0.
    for (let i = 0; i < w.rows; i++) slopes.set(j, i, i === j ? diagonal : 0 - diagonal * slopes.get(j, i));
  }
  // The two triangles agree only to the tolerance, so they are averaged.
  return scaleMatrix(addMatrix(transpose(slopes), 1, slopes), 0.5);
}

@final
export class SparsePrecision {
  constructor(
    readonly precision: Matrix,
    readonly penalty: f64,
    readonly converged: bool,
  ) {}

  /** The estimate at one penalty. The sweeps stop once none moves an element of W by `tolerance`, on the scale of a correlation. */
  static at(s: Matrix, penalty: f64, tolerance: f64): SparsePrecision {
    const p = s.rows;
    if (penalty === 0) {
      const root = new Cholesky(s);
      return new SparsePrecision(root.inverse(), 0, root.ok);
    }
    // W starts as S shrunk toward its diagonal. That is positive definite and within the penalty of S, even if S is singular.
    const w = scaleMatrix(s.clone(), max(1 - penalty / largestOffDiagonal(s), 0));
    for (let j = 0; j < p; j++) w.set(j, j, s.get(j, j));
    const slopes = Matrix.zeros(p, p);
    const lasso = new Lasso(w);
    const penalties = Vector.uninitialized(p).fill(penalty);
    const start = mark();
    let change = Infinity;
    for (let sweep = 0; sweep < MAX_SWEEPS && change > tolerance; sweep++) {
      change = 0;
      for (let j = 0; j < p; j++) {
        // An infinite penalty keeps variable j out of its own regression, so W serves as W_11.
        penalties.set(j, Infinity);
        lasso.restart(slopes.row(j));
        lasso.solve(s.row(j), penalties);
        penalties.set(j, penalty);
        // w_12 = W_11 b, and w_22 = s_22    (p)
        const column = applyTransposed(w, slopes.row(j).copyFrom(lasso.coefficients));
        column.set(j, s.get(j, j));
        for (let i = 0; i < p; i++)
          change = max(change, abs(column.get(i) - w.get(j, i)) / sqrt(s.get(i, i) * s.get(j, j)));
        w.setColumn(j, w.row(j).copyFrom(column));
        release(start);
      }
    }
    return new SparsePrecision(precisionOf(w, slopes), penalty, change <= tolerance);
  }

  /** The estimate at the penalty of least BIC = n (tr(S Omega) - log det Omega) + log(n) (nonzero pairs), for n periods. */
  static byBic(s: Matrix, periods: f64, tolerance: f64): SparsePrecision {
    const largest = largestOffDiagonal(s);
    let chosen = largest;
    let least = Infinity;
    const start = mark();
    for (let step = 0; step < BIC_PENALTIES; step++) {
      const penalty = largest * Math.pow(LEAST_PENALTY_SHARE, <f64>step / (BIC_PENALTIES - 1));
      const precision = SparsePrecision.at(s, penalty, max(tolerance, BIC_TOLERANCE)).precision;
      const root = new Cholesky(precision);
      const pairs = nonzeroPairs(precision);
      if (!root.ok || <f64>(LEAST_DATA_PER_PAIR * pairs) > periods * <f64>s.rows) break;
      const deviance = periods * (innerProduct(s, precision) - logDeterminant(root.lower));
      const criterion = deviance + Math.log(periods) * <f64>pairs;
      release(start);
      if (criterion >= least) continue;
      least = criterion;
      chosen = penalty;
    }
    return SparsePrecision.at(s, chosen, tolerance);
  }

  /**
   * The estimate at the penalty of least refitted deviance + (log n + 2 log p) (nonzero pairs), which is the extended BIC of
   * Foygel and Drton (2010) with gamma = 1/2. Of the penalties that give the best pattern it takes the smallest.
   */
  static byExtendedBic(s: Matrix, periods: f64, tolerance: f64): SparsePrecision {
    const largest = largestOffDiagonal(s);
    const price = Math.log(periods) + 2 * Math.log(s.rows);
    let chosen = largest;
    let least = Infinity;
    const start = mark();
    for (let step = 0; step < EXTENDED_PENALTIES; step++) {
      const penalty = largest * Math.pow(LEAST_PENALTY_SHARE, <f64>step / (EXTENDED_PENALTIES - 1));
      const precision = SparsePrecision.at(s, penalty, max(tolerance, BIC_TOLERANCE)).precision;
      const criterion = refittedDeviance(s, precision, periods) + price * <f64>nonzeroPairs(precision);
      release(start);
      if (!(criterion < least + HOPELESS_PAIRS * price * <f64>s.rows)) break;
      if (criterion > least) continue;
      least = criterion;
      chosen = penalty;
    }
    return SparsePrecision.at(s, chosen, tolerance);
  }
}

export class GraphicalLassoProblem {
  /** A row for each series    (p x n) */
  y!: Dense;
  /** Whether S is the correlation matrix instead of the covariance matrix. */
  standardize: bool;
  choice: PenaltyChoice;
  /** This is ignored if a criterion chooses the penalty. */
  penalty: f64;
}

/** Both matrices are in the data's units. */
export class GraphicalLassoFit {
  precision!: Dense;
  covariance!: Dense;
  penalty: f64;
  converged: bool;
}

function estimateOf(problem: GraphicalLassoProblem, s: Matrix, periods: f64): SparsePrecision {
  if (problem.choice === PenaltyChoice.Given) return SparsePrecision.at(s, problem.penalty, REPORTED_TOLERANCE);
  if (problem.choice === PenaltyChoice.Bic) return SparsePrecision.byBic(s, periods, REPORTED_TOLERANCE);
  return SparsePrecision.byExtendedBic(s, periods, REPORTED_TOLERANCE);
}

export function graphicalLasso(problem: GraphicalLassoProblem): GraphicalLassoFit {
  const y = centerRows(asMatrix(problem.y));
  const n = <f64>y.cols;
  // S = D Y Y' D / n, where the diagonal D holds ones or the inverse standard deviations    (p x p)
  const inverseScales = Vector.uninitialized(y.rows).fill(1);
  for (let j = 0; problem.standardize && j < y.rows; j++) inverseScales.set(j, sqrt(n) / norm(y.row(j)));
  const s = scaleMatrix(scaleBothSides(rowGram(y), inverseScales), 1 / n);
  const estimate = estimateOf(problem, s, n);
  // In the data's units the precision is D Omega D.
  const precision = scaleBothSides(estimate.precision, inverseScales);
  const root = new Cholesky(precision);
  return {
    precision: toDense(precision),
    covariance: toDense(root.inverse()),
    penalty: estimate.penalty,
    converged: estimate.converged && root.ok,
  };
}
