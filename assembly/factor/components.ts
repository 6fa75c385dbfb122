// Principal components of series that are rows, and their wild bootstrap.
import { EPSILON } from "../core/constants";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { multiplyAddAt } from "../linalg/contiguous";
import { scaleMatrix, transpose, weighColumns } from "../linalg/elementwise";
import { Accuracy, iterateLeadingEigen, SymmetricMap } from "../linalg/leading-eigen";
import { rowGram, rowProducts, rowProductsInto } from "../linalg/long-rows";
import { addCrossProduct, crossProduct } from "../linalg/products";
import { combineRows } from "../linalg/row-combinations";
import { Eigenpairs, partialEigen } from "../linalg/symmetric-eigen";
import { norm, scale } from "../linalg/vectors";
import { Stream } from "../random/stream";
import { Weights } from "../resampling/kinds";
import { drawWeights } from "../resampling/weights";

/** Passes over the data beat forming their cross products once the shorter side is this many times the components. */
const SIDE_PER_COMPONENT = 12;
/** Of a warm start. It is far below the error of any bootstrap. */
const TOLERANCE: f64 = 1e-7;
const MOST_PASSES = 30;

/** All eigenvalues of X X' up to the shorter side, of which rounding error becomes zero, and the first `count` eigenvectors. */
export function principalAxes(x: Matrix, count: i32): Eigenpairs {
  const wide = x.rows > x.cols;
  const pairs = partialEigen(rowGram(wide ? transpose(x) : x), count);
  const values = pairs.values;
  const negligible = 8 * EPSILON * <f64>values.length * values.get(0);
  for (let k = 0; k < values.length; k++) if (values.get(k) <= negligible) values.set(k, 0);
  if (!wide) return pairs;
  const axes = rowProducts(pairs.vectors, x);
  for (let k = 0; k < count; k++) if (values.get(k) > 0) scale(axes.row(k), 1 / norm(axes.row(k)));
  return new Eigenpairs(values, axes, pairs.converged);
}

class CrossProducts extends SymmetricMap {
  constructor(private readonly x: Matrix) {
    super(x.rows);
  }

  applyInto(target: Matrix, rows: Matrix): void {
    rowProductsInto(target, combineRows(rows, this.x), this.x);
  }
}

/** The leading eigenpairs of X X'. The rows of `start` are near the vectors, or there are none. Null if X has a lower rank. */
export function leadingAxes(x: Matrix, count: i32, start: Matrix): Eigenpairs | null {
  if (count === 0) return new Eigenpairs(Vector.zeros(0), Matrix.zeros(0, x.rows), true);
  if (count > min(x.rows, x.cols)) return null;
  if (start.rows === count && min(x.rows, x.cols) >= SIDE_PER_COMPONENT * count) {
    const warm = iterateLeadingEigen(new CrossProducts(x), count, start, new Accuracy(0, TOLERANCE, 0, MOST_PASSES));
    if (warm.converged && warm.values.get(count - 1) > 1e-12 * warm.values.get(0)) return warm;
  }
  const pairs = principalAxes(x, count);
  if (!pairs.converged || !(pairs.values.get(count - 1) > 0)) return null;
  return pairs.leading(count);
}

/** X = L'F + E with F F' / T = I, as in Bai and Ng (2002). Factors and their loadings are rows. */
@final
export class Components {
  private constructor(
    readonly x: Matrix,
    /** V, the eigenvalues of X X' / (N T). It is also L L' / N. */
    readonly values: Vector,
    readonly factors: Matrix,
    readonly loadings: Matrix,
  ) {}

  /** `start` holds nearby loadings, or no rows. Null if X has a lower rank. */
  static of(x: Matrix, count: i32, start: Matrix): Components | null {
    const pairs = leadingAxes(x, count, start);
    if (pairs === null) return null;
    const factors = combineRows(pairs.vectors, x);
    for (let k = 0; k < count; k++) {
      const deviation = sqrt(pairs.values.get(k) / <f64>x.cols);
      scale(factors.row(k), 1 / deviation);
      scale(pairs.vectors.row(k), deviation);
    }
    return new Components(x, scale(pairs.values, 1 / (<f64>x.rows * <f64>x.cols)), factors, pairs.vectors);
  }

  /** For data that the bindings have found to have the rank. */
  static ofSample(x: Matrix, count: i32): Components {
    return <Components>Components.of(x, count, Matrix.zeros(0, x.rows));
  }

  common(): Matrix {
    return crossProduct(this.loadings, this.factors);
  }

  /** The columns of E from `first` on. */
  residuals(first: i32 = 0): Matrix {
    const length = this.x.cols - first;
    return addCrossProduct(
      this.x.block(0, first, this.x.rows, length).clone(),
      -1,
      this.loadings,
      this.factors.block(0, first, this.factors.rows, length),
    );
  }
}

/** X* = L'F + E times independent multipliers, whose components are estimated again (Goncalves and Perron 2014). */
@final
export class PanelBootstrap {
  private readonly common: Matrix;
  private readonly residuals: Matrix;

  constructor(
    readonly sample: Components,
    private readonly weights: Weights,
  ) {
    this.common = sample.common();
    this.residuals = sample.residuals();
  }

  draw(stream: Stream): Components | null {
    const sample = this.sample;
    if (sample.factors.rows === 0) return sample;
    const cells = drawWeights(stream, this.weights, sample.x.rows * sample.x.cols);
    multiplyAddAt(cells.length, cells.data, this.residuals.data, this.common.data);
    return Components.of(Matrix.over(cells, sample.x.rows, sample.x.cols), sample.factors.rows, sample.loadings);
  }

  /** H* = V*^-1 (F* F' / T) V, by which the draw's factors estimate H* F. */
  rotation(drawn: Components): Matrix {
    const h = weighColumns(
      scaleMatrix(rowProducts(drawn.factors, this.sample.factors), 1 / <f64>drawn.x.cols),
      this.sample.values,
    );
    for (let k = 0; k < h.rows; k++) scale(h.row(k), 1 / drawn.values.get(k));
    return h;
  }
}
