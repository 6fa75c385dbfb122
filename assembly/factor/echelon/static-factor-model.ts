// The structural factor model of Forni, Giannone, Lippi and Reichlin (2009), which is the static rival in Koistinen and
// Funovits (2022, section 2.3.1, equations 13 and 14). For n standardized series, r static factors and q <= r shocks,
//
//   x(t) = W f(t) + xi(t),    f(t) = constants + C_1 f(t - 1) + ... + C_m f(t - m) + K u(t),    var(u) = I
//
// W (n x r) holds the leading eigenvectors of x x', and f = W'x. The VAR is fitted by least squares, and K (r x q)
// comes from the q leading principal components of its residuals. K is rotated so that the impact of the shocks on the
// first q series, the anchors, is lower triangular with a positive diagonal.
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Basis } from "../../linalg/basis";
import { transpose } from "../../linalg/elementwise";
import { leadingAxes } from "../../linalg/principal-axes";
import { product } from "../../linalg/products";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { scale } from "../../linalg/vectors";
import { trendTerms } from "../../statistics/lags";
import { Dynamics, SystemData } from "../../timeseries/dynamics";
import { VarFit } from "../../timeseries/var/vector-autoregression";
import { standardize } from "./echelon-model";

/** The VAR is not fitted by the exact, slower route, but from its cross products wherever those are accurate enough. */
const EXACT_VAR = false;

export class StaticShape {
  /** r, q and m. */
  factors: i32;
  shocks: i32;
  lags: i32;
}

@final
export class StaticFit {
  private constructor(
    /** W (n x r). */
    readonly loadings: Matrix,
    /** f (r x T). */
    readonly factors: Matrix,
    readonly dynamics: Dynamics,
    /** K (r x q). */
    readonly impact: Matrix,
  ) {}

  /** `x` is standardized. Null if it has a rank below r, if the VAR is collinear, or if the anchors' impacts are. */
  static of(x: Matrix, shape: StaticShape): StaticFit | null {
    const q = shape.shocks;
    const noGuess = x.rowRange(0, 0);
    const pairs = leadingAxes(x, shape.factors, noGuess);
    if (pairs === null) return null;
    const factors = product(pairs.vectors, x);
    const data: SystemData = { y: toDense(factors), terms: toDense(trendTerms(1, x.cols)), lags: shape.lags };
    const fit = VarFit.of(data, factors, EXACT_VAR);
    if (fit === null) return null;

    // The rows of K_0' (q x r) are the leading eigenvectors of the residuals' covariance, times their root eigenvalues.
    const leading = symmetricEigen(fit.dynamics.covariance).leading(q);
    const unrotated = leading.vectors;
    for (let l = 0; l < q; l++) scale(unrotated.row(l), sqrt(leading.values.get(l)));
    // The anchors' impacts are the top q rows of W K_0. Write them as L Q, with L lower triangular and Q orthogonal.
    const anchorImpacts = transpose(product(unrotated, pairs.vectors.block(0, 0, shape.factors, q)));
    const rotation = Basis.spanning(anchorImpacts);
    if (rotation.size < q) return null;
    // K = K_0 Q' moves the anchors by L.
    const impact = transpose(product(rotation.rows, unrotated));
    return new StaticFit(transpose(pairs.vectors), factors, fit.dynamics, impact);
  }
}

/** The fields are those of StaticFit, and the slopes are [C_1 ... C_m]. */
export class StaticRecord {
  loadings!: Dense;
  factors!: Dense;
  slopes!: Dense;
  impact!: Dense;
}

/** `series` has a row for each series, the anchors first. Null where StaticFit has no fit. */
export function fitStaticFactorModel(series: Dense, shape: StaticShape): StaticRecord | null {
  const x = asMatrix(series);
  standardize(x);
  const fit = StaticFit.of(x, shape);
  if (fit === null) return null;
  return {
    loadings: toDense(fit.loadings),
    factors: toDense(fit.factors),
    slopes: toDense(fit.dynamics.slopes),
    impact: toDense(fit.impact),
  };
}
