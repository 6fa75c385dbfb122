// The k-class estimators, in the symbols of system.ts and with mu = kappa - 1:
//
//   b = H^-1 Y2'(P_V - mu M_W) y1,    H = Y2'(P_V - mu M_W) Y2    (g x g)
//
// 2SLS has mu = 0. For LIML, mu is the smallest root of det(Y'P_V Y - mu Y'M_W Y) = 0, and Fuller (1977) subtracts
// C / (n - l) from that. Kaffo Melou (2014, section 3.2) writes LIML with alpha = mu / (1 + mu), which makes the H
// of that section ours divided by 1 + mu.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix } from "../../linalg/elementwise";
import { LU } from "../../linalg/lu";
import { apply, bilinearForm } from "../../linalg/matrix-vector";
import { generalizedEigen } from "../../linalg/symmetric-eigen";
import { IvEstimator } from "./kinds";
import { IvModel } from "./sample";
import { QuadraticForms } from "./system";

/** The smallest root mu of det(P - mu M) = 0, for positive semidefinite P and M. M may be singular, but not P + M. */
export function smallestRoot(p: Matrix, m: Matrix): f64 {
  if (p.rows === 2) {
    // The determinant is a mu^2 - b mu + c. This form of its smaller root does not cancel.
    const a = m.get(0, 0) * m.get(1, 1) - m.get(0, 1) * m.get(0, 1);
    const b = p.get(0, 0) * m.get(1, 1) + p.get(1, 1) * m.get(0, 0) - 2 * p.get(0, 1) * m.get(0, 1);
    const c = p.get(0, 0) * p.get(1, 1) - p.get(0, 1) * p.get(0, 1);
    return max((2 * c) / (b + sqrt(max(b * b - 4 * a * c, 0))), 0);
  }
  // mu = alpha / (1 - alpha), where alpha is the smallest eigenvalue of (P + M)^-1 P.
  const total = new Cholesky(addMatrix(p.clone(), 1, m));
  if (!total.ok) return NaN;
  const alpha = min(max(generalizedEigen(p, total).values.get(p.rows - 1), 0), 1);
  return alpha / (1 - alpha);
}

function muOf(forms: QuadraticForms, model: IvModel): f64 {
  if (model.estimator === IvEstimator.TwoStage) return 0;
  // With only g excluded instruments, Y'P_V Y is singular and LIML is 2SLS.
  const overidentified = forms.instruments.excluded.rows >= forms.pV.rows;
  const liml = overidentified ? smallestRoot(forms.pV, forms.mW) : 0;
  return model.estimator === IvEstimator.Fuller ? liml - model.fuller / forms.instruments.degrees : liml;
}

@final
export class KClass {
  /** H^-1, with a first row and column of zeros for y1, so that each row is a vector of weights    ((1 + g) x (1 + g)) */
  readonly inverse: Matrix;
  /** w = (1, -b), for which the residuals are u = Y w. */
  readonly residualWeights: Vector;

  constructor(
    readonly forms: QuadraticForms,
    readonly mu: f64,
  ) {
    const g = forms.pV.rows - 1;
    // Y'(P_V - mu M_W) Y has H as its lower right block, and y1'(P_V - mu M_W) Y2 in its first row.
    const h = addMatrix(forms.pV.clone(), -mu, forms.mW);
    const inverse = Matrix.zeros(1 + g, 1 + g);
    if (g === 1) inverse.set(1, 1, 1 / h.get(1, 1));
    else inverse.block(1, 1, g, g).copyFrom(new LU(h.block(1, 1, g, g)).solve(Matrix.identity(g)));
    const weights = apply(inverse, h.row(0));
    for (let j = 1; j <= g; j++) weights.set(j, -weights.get(j));
    weights.set(0, 1);
    this.inverse = inverse;
    this.residualWeights = weights;
  }

  /** The fit by the estimator that the model names. */
  static of(forms: QuadraticForms, model: IvModel): KClass {
    return new KClass(forms, muOf(forms, model));
  }

  /** u'P_V u */
  get explainedSquares(): f64 {
    return max(bilinearForm(this.residualWeights, this.forms.pV, this.residualWeights), 0);
  }

  /** u'u = u'P_V u + u'M_W u */
  get residualSquares(): f64 {
    return this.explainedSquares + max(bilinearForm(this.residualWeights, this.forms.mW, this.residualWeights), 0);
  }

  /** Sargan's statistic, n u'P_V u / u'u. */
  get sargan(): f64 {
    return (this.forms.instruments.observations * this.explainedSquares) / this.residualSquares;
  }
}
