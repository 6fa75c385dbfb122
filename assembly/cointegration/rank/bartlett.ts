// Johansen's (2002) Bartlett factor: the mean of the trace statistic in a sample of T periods over its mean in the
// limit, to the order 1 / T. Dividing by it gives equation (9) of Chambers (2015). With n = p - r common trends:
//
//   factor = a(T, n) (1 + b / T)
//   b      = c1 (1 + h(n)) + (n c2 + 2 c3) g(n) / n^2
//
// The functions a, h and g are polynomials that Johansen fitted to simulations. We have them for no terms and for a
// restricted constant, and the bindings simulate the factor in the other cases. The coefficients c1, c2 and c3 come
// from the estimates at the rank r, through the stationary state Y_t = P Y_{t-1} + Q e_t of error-correction.ts.
import { mark, release } from "../../core/arena";
import { toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { RankCase } from "../../limits/kinds";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, addToDiagonal, innerProduct, scaleMatrix, trace, transpose } from "../../linalg/elementwise";
import { generalEigenvalues } from "../../linalg/general-eigen";
import { LU } from "../../linalg/lu";
import { solveLyapunov } from "../../linalg/lyapunov";
import { crossProduct, product, sandwich } from "../../linalg/products";
import { periodsOf, sampleJohansen, VecmData } from "../design";
import { ErrorCorrection } from "../error-correction";

/**
 * Returns tr((B kron P) (I - P kron P)^-1) without the Kronecker products, which have m^4 elements. It is the sum over
 * i >= 0 of tr(B P^i) tr(P^(i + 1)), and so the sum of z tr(B (I - z P)^-1) over the eigenvalues z of P.
 */
function kroneckerTrace(b: Matrix, transition: Matrix): f64 {
  const roots = generalEigenvalues(transition);
  const square = product(transition, transition);
  let total: f64 = 0;
  const start = mark();
  for (let j = 0; j < transition.rows; j++) {
    const real = roots.real.get(j);
    const imaginary = roots.imaginary.get(j);
    if (imaginary < 0) continue;
    // The term is tr(B D^-1 N). A real root has N = z I and D = I - z P. A complex root is taken with its conjugate,
    // which gives the real matrices N = 2 Re(z) I - 2 |z|^2 P and D = I - 2 Re(z) P + |z|^2 P^2.
    const paired = imaginary > 0;
    const rootSum = paired ? 2 * real : real;
    const squaredModulus = real * real + imaginary * imaginary;
    const numerator = addToDiagonal(scaleMatrix(transition.clone(), paired ? -2 * squaredModulus : 0), rootSum);
    const denominator = addToDiagonal(scaleMatrix(transition.clone(), -rootSum), 1);
    if (paired) addMatrix(denominator, squaredModulus, square);
    total += innerProduct(transpose(b), new LU(denominator).solve(numerator));
    release(start);
  }
  return total;
}

@final
class BartlettCoefficients {
  constructor(
    readonly c1: f64,
    readonly c2: f64,
    readonly c3: f64,
  ) {}

  /** Returns null if the model is not I(1), so that its state has no variance. */
  static of(model: ErrorCorrection, lags: i32): BartlettCoefficients | null {
    const transition = model.stateTransition(lags);
    const m = transition.rows;
    if (m === 0) return new BartlettCoefficients(0, 0, 0);
    const impact = model.stateImpact(lags);
    const omega = model.covariance;
    const alpha = model.loadings;
    // Sigma = P Sigma P' + Q Omega Q'    (m x m)
    const sigma = model.largestRoot(lags) < 1 ? solveLyapunov(transition, sandwich(impact, omega)) : null;
    if (sigma === null) return null;
    const sigmaInverse = new Cholesky(sigma).inverse();
    // M = (I - P)^-1 Q, the shocks' summed effect on the state    (m x p)
    const identityLessP = addMatrix(Matrix.identity(m), -1, transition);
    const summedImpact = new LU(identityLessP).solve(impact);
    // Omega - alpha (alpha' Omega^-1 alpha)^-1 alpha', the part of Omega that is due to permanent shocks    (p x p)
    const information = crossProduct(alpha, new Cholesky(omega).solve(alpha.clone()));
    const permanent = addMatrix(omega.clone(), -1, sandwich(alpha, new Cholesky(information).inverse()));
    // V = M permanent M' Sigma^-1    (m x m)
    const v = product(sandwich(summedImpact, permanent), sigmaInverse);
    // c1 = tr V
    const c1 = trace(v);
    // c2 = tr(I - M Omega M' Sigma^-1)
    const c2 = <f64>m - innerProduct(sandwich(summedImpact, omega), sigmaInverse);
    // c3 = tr(((I - P) V kron P) (I - P kron P)^-1) + tr(V (I + P)^-1 P)
    const damped = new LU(addMatrix(Matrix.identity(m), 1, transition)).solve(transition);
    const c3 = kroneckerTrace(product(identityLessP, v), transition) + trace(product(v, damped));
    return new BartlettCoefficients(c1, c2, c3);
  }

  /** Returns the factor for n common trends, or NaN if the expansion is so far off that it is not positive. */
  factor(rankCase: RankCase, n: f64, periods: f64): f64 {
    const none = rankCase === RankCase.None;
    const a = none
      ? cubic(n / periods, 1, 0.561, -0.016, 2.69) - 0.569 / periods
      : cubic(n / periods, 1, 0.494, 0.826, 0.829) - 0.2 / periods;
    const h = none ? 0 : cubic(1 / n, 0, 0, 0.197, 0.036);
    const g = none ? cubic(1 / n, -0.506, 0.02, 0.07, -0.144) : cubic(1 / n, -0.496, 0.166, 0.079, -0.076);
    const b = this.c1 * (1 + h) + ((n * this.c2 + 2 * this.c3) * g) / (n * n);
    const factor = a * (1 + b / periods);
    return factor > 0 ? factor : NaN;
  }
}

/** Returns k0 + k1 x + k2 x^2 + k3 x^3. */
function cubic(x: f64, k0: f64, k1: f64, k2: f64, k3: f64): f64 {
  return ((k3 * x + k2) * x + k1) * x + k0;
}

/**
 * Returns the factors for r = 0, ..., p - 1, with NaN where there is none. The case is `None` or `RestrictedConstant`.
 */
export function bartlettFactors(data: VecmData, rankCase: RankCase): Float64Array {
  const regression = sampleJohansen(data);
  const vectors = regression.canonicalVectors();
  const p = regression.outcomes;
  const periods = <f64>periodsOf(data);
  const factors = Vector.uninitialized(p);
  const start = mark();
  for (let rank = 0; rank < p; rank++) {
    const model = ErrorCorrection.givenVectors(regression, vectors.rowRange(0, rank), periods);
    const coefficients = BartlettCoefficients.of(model, data.system.lags);
    factors.set(rank, coefficients === null ? NaN : coefficients.factor(rankCase, p - rank, periods));
    release(start);
  }
  return toArray(factors);
}
