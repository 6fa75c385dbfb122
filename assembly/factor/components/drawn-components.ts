import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { multiplyAddAt } from "../../linalg/contiguous";
import { scaleMatrix, weighColumns } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { leadingAxes } from "../../linalg/principal-axes";
import { addCrossProduct, crossProduct } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { scale } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Weights } from "../../resampling/kinds";
import { drawWeights } from "../../resampling/weights";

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
