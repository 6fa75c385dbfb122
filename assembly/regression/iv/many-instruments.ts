// The variance of LIML and Fuller's estimator when the instruments are many: that of Bekker (1994), and the corrected
// one of Hansen, Hausman and Newey (2008), which adds terms for disturbances that are not normal. Both are stated in
// section 3.2 of Kaffo Melou (2014). In the symbols of system.ts and k-class.ts, with u the residuals,
//
//   Bekker      s^2 H^-1 X~'(P_V + mu^2 M_W) X~ H^-1
//   corrected   Bekker + (1 + mu)^2 H^-1 (A + A' + B) H^-1
//
//   s^2 = u'u / (n - g),    mu = u'P_V u / u'M_W u,    X~ = Y2 - u (u'Y2) / u'u,    V = M_W X~,
//   A = [sum_i (h_i - lambda) (P_V Y2)_i] [sum_i u_i^2 V_i / n]',
//   B = d / ((1 - lambda)^2 + d) sum_i (u_i^2 - s^2) V_i V_i',    d = sum_i (h_i - lambda)^2 / n,
//
// where h is the diagonal of P_V and lambda = (l - k) / n is its mean. The factor (1 + mu)^2 appears because our H is
// 1 + mu times that of the thesis. Its model has no exogenous regressors: we take Z out first, and count only the
// excluded instruments. Fixed effects can be as many as the rows in order, so s^2 takes their rank from n too.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, scaleMatrix, weighColumns } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { addRankOne, apply } from "../../linalg/matrix-vector";
import { product, sandwich } from "../../linalg/products";
import { addScaled, dot, multiply, scale, shift } from "../../linalg/vectors";
import { leverages } from "../linear/ols";
import { KClass } from "./k-class";
import { Instruments, IvSystem } from "./system";

/** The parts of A and B that depend on the instruments alone. Both vanish if all leverages h_i are equal. */
@final
export class LeverageTerms {
  /** Q_V (h - lambda)    (l - k) */
  readonly coordinates: Vector;
  /** d / ((1 - lambda)^2 + d), the factor in B. */
  readonly kurtosisWeight: f64;

  constructor(readonly instruments: Instruments) {
    const q = instruments.excluded;
    const n = instruments.observations;
    const lambda = <f64>q.rows / n;
    const deviations = shift(leverages(q), -lambda);
    const d = dot(deviations, deviations) / n;
    this.coordinates = apply(q, deviations);
    this.kurtosisWeight = d / ((1 - lambda) * (1 - lambda) + d);
  }
}

/** The covariance of r combinations C b of the coefficients. `contrasts` is C, after a column of zeros for y1. */
@final
export class ManyInstrumentVariance {
  /** Bekker's covariance    (r x r) */
  readonly bekker: Matrix;
  /** The weights on Y that give Y2 H^-1 C'    (r x (1 + g)) */
  private readonly directions: Matrix;
  /** The weights on Y that give X~ H^-1 C'    (r x (1 + g)) */
  private readonly purged: Matrix;
  /** s^2 */
  private readonly variance: f64;
  private readonly mu: f64;

  constructor(
    private readonly fit: KClass,
    contrasts: Matrix,
  ) {
    const forms = fit.forms;
    const w = fit.residualWeights;
    const squares = fit.residualSquares;
    // For LIML this is the estimator's own mu. For Fuller's estimator it is not, so H is computed again.
    const mu = fit.explainedSquares / (squares - fit.explainedSquares);
    const directions = product(contrasts, new KClass(forms, mu).inverse);
    // Y'u = (Y'P_V Y + Y'M_W Y) w    (1 + g)
    const withResiduals = addScaled(apply(forms.pV, w), 1, apply(forms.mW, w));
    const purged = addRankOne(directions.clone(), -1 / squares, apply(directions, withResiduals), w);
    const variance = squares / (forms.instruments.observations - <f64>(forms.pV.rows - 1 + forms.instruments.absorbed));
    // Y'(P_V + mu^2 M_W) Y
    const middle = addMatrix(forms.pV.clone(), mu * mu, forms.mW);
    this.bekker = scaleMatrix(sandwich(purged, middle), variance);
    this.directions = directions;
    this.purged = purged;
    this.variance = variance;
    this.mu = mu;
  }

  /** The corrected covariance (r x r), or null if one of its variances is not positive, which the formula allows. */
  corrected(system: IvSystem, leverage: LeverageTerms): Matrix | null {
    const u = system.values(this.fit.residualWeights);
    const squares = multiply(u, u);
    // C H^-1 V'    (r x n)
    const v = Matrix.uninitialized(this.purged.rows, u.length);
    for (let i = 0; i < v.rows; i++) v.row(i).copyFrom(system.residuals(this.purged.row(i)));
    // C H^-1 A H^-1 C' is the outer product of these two    (r)
    const leveredFits = apply(this.directions, apply(system.coordinates, leverage.coordinates));
    const thirdMoments = scale(apply(v, squares), 1 / <f64>u.length);
    // C H^-1 B H^-1 C', to which the terms in A and A' are added    (r x r)
    const fourthMoments = rowProducts(weighColumns(v, shift(squares, -this.variance)), v);
    const correction = scaleMatrix(fourthMoments, leverage.kurtosisWeight);
    addRankOne(correction, 1, leveredFits, thirdMoments);
    addRankOne(correction, 1, thirdMoments, leveredFits);
    const total = addMatrix(this.bekker.clone(), (1 + this.mu) * (1 + this.mu), correction);
    for (let i = 0; i < total.rows; i++) if (!(total.get(i, i) > 0)) return null;
    return total;
  }
}
