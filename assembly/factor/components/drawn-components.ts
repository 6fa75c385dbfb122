// Principal components as Bai and Ng (2002) normalize them, and the wild bootstrap of a panel by Goncalves and Perron (2014),
// which Djogbenou (2016, section 1.3.1) restates. The papers have a row for each period; we have one for each series or factor:
//   X = L'F + E,    F F' / T = I,    L L' / N = V,
// where X and E are N x T, the factors F are r x T, the loadings L are r x N, and the diagonal matrix V holds the r largest
// eigenvalues of X X' / (N T). A star marks what belongs to a bootstrap draw.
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

/** The first r principal components of a panel. */
@final
export class Components {
  private constructor(
    readonly x: Matrix,
    /** The diagonal of V. */
    readonly values: Vector,
    readonly factors: Matrix,
    readonly loadings: Matrix,
  ) {}

  /** The eigensolver starts from the loadings `start`, unless that has no rows. Returns null if the rank of X is below `count`. */
  static of(x: Matrix, count: i32, start: Matrix): Components | null {
    const pairs = leadingAxes(x, count, start);
    if (pairs === null) return null;
    // With the eigenpairs (P, D) of X X', F = (D / T)^(-1/2) P X and L = (D / T)^(1/2) P.
    const factors = combineRows(pairs.vectors, x);
    for (let k = 0; k < count; k++) {
      const deviation = sqrt(pairs.values.get(k) / <f64>x.cols);
      scale(factors.row(k), 1 / deviation);
      scale(pairs.vectors.row(k), deviation);
    }
    // V = D / (N T)
    const values = scale(pairs.values, 1 / (<f64>x.rows * <f64>x.cols));
    return new Components(x, values, factors, pairs.vectors);
  }

  /** The same for the sample itself, whose rank the bindings have checked. */
  static ofSample(x: Matrix, count: i32): Components {
    return <Components>Components.of(x, count, Matrix.zeros(0, x.rows));
  }

  /** L'F    (N x T) */
  common(): Matrix {
    return crossProduct(this.loadings, this.factors);
  }

  /** E = X - L'F, for the periods from `first` to the last. */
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

/** Draws panels and estimates their components again. The draws have no correlation among the idiosyncratic errors. */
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

  /** Returns null if the drawn panel has fewer than r components. */
  draw(stream: Stream): Components | null {
    const sample = this.sample;
    if (sample.factors.rows === 0) return sample;
    // X* = L'F + E eta, element by element, where every cell has a multiplier eta of its own.
    const cells = drawWeights(stream, this.weights, sample.x.rows * sample.x.cols);
    multiplyAddAt(cells.length, cells.data, this.residuals.data, this.common.data);
    return Components.of(Matrix.over(cells, sample.x.rows, sample.x.cols), sample.factors.rows, sample.loadings);
  }

  /** H* = V*^-1 (F* F' / T) (L L' / N), which is r x r. The draw's factors F* estimate H* F. */
  rotation(drawn: Components): Matrix {
    const crossMoments = scaleMatrix(rowProducts(drawn.factors, this.sample.factors), 1 / <f64>drawn.x.cols);
    const h = weighColumns(crossMoments, this.sample.values);
    for (let k = 0; k < h.rows; k++) scale(h.row(k), 1 / drawn.values.get(k));
    return h;
  }
}
