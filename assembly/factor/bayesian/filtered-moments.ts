// The moments of each series' regression on the factors, once its own filter psi_i(L) has made the errors white:
//
//   psi_i(L) x_i(t) = lambda_i' psi_i(L) F(t) + u_i(t),    t = q + 1, ..., T
//
// This is equation (34) of Kaufmann and Schumacher (2013), and the regression y_i = G_i lambda_i + u_i in section 6.1
// of Bai and Wang (2012). With Psi_i for the filter as a (T - q) x T matrix, y_i = Psi_i x_i and G_i = Psi_i F'. The
// other symbols are those of gibbs-state.ts. Forming G_i for every series would be slow, so the moments come from
// products that all series share.
import { Matrix } from "../../core/matrix";
import { setSumAt } from "../../linalg/contiguous";
import { scaleMatrix, transpose, weighColumnsInto } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { combineRows } from "../../linalg/row-combinations";
import { lagged } from "../../statistics/lags";
import { Mixing } from "./mixing";

/** Returns the rows Psi_i' Psi_i x_i (N x T). The product of such a row with F is G_i'y_i, so F needs no filtering. */
export function filteredTwice(x: Matrix, errorSlopes: Matrix): Matrix {
  const q = errorSlopes.rows;
  if (q === 0) return x;
  const n = x.cols - q;
  const twice = Matrix.uninitialized(x.rows, x.cols);
  // The series that is filtered once lies between q zeros on either side.
  const once = Matrix.zeros(1, x.cols + q);
  for (let i = 0; i < x.rows; i++) {
    // y(t) = x(t) - psi_1 x(t - 1) - ... - psi_q x(t - q)
    for (let lag = 1; lag <= q; lag++)
      setSumAt(n, once.at(0, q), lag > 1 ? once.at(0, q) : x.at(i, q), -errorSlopes.get(lag - 1, i), x.at(i, q - lag));
    // The transpose runs forward in time: y(t) - psi_1 y(t + 1) - ... - psi_q y(t + q)
    for (let lag = 1; lag <= q; lag++)
      setSumAt(x.cols, twice.at(i), lag > 1 ? twice.at(i) : once.data, -errorSlopes.get(lag - 1, i), once.at(0, lag));
  }
  return twice;
}

@final
export class FilteredMoments {
  /** Column i is G_i'y_i (r x N). */
  readonly cross: Matrix;
  /** Column i is vec(G_i'G_i) (r^2 x N). With white errors there is one column, vec(F F'), for all series. */
  private readonly grams: Matrix;
  /** One if each series has a column of `grams`, and zero if they share one. */
  private readonly columnStep: i32;

  /** `regressors` is F, and `twice` is the result of filteredTwice. */
  constructor(regressors: Matrix, twice: Matrix, errorSlopes: Matrix) {
    this.cross = rowProducts(regressors, twice);
    this.columnStep = i32(errorSlopes.rows > 0);
    this.grams =
      errorSlopes.rows > 0
        ? filteredGrams(regressors, errorSlopes)
        : Matrix.over(rowGram(regressors).flat(), regressors.rows * regressors.rows, 1);
  }

  /** Returns F F' (r x r). It has that meaning only where the errors are white. */
  commonGram(): Matrix {
    return Matrix.over(this.grams.flat().part(0, this.grams.rows), this.cross.rows, this.cross.rows);
  }

  /** Returns the product of filtered regressor c with the filtered series i, less the other regressors' part. */
  @inline
  productLessOthers(loadings: Matrix, i: i32, c: i32): f64 {
    let product = this.cross.get(c, i);
    for (let d = 0; d < loadings.rows; d++) product -= this.gram(i, c, d) * (d === c ? 0 : loadings.get(d, i));
    return product;
  }

  /** Follows the factors to G f. The model must have no lagged loadings. */
  mix(mixing: Mixing): void {
    const r = this.cross.rows;
    mixing.mixRows(mixing.direct, this.cross);
    for (let d = 0; d < r; d++) mixing.mixRows(mixing.direct, this.grams, d, r);
    for (let c = 0; c < r; c++) mixing.mixRows(mixing.direct, this.grams, c * r);
  }

  /** Returns element (c, d) of G_i'G_i. */
  @inline
  gram(i: i32, c: i32, d: i32): f64 {
    return this.grams.get(c * this.cross.rows + d, i * this.columnStep);
  }
}

/** G_i'G_i = sum over a, b = 0..q of w_ia w_ib M_ab, where w_i = (1, -psi_i') and M_ab = sum_t F(t - a) F(t - b)'. */
function filteredGrams(regressors: Matrix, errorSlopes: Matrix): Matrix {
  const r = regressors.rows;
  const q = errorSlopes.rows;
  const terms = q + 1;
  // w    ((q + 1) x N)
  const filters = Matrix.uninitialized(terms, errorSlopes.cols);
  filters.row(0).fill(1);
  scaleMatrix(filters.rowRange(1, q).copyFrom(errorSlopes), -1);
  // Each pair (a, b) has a row of w_ia w_ib, and a column vec(M_ab).
  const filterProducts = Matrix.uninitialized(terms * terms, filters.cols);
  const lagMoments = Matrix.uninitialized(r * r, terms * terms);
  for (let a = 0; a < terms; a++) {
    weighColumnsInto(filterProducts.rowRange(a * terms, terms), filters, filters.row(a));
    for (let b = 0; b <= a; b++) {
      const products = rowProducts(lagged(regressors, q, a), lagged(regressors, q, b));
      lagMoments.setColumn(a * terms + b, products.flat());
      if (b < a) lagMoments.setColumn(b * terms + a, transpose(products).flat());
    }
  }
  return combineRows(lagMoments, filterProducts);
}
