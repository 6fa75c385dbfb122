// The data identify only the product alpha beta'. We report the beta that has an identity matrix in r of its rows,
// the pivots. These are the first r rows, unless the relations leave one of those variables out.
import { range } from "../core/indices";
import { Matrix } from "../core/matrix";
import { Basis } from "../linalg/basis";
import { transpose } from "../linalg/elementwise";
import { LU } from "../linalg/lu";
import { product } from "../linalg/products";
import { norm, scale } from "../linalg/vectors";
import { ErrorCorrection } from "./error-correction";
import { ReducedRank } from "./reduced-rank";

/** A weight this small, once it is multiplied by the length of its variable, is a zero that rounding has disturbed. */
const NEGLIGIBLE_WEIGHT: f64 = 1e-9;

/** Returns the first r variables whose rows of beta are linearly independent. `vectors` is beta'. */
export function pivotsOf(regression: ReducedRank, vectors: Matrix): Int32Array {
  const rank = vectors.rows;
  const beta = transpose(vectors);
  const basis = new Basis(rank, rank);
  const pivots = new Int32Array(rank);
  for (let j = 0; j < beta.rows && basis.size < rank; j++) {
    // Multiplying by the variable's length makes the choice independent of its units.
    const weights = scale(beta.row(j), norm(regression.r1.row(j)));
    const remainder = weights.clone();
    basis.removeFrom(remainder);
    if (norm(remainder) > NEGLIGIBLE_WEIGHT && basis.add(weights)) pivots[basis.size - 1] = j;
  }
  return pivots;
}

/**
 * With B the pivots' columns of beta' (r x r), returns the same model with the loadings alpha B and the vectors
 * B^-1 beta'.
 */
export function normalized(model: ErrorCorrection, pivots: Int32Array): ErrorCorrection {
  const block = model.vectors.select(range(pivots.length), pivots);
  const vectors = new LU(block).solve(model.vectors);
  // The identity is written out, so that its zeros and ones are exact.
  vectors.place(range(pivots.length), pivots, Matrix.identity(pivots.length));
  return new ErrorCorrection(product(model.loadings, block), vectors, model.shortRun, model.covariance);
}
