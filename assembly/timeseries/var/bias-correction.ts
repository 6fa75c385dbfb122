// The correction of a VAR's slopes by their bootstrap bias (Kilian 1998).
import { asMatrix, asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Basis } from "../../linalg/basis";
import { addMatrix, scaleMatrix } from "../../linalg/elementwise";
import { largestRoot } from "../../statistics/companion";
import { lagged } from "../../statistics/lags";
import { lagResiduals } from "../../statistics/var-recursion";
import { Dynamics, SystemData } from "../dynamics";

const SHRINKING_STEPS = 7;

/** Takes off as much of the bias as leaves the VAR stable. One that is not stable stays as it is. */
export function withoutBias(dynamics: Dynamics, bias: Matrix): Dynamics {
  const slopes = dynamics.slopes;
  if (largestRoot(slopes) >= 1) return dynamics;
  let share: f64 = largestRoot(addMatrix(slopes.clone(), -1, bias)) < 1 ? 1 : 0;
  for (let step = 0, more = 0.5; share < 1 && step < SHRINKING_STEPS; step++, more /= 2) {
    if (largestRoot(addMatrix(slopes.clone(), -(share + more), bias)) < 1) share += more;
  }
  return new Dynamics(addMatrix(slopes.clone(), -share, bias), dynamics.termCoefficients, dynamics.covariance);
}

/** The model that draws come from. */
@final
export class VarPopulation {
  readonly dynamics: Dynamics;
  /** Scaled so that their covariance is the estimate's, which divides by the degrees of freedom. */
  readonly residuals: Matrix;
  readonly bias: Matrix | null;

  /** `meanSlopes` is the mean of the slopes' draws, row by row; empty for no correction. */
  constructor(data: SystemData, sample: Dynamics, meanSlopes: Float64Array) {
    const residuals = sample.residuals(data);
    let dynamics = sample;
    let bias: Matrix | null = null;
    if (meanSlopes.length > 0) {
      const estimated = addMatrix(
        Matrix.over(asVector(meanSlopes).clone(), data.y.rows, sample.slopes.cols),
        -1,
        sample.slopes,
      );
      const slopes = withoutBias(sample, estimated).slopes;
      const terms = Basis.spanning(lagged(asMatrix(data.terms), data.lags, 0));
      dynamics = new Dynamics(
        slopes,
        terms.regressRows(lagResiduals(asMatrix(data.y), slopes, data.lags)),
        sample.covariance,
      );
      bias = estimated;
    }
    this.dynamics = dynamics;
    this.residuals = scaleMatrix(
      residuals,
      sqrt(<f64>residuals.cols / <f64>(residuals.cols - data.terms.rows - sample.slopes.cols)),
    );
    this.bias = bias;
  }
}
