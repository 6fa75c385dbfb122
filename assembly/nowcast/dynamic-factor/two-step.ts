// The first step of Doz, Giannone and Reichlin (2011): principal components, and regressions on them.
// With the smoother it is the two-step estimator; it is also where the likelihood's search starts.
import { mark, release } from "../../core/arena";
import { positionsOf, range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, addToDiagonal, mirrorLower, scaleMatrix, transpose } from "../../linalg/elementwise";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { principalAxes } from "../../linalg/principal-axes";
import { addProduct, gram, outerProduct } from "../../linalg/products";
import { SemidefiniteRoot } from "../../linalg/semidefinite";
import { addScaled, dot, scale, scatter } from "../../linalg/vectors";
import { Parameters } from "./parameters";
import { Block, Structure } from "./structure";

/** Limits that keep a rough first estimate off the edges, from which EM moves slowly. */
const MIN_VARIANCE: f64 = 1e-4;
const MAX_START_PERSISTENCE: f64 = 0.99;
/** Keeps the lags' moments invertible, relative to their size. */
const RIDGE: f64 = 1e-8;
const AGGREGATION_WEIGHTS: StaticArray<f64> = [1, 2, 3, 2, 1];
/** The variance of the aggregate of white noise: the sum of the squared weights. */
const AGGREGATE_VARIANCE: f64 = 19;

@final
export class TwoStep {
  readonly parameters: Parameters;
  /** The first block whose series have fewer independent components than it has factors, or -1. */
  failedBlock: i32 = -1;

  constructor(
    private readonly structure: Structure,
    private readonly y: Matrix,
  ) {
    this.parameters = Parameters.zeros(structure);
    const start = mark();
    this.estimate();
    release(start);
  }

  private estimate(): void {
    const structure = this.structure;
    const residuals = fillGaps(structure, this.y);
    const factors = Matrix.zeros(this.y.rows, structure.factors);
    for (let b = 0; b < structure.blocks.length; b++) {
      const block = structure.blocks[b];
      const own = factors.block(0, block.first, factors.rows, block.size);
      if (!extract(residuals, informativeMembers(structure, block), own)) {
        this.failedBlock = b;
        return;
      }
      this.fitAutoregression(block, own);
    }
    const aggregated = Matrix.zeros(factors.rows, factors.cols);
    for (let lag = 0; lag < min(AGGREGATION_WEIGHTS.length, factors.rows); lag++) {
      addMatrix(
        aggregated.rowRange(lag, factors.rows - lag),
        AGGREGATION_WEIGHTS[lag],
        factors.rowRange(0, factors.rows - lag),
      );
    }
    for (let i = 0; i < structure.series; i++) this.fitSeries(i, structure.isQuarterly[i] ? aggregated : factors);
  }

  /** The Yule-Walker equations, whose solution is always stable. */
  private fitAutoregression(block: Block, f: Matrix): void {
    const size = block.size;
    const lagged = size * block.lags;
    const stacked = Matrix.zeros(f.rows + block.lags, size + lagged);
    for (let lag = 0; lag <= block.lags; lag++) stacked.block(lag, lag * size, f.rows, size).copyFrom(f);
    const moments = addToDiagonal(scaleMatrix(gram(stacked), 1 / <f64>f.rows), RIDGE);
    const cross = moments.block(size, 0, lagged, size);
    const coefficients = transpose(new Cholesky(moments.block(size, size, lagged, lagged)).solve(cross.clone()));
    const shocks = addProduct(moments.block(0, 0, size, size).clone(), -1, coefficients, cross);
    this.parameters.coefficients.place(block.current, block.lagged, coefficients);
    this.parameters.shocks.place(block.current, block.current, addToDiagonal(mirrorLower(shocks), MIN_VARIANCE));
  }

  private fitSeries(i: i32, regressors: Matrix): void {
    const start = mark();
    const structure = this.structure;
    const isObserved = new Int32Array(this.y.rows);
    for (let t = 0; t < isObserved.length; t++) isObserved[t] = i32(!isNaN(this.y.get(t, i)));
    const months = positionsOf(isObserved);
    const x = regressors.select(months, structure.loadsOn[i]);
    const u = this.y.select(months, range(1, i)).flat();
    const loadings = new SemidefiniteRoot(gram(x)).solve(applyTransposed(x, u));
    const squares = max(dot(addScaled(u, -1, apply(x, loadings)), u), MIN_VARIANCE);
    let products: f64 = 0;
    for (let k = 1; k < months.length; k++) if (months[k] === months[k - 1] + 1) products += u.get(k) * u.get(k - 1);
    const rho = structure.autoregressive ? copysign(min(abs(products) / squares, MAX_START_PERSISTENCE), products) : 0;
    const variance = max(squares / <f64>months.length, MIN_VARIANCE);
    scatter(this.parameters.loadings.row(i), structure.loadsOn[i], loadings);
    this.parameters.persistence.set(i, rho);
    this.parameters.variances.set(
      i,
      structure.isQuarterly[i] ? variance / AGGREGATE_VARIANCE : variance * (1 - rho * rho),
    );
    release(start);
  }
}

/** A quarterly value fills its three months; other gaps take the mean, which is zero. */
function fillGaps(structure: Structure, y: Matrix): Matrix {
  const filled = Matrix.zeros(y.rows, y.cols);
  for (let t = 0; t < y.rows; t++) {
    for (let i = 0; i < y.cols; i++) {
      if (isNaN(y.get(t, i))) continue;
      for (let s = structure.isQuarterly[i] ? t - 2 : t; s <= t; s++) filled.set(s, i, y.get(t, i));
    }
  }
  return filled;
}

/** The block's monthly series, or all of its series if those are too few. */
function informativeMembers(structure: Structure, block: Block): Int32Array {
  const flags = new Int32Array(structure.series);
  for (let k = 0; k < block.members.length; k++)
    flags[block.members[k]] = i32(!structure.isQuarterly[block.members[k]]);
  const monthly = positionsOf(flags);
  return monthly.length > block.size ? monthly : block.members;
}

/** Writes the members' leading components, with unit variance, to `factors`, and takes them out of `residuals`. */
function extract(residuals: Matrix, members: Int32Array, factors: Matrix): bool {
  const months = range(residuals.rows);
  const x = residuals.select(months, members);
  const pairs = principalAxes(transpose(x), factors.cols);
  if (!(pairs.values.get(factors.cols - 1) > RIDGE * <f64>x.rows)) return false;
  const scores = outerProduct(x, pairs.vectors);
  residuals.place(months, members, addProduct(x, -1, scores, pairs.vectors));
  for (let j = 0; j < factors.cols; j++) {
    factors.setColumn(j, scale(scores.column(j), sqrt(<f64>x.rows / pairs.values.get(j))));
  }
  return true;
}
