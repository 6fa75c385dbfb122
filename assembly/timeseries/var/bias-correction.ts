// Kilian's (1998) bootstrap after the bootstrap, for the slopes A = [A_1 ... A_p] of a VAR. A first bootstrap
// estimates the bias Psi = mean(A*) - A. The second draws from the VAR with the slopes A - delta Psi, and corrects
// each of its own estimates by the same Psi, which saves a bootstrap within each draw.
//
// The share delta is 1 unless that would make the VAR unstable. Kilian then lowers it in steps of 0.01. We bisect
// instead, which is as fine and takes seven eigenvalue problems in place of up to a hundred.
import { asMatrix, asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Basis } from "../../linalg/basis";
import { addMatrix, scaleMatrix } from "../../linalg/elementwise";
import { largestRoot } from "../../statistics/companion";
import { lagged } from "../../statistics/lags";
import { lagResiduals } from "../../statistics/var-recursion";
import { Dynamics, SystemData } from "../dynamics";

/** This many bisections find delta to within 1 / 128. */
const BISECTIONS = 7;

/** A - delta Psi    (k x kp) */
function correctedSlopes(slopes: Matrix, share: f64, bias: Matrix): Matrix {
  return addMatrix(slopes.clone(), -share, bias);
}

/** Returns delta, the share of the bias that can be taken off stable slopes so that they stay stable. */
function stableShare(slopes: Matrix, bias: Matrix): f64 {
  if (largestRoot(correctedSlopes(slopes, 1, bias)) < 1) return 1;
  let share: f64 = 0;
  for (let bisection = 0, step = 0.5; bisection < BISECTIONS; bisection++, step /= 2) {
    if (largestRoot(correctedSlopes(slopes, share + step, bias)) < 1) share += step;
  }
  return share;
}

/** Takes off as much of the bias as leaves the VAR stable. A VAR that is not stable stays as it is. */
export function withoutBias(dynamics: Dynamics, bias: Matrix): Dynamics {
  const slopes = dynamics.slopes;
  if (largestRoot(slopes) >= 1) return dynamics;
  const corrected = correctedSlopes(slopes, stableShare(slopes, bias), bias);
  return new Dynamics(corrected, dynamics.termCoefficients, dynamics.covariance);
}

/** Estimates C again for the given slopes, so that the corrected VAR keeps the level and trend of the data. */
function termCoefficientsGiven(data: SystemData, slopes: Matrix): Matrix {
  const terms = Basis.spanning(lagged(asMatrix(data.terms), data.lags, 0));
  // C is the regression of y(t) - A_1 y(t - 1) - ... - A_p y(t - p) on d(t)    (k x terms)
  return terms.regressRows(lagResiduals(asMatrix(data.y), slopes, data.lags));
}

/** The data-generating process of the bootstrap for a VAR's responses. */
@final
export class VarPopulation {
  readonly dynamics: Dynamics;
  /** The least-squares residuals times sqrt(n / (n - m)), for m regressors, so that their mean square is the estimate of Sigma. */
  readonly residuals: Matrix;
  /** Psi (k x kp), or null if there is no correction. */
  readonly bias: Matrix | null;

  /** `meanSlopes` is mean(A*) from the first bootstrap, row by row. If it is empty, the sample's VAR is not corrected. */
  constructor(data: SystemData, sample: Dynamics, meanSlopes: Float64Array) {
    let dynamics = sample;
    let bias: Matrix | null = null;
    if (meanSlopes.length > 0) {
      const mean = Matrix.over(asVector(meanSlopes).clone(), data.y.rows, sample.slopes.cols);
      // Psi = mean(A*) - A
      const estimatedBias = addMatrix(mean, -1, sample.slopes);
      const slopes = withoutBias(sample, estimatedBias).slopes;
      dynamics = new Dynamics(slopes, termCoefficientsGiven(data, slopes), sample.covariance);
      bias = estimatedBias;
    }
    const residuals = sample.residuals(data);
    const degreesOfFreedom = residuals.cols - data.terms.rows - sample.slopes.cols;
    this.dynamics = dynamics;
    this.residuals = scaleMatrix(residuals, sqrt(<f64>residuals.cols / <f64>degreesOfFreedom));
    this.bias = bias;
  }
}
