import { Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { bilinearForm } from "../linalg/matrix-vector";
import { dot } from "../linalg/vectors";
import { isDiffuseState, isExposed } from "./diffuse";

export class PathRecord {
  /** One row for each variable, so that the host can slice its series. */
  means!: Dense;
  standardErrors!: Dense;
  /** One row for each period; empty unless asked for. */
  covariances!: Dense;
}

/** The means and standard errors of some variables over time. A diffuse variable has an infinite error. */
@final
export class Path {
  /** False once a mean, or a variance that is not diffuse, has overflowed. */
  finite: bool = true;
  private readonly means: Matrix;
  private readonly standardErrors: Matrix;
  private readonly covariances: Matrix;

  constructor(variables: i32, periods: i32, withCovariances: bool = false) {
    this.means = Matrix.zeros(variables, periods);
    this.standardErrors = Matrix.zeros(variables, periods);
    this.covariances = Matrix.uninitialized(withCovariances ? periods : 0, variables * variables);
  }

  set(t: i32, i: i32, mean: f64, variance: f64, isDiffuse: bool = false): void {
    if (!isFinite(mean) || !isFinite(variance)) this.finite = false;
    this.means.set(i, t, mean);
    this.standardErrors.set(i, t, isDiffuse ? Infinity : sqrt(max(variance, 0)));
  }

  setAll(t: i32, variables: Gaussian): void {
    const covariance = variables.covariance;
    for (let i = 0; i < covariance.rows; i++) {
      this.set(t, i, variables.mean.get(i), covariance.get(i, i), isDiffuseState(variables.diffuse, i));
    }
    if (this.covariances.rows > 0) this.covariances.row(t).copyFrom(covariance.flat());
  }

  /** Records the variable offset + z'a + e, where e is independent of the state a and has the variance `extraVariance`. */
  setCombination(t: i32, i: i32, z: Vector, state: Gaussian, offset: f64, extraVariance: f64): void {
    const variance = bilinearForm(z, state.covariance, z) + extraVariance;
    this.set(t, i, offset + dot(z, state.mean), variance, isExposed(state.diffuse, z));
  }

  toRecord(): PathRecord {
    const covariances = toDense(this.covariances);
    return { means: toDense(this.means), standardErrors: toDense(this.standardErrors), covariances };
  }
}

/** A normal distribution whose variance is infinite along the rows of `diffuse`. */
@unmanaged
export class Gaussian {
  constructor(
    readonly mean: Vector,
    readonly covariance: Matrix,
    readonly diffuse: Matrix,
  ) {}
}
