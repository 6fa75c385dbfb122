// The sparse principal components of Zou, Hastie and Tibshirani (2006), tuned as in Despois and Doz (2021, section 2.4).
//
// X is the scaled panel (N x T) and S = X X' / T. The weights B and the orthonormal axes A are both r x N, and solve equation (14):
//   minimize |X - A'B X|^2 / T + sum over k of (kappa1_k |b_k|_1 + kappa2 |b_k|^2),    subject to A A' = I.
// From the principal axes, the algorithm alternates an elastic net for each row b_k and a Procrustes rotation for A.
//
// The paper reads as if B kept the scale that the elastic net gives it. We scale its rows to unit length before the criterion (16)
// is taken, because only that gives the penalties that the paper reports.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addToDiagonal, innerProduct, scaleMatrix, trace, transpose } from "../../linalg/elementwise";
import { rowGram, rowProducts, symmetricRowProducts } from "../../linalg/long-rows";
import { crossProduct } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { addScaled, difference, dominantSign, largestMagnitude, norm, scale } from "../../linalg/vectors";
import { Lasso } from "../../regression/penalized/lasso";
import { Block, Span, toBlock } from "../../resampling/replicate";
import { describeFactors, InterpretableFactors } from "./decomposition";
import { PanelData, scaledPanel } from "./scaled-panel";

/** Components whose cross products have a smaller eigenvalue than this share of the largest are collinear. */
const COLLINEAR: f64 = 1e-13;
/** The residual variance counts as at least this share of the total. Below it is rounding error, which may be negative. */
const LEAST_UNEXPLAINED: f64 = 1e-14;

export class SparsePcaProblem {
  /** S    (N x N) */
  moments!: Dense;
  periods: f64;
  /** The principal axes in columns (N x r). The problem is not convex, so every point of the grid starts from them. */
  axes!: Dense;
  /** For each point of the grid, a row of the r penalties kappa1_k, and the penalty kappa2. */
  lassoPenalties!: Dense;
  ridgePenalties!: Float64Array;
  tolerance: f64;
  maxIterations: i32;
}

@final
class SparseWeights {
  /** B, with rows of unit length. */
  readonly weights: Matrix;
  iterations: i32 = 0;
  converged: bool = true;
  /** This is false if a component has vanished, or depends on the others. */
  regular: bool = true;

  constructor(private readonly problem: SparsePcaProblem) {
    this.weights = transpose(asMatrix(problem.axes));
  }

  /** Fits the weights at one point of the grid. */
  fit(point: i32): SparseWeights {
    const problem = this.problem;
    const s = asMatrix(problem.moments);
    const r = this.weights.rows;
    const kappa1 = asMatrix(problem.lassoPenalties).row(point);
    const kappa2 = problem.ridgePenalties[point];
    // A ridge penalty alone only shortens the principal axes.
    if (largestMagnitude(kappa1) === 0) return this;
    const ridged = addToDiagonal(s.clone(), kappa2);
    // Each factor has a solver of its own, which starts from its weights of the round before.
    const lassos = new Array<Lasso>(r);
    for (let k = 0; k < r; k++) lassos[k] = new Lasso(ridged);
    const axes = this.weights.clone();
    const thresholds = Vector.uninitialized(s.rows);
    const start = mark();
    this.converged = false;
    for (; this.regular && !this.converged && this.iterations < problem.maxIterations; this.iterations++) {
      // This is A S at first, and each row becomes that of B S once it has been used    (r x N)
      const products = combineRows(axes, s);
      let change: f64 = 0;
      for (let k = 0; k < r; k++) {
        // Step 1: b_k minimizes b'(S + kappa2 I) b / 2 - a_k'S b + (kappa1_k / 2) |b|_1.
        if (!lassos[k].solve(products.row(k), thresholds.fill(kappa1.get(k) / 2))) this.regular = false;
        const b = lassos[k].coefficients;
        // S b = S a - g - kappa2 b, since the solver keeps g = S a - (S + kappa2 I) b.
        addScaled(addScaled(products.row(k), -1, lassos[k].gradient), -kappa2, b);
        const unit = scale(b.clone(), 1 / norm(b));
        change = max(change, largestMagnitude(difference(unit, this.weights.row(k))));
        this.weights.row(k).copyFrom(unit);
      }
      this.converged = this.iterations > 0 && change < problem.tolerance;
      // Step 2: A is the orthonormal polar factor of B S.
      if (!setOrthonormal(axes, products)) this.regular = false;
      release(start);
    }
    return this;
  }

  /** Equation (16): log(|X - B'B X|^2 / (N T)) + m log(N T) / (N T), where m weights are not zero. */
  criterion(): f64 {
    const s = asMatrix(this.problem.moments);
    const b = this.weights;
    // |X - B'B X|^2 / T = tr S - 2 tr(B S B') + tr(B S B' B B')
    const covariance = rowProducts(combineRows(b, s), b);
    const residual = trace(s) - 2 * trace(covariance) + innerProduct(covariance, rowGram(b));
    const unexplained = max(residual, LEAST_UNEXPLAINED * trace(s));
    let nonzero = 0;
    for (let i = 0; i < b.rows * b.cols; i++) nonzero += i32(b.flat().get(i) !== 0);
    const cells = <f64>s.rows * this.problem.periods;
    return Math.log(unexplained / <f64>s.rows) + (<f64>nonzero * Math.log(cells)) / cells;
  }
}

/** target <- (M M')^(-1/2) M, the nearest orthonormal rows. Returns false if M has a lower rank. */
function setOrthonormal(target: Matrix, m: Matrix): bool {
  const pairs = symmetricEigen(rowGram(m));
  if (!(pairs.values.get(m.rows - 1) > COLLINEAR * pairs.values.get(0))) return false;
  const scaled = pairs.vectors.clone();
  for (let k = 0; k < m.rows; k++) scale(scaled.row(k), 1 / sqrt(pairs.values.get(k)));
  target.copyFrom(combineRows(crossProduct(pairs.vectors, scaled), m));
  return true;
}

/** S = X X' / T    (N x N) */
export function panelMoments(data: PanelData): Dense {
  return toDense(scaleMatrix(rowGram(scaledPanel(data)), 1 / <f64>data.series.cols));
}

/** The criterion at each point of the grid that the span counts. It is NaN where a component vanishes. */
export function sparsePcaCriteria(problem: SparsePcaProblem, span: Span): Block {
  const criteria = Matrix.uninitialized(span.count, 1);
  const start = mark();
  for (let i = 0; i < span.count; i++) {
    const fit = new SparseWeights(problem).fit(span.first + i);
    criteria.set(i, 0, fit.regular ? fit.criterion() : NaN);
    release(start);
  }
  return toBlock(criteria);
}

export class SparsePcaRecord {
  sparse!: InterpretableFactors;
  iterations: i32;
  converged: bool;
}

/**
 * The factors and loadings at a point of the grid where no component vanishes. With D the diagonal of B S B', the loadings are
 * D^(1/2) B and the factors D^(-1/2) B X. Here S has the divisor T - 1, as in `principalComponents`, where the paper has T.
 */
export function fitSparsePca(problem: SparsePcaProblem, point: i32, data: PanelData): SparsePcaRecord {
  const fit = new SparseWeights(problem).fit(point);
  const s = scaleMatrix(asMatrix(problem.moments).clone(), problem.periods / (problem.periods - 1));
  const loadings = fit.weights;
  const weights = loadings.clone();
  const variances = rowProducts(combineRows(weights, s), weights).diagonal();
  for (let k = 0; k < weights.rows; k++) {
    // The sign makes the largest loading positive. Zeros are skipped, so that none becomes -0.
    const deviation = dominantSign(weights.row(k)) * sqrt(variances.get(k));
    scale(weights.row(k), 1 / deviation);
    for (let i = 0; i < loadings.cols; i++)
      if (loadings.get(k, i) !== 0) loadings.set(k, i, deviation * loadings.get(k, i));
  }
  // With the weights W = D^(-1/2) B, the factors have the covariances W S with the series, and the correlations W S W'.
  const covariances = combineRows(weights, s);
  const correlations = symmetricRowProducts(covariances, weights);
  const factors = combineRows(weights, scaledPanel(data));
  const sparse = describeFactors(loadings, factors, correlations, covariances, s.diagonal());
  return { sparse, iterations: fit.iterations, converged: fit.converged };
}
