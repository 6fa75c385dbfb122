// The variance decomposition of an identified model by its blocks of factors, as in Table 3 of Bai and Wang (2012). The
// component of block b in series i is lambda_ib' F_b(t), where F_b holds the block's factors and their lags. In each
// draw,
//
//   share_ib = var(lambda_ib' F_b) / (sum over the blocks of var(lambda_ib' F_b) + var(e_i))
//
// with the variances of that draw's paths. Factors of different blocks may be correlated, so the denominator is not
// the variance of the series. The symbols are those of gibbs-state.ts.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { centerRows } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { dot, sum } from "../../linalg/vectors";
import { residualsOf } from "./gibbs-errors";
import { IdentifiedDraw, IdentifiedModel } from "./identified-model";

/**
 * Returns the mean shares over the draws, which are rows. Each series has a row, with a column for each block and a
 * last one for its errors. `blockOf` gives the block of each factor.
 */
export function blockVarianceShares(model: IdentifiedModel, draws: Dense, blockOf: Int32Array, blocks: i32): Dense {
  const x = asMatrix(model.x);
  const k = model.shape.factors;
  const laggedFactors = k * (model.shape.loadingLags + 1);
  const shares = Matrix.zeros(x.rows, blocks + 1);
  // The sums of squares of one series' components and errors.
  const squares = Vector.uninitialized(blocks + 1);
  const start = mark();
  for (let d = 0; d < draws.rows; d++) {
    const state = new IdentifiedDraw(asMatrix(draws).row(d), model, x.cols).state;
    const residuals = centerRows(residualsOf(x, state.loadings, state.regressors()));
    // F F' about the means    (r x r)
    const moments = rowGram(centerRows(state.regressors()));
    for (let i = 0; i < x.rows; i++) {
      squares.fill(0).set(blocks, dot(residuals.row(i), residuals.row(i)));
      for (let a = 0; a < laggedFactors; a++) {
        if (state.loadings.get(a, i) === 0) continue;
        for (let b = 0; b < laggedFactors; b++)
          if (blockOf[a % k] === blockOf[b % k])
            squares.add(blockOf[a % k], state.loadings.get(a, i) * moments.get(a, b) * state.loadings.get(b, i));
      }
      const divisor = sum(squares) * <f64>draws.rows;
      for (let b = 0; b <= blocks; b++) shares.add(i, b, squares.get(b) / divisor);
    }
    release(start);
  }
  return toDense(shares);
}
