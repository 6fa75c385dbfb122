// Sparse principal components (Zou, Hastie and Tibshirani 2006), tuned as in Despois and Doz (2021). Weights have a row for each factor.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addToDiagonal, innerProduct, scaleMatrix, trace } from "../../linalg/elementwise";
import { rowGram, rowProducts, symmetricRowProducts } from "../../linalg/long-rows";
import { crossProduct } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { addScaled, difference, dominantSign, largestMagnitude, norm, scale } from "../../linalg/vectors";
import { Lasso } from "../../regression/penalized/lasso";
import { Block, Span, toBlock } from "../../resampling/replicate";
import { describeFactors, NamedFactors } from "./decomposition";
import { PanelData, scaledPanel } from "./pca";

/** Components whose cross products have a smaller eigenvalue than this share of the largest are collinear. */
const COLLINEAR: f64 = 1e-13;

export class SparsePcaProblem {
  /** S = X X' / T */
  moments!: Dense;
  periods: f64;
  /** The principal axes, from which every point starts. */
  axes!: Dense;
  /** A row for each point: each factor's lasso penalty, and then the ridge penalty. */
  grid!: Dense;
  tolerance: f64;
  maxIterations: i32;
}

@final
class SparseWeights {
  /** B, with rows of unit length. */
  readonly weights: Matrix;
  iterations: i32 = 0;
  converged: bool = true;
  /** False if a component has vanished, or depends on the others. */
  regular: bool = true;

  constructor(private readonly problem: SparsePcaProblem) {
    this.weights = asMatrix(problem.axes).clone();
  }

  /** With no lasso the weights are the axes themselves. */
  fit(point: i32): SparseWeights {
    const problem = this.problem;
    const s = asMatrix(problem.moments);
    const r = problem.axes.rows;
    const penalties = asMatrix(problem.grid).row(point);
    if (largestMagnitude(penalties.part(0, r)) === 0) return this;
    const ridged = addToDiagonal(s.clone(), penalties.get(r));
    const lassos = new Array<Lasso>(r);
    for (let k = 0; k < r; k++) lassos[k] = new Lasso(ridged);
    const targets = this.weights.clone();
    const thresholds = Vector.uninitialized(s.rows);
    const start = mark();
    for (
      this.converged = false;
      this.regular && !this.converged && this.iterations < problem.maxIterations;
      this.iterations++
    ) {
      const products = combineRows(targets, s);
      let change: f64 = 0;
      for (let k = 0; k < r; k++) {
        if (!lassos[k].solve(products.row(k), thresholds.fill(penalties.get(k) / 2))) this.regular = false;
        const b = lassos[k].coefficients;
        // S b, from the gradient S a - (S + ridge I) b.
        addScaled(addScaled(products.row(k), -1, lassos[k].gradient), -penalties.get(r), b);
        const unit = scale(b.clone(), 1 / norm(b));
        change = max(change, largestMagnitude(difference(unit, this.weights.row(k))));
        this.weights.row(k).copyFrom(unit);
      }
      this.converged = this.iterations > 0 && change < problem.tolerance;
      if (!setOrthonormal(targets, products)) this.regular = false;
      release(start);
    }
    return this;
  }

  /** log(|X - B'B X|^2 / (N T)) + log(N T) / (N T) for each weight that is not zero. */
  criterion(): f64 {
    const s = asMatrix(this.problem.moments);
    const b = this.weights;
    const covariance = rowProducts(combineRows(b, s), b);
    const unexplained = max(trace(s) - 2 * trace(covariance) + innerProduct(covariance, rowGram(b)), 1e-14 * trace(s));
    let count = 0;
    for (let i = 0; i < b.rows * b.cols; i++) count += i32(b.flat().get(i) !== 0);
    const cells = <f64>s.rows * this.problem.periods;
    return Math.log(unexplained / <f64>s.rows) + (<f64>count * Math.log(cells)) / cells;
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

export function panelMoments(data: PanelData): Dense {
  return toDense(scaleMatrix(rowGram(scaledPanel(data)), 1 / <f64>data.series.cols));
}

/** The criterion at the span's points; NaN where a component vanishes. */
export function sparsePcaCriteria(problem: SparsePcaProblem, span: Span): Block {
  const found = Matrix.uninitialized(span.count, 1);
  const start = mark();
  for (let i = 0; i < span.count; i++) {
    const fit = new SparseWeights(problem).fit(span.first + i);
    found.set(i, 0, fit.regular ? fit.criterion() : NaN);
    release(start);
  }
  return toBlock(found);
}

export class SparsePcaRecord {
  sparse!: NamedFactors;
  iterations: i32;
  converged: bool;
}

/** At a point where no component vanishes. Variances have the divisor T - 1. */
export function fitSparsePca(problem: SparsePcaProblem, point: i32, data: PanelData): SparsePcaRecord {
  const fit = new SparseWeights(problem).fit(point);
  const s = scaleMatrix(asMatrix(problem.moments).clone(), problem.periods / (problem.periods - 1));
  const loadings = fit.weights;
  const weights = loadings.clone();
  const variances = rowProducts(combineRows(weights, s), weights).diagonal();
  for (let k = 0; k < weights.rows; k++) {
    const deviation = dominantSign(weights.row(k)) * sqrt(variances.get(k));
    scale(weights.row(k), 1 / deviation);
    for (let i = 0; i < loadings.cols; i++)
      if (loadings.get(k, i) !== 0) loadings.set(k, i, deviation * loadings.get(k, i));
  }
  const covariances = combineRows(weights, s);
  const sparse = describeFactors(
    loadings,
    combineRows(weights, scaledPanel(data)),
    symmetricRowProducts(covariances, weights),
    covariances,
    s.diagonal(),
  );
  return { sparse, iterations: fit.iterations, converged: fit.converged };
}
