// The terms that the diffuse periods add to the smoother (Durbin and Koopman 2012, section 5.3).
// There r = r0 + r1 / k and N = N0 + N1 / k + N2 / k^2 as k goes to infinity, and smoother.ts carries r0 and N0.
// The symbols B, G, w, K0 and K1 are those of diffuse.ts.
// r1, N1 and N2 are only ever needed multiplied by B, and are carried that way: the textbook
// recursions lose all accuracy when states differ much in scale.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addMatrix, transpose } from "../linalg/elementwise";
import { addRankOne, apply, applyTransposed } from "../linalg/matrix-vector";
import { addSandwich, crossProduct, product, sandwich } from "../linalg/products";
import { SparseMatrix } from "../linalg/sparse";
import { addScaled, dot } from "../linalg/vectors";
import { mapDirections, Resolution } from "./diffuse";

@final
export class DiffuseSmoother {
  /** B r1 */
  private score: Vector;
  /** B N1 */
  private cross: Matrix;
  /** B N2 B' */
  private curvature: Matrix;
  /** The combinations of the rows of B that no observation ever meets. */
  private unresolved: Matrix;

  /** Starts after the last diffuse period, where `count` directions are left. */
  constructor(count: i32, states: i32) {
    this.score = Vector.zeros(count);
    this.cross = Matrix.zeros(count, states);
    this.curvature = Matrix.zeros(count, count);
    this.unresolved = Matrix.identity(count);
  }

  /** B N1 <- B N1 T */
  undoTransition(transition: Matrix): void {
    this.cross = product(this.cross, transition);
  }

  /** a <- a + P_inf r1 */
  correctMean(mean: Vector, directions: Matrix): void {
    addScaled(mean, 1, applyTransposed(directions, this.score));
  }

  /** V <- V - P_inf N1 P - P N1'P_inf - P_inf N2 P_inf */
  correctCovariance(covariance: Matrix, p: Matrix, directions: Matrix): void {
    const mixed = crossProduct(directions, product(this.cross, p));
    addMatrix(addMatrix(covariance, -1, mixed), -1, transpose(mixed));
    addSandwich(covariance, -1, transpose(directions), this.curvature);
  }

  /** The directions of the state that all the data leave diffuse. */
  unidentified(directions: Matrix): Matrix {
    return mapDirections(this.unresolved, new SparseMatrix(transpose(directions)));
  }

  /** For an ordinary observation, N1 <- N1 (I - K z'). */
  undoOrdinary(z: Vector, gain: Vector): void {
    addRankOne(this.cross, -1, apply(this.cross, gain), z);
  }

  /** Steps r1 back over a resolving observation; `r` is r0 from after it. */
  undoResolutionMean(resolution: Resolution, innovation: f64, r: Vector): void {
    // B r1 <- G'(B r1) + (v / F_inf - K1'r0) w
    const weight = innovation / resolution.variance - dot(resolution.correction, r);
    this.score = addScaled(applyTransposed(resolution.survivors, this.score), weight, resolution.exposure);
  }

  /** Steps N1 and N2 back over a resolving observation; `n` is N0 from after it. */
  undoResolutionCovariance(resolution: Resolution, z: Vector, n: Matrix): void {
    const w = resolution.exposure;
    const precision = 1 / resolution.variance;
    const nk = apply(n, resolution.correction);
    this.cross = crossProduct(resolution.survivors, this.cross);
    const mixed = apply(this.cross, resolution.correction);
    const weight = dot(resolution.correction, nk) - resolution.finiteVariance * precision * precision;
    // B N2 B' <- G'(B N2 B') G + (K1'N0 K1 - F / F_inf^2) w w' - x w' - w x', where x = G'(B N1) K1 is `mixed`
    this.curvature = sandwich(transpose(resolution.survivors), this.curvature);
    addRankOne(this.curvature, weight, w, w);
    addRankOne(this.curvature, -1, mixed, w);
    addRankOne(this.curvature, -1, w, mixed);
    // B N1 <- (G'(B N1) - w K1'N0) (I - K0 z') + w z' / F_inf
    addRankOne(this.cross, -1, w, nk);
    this.undoOrdinary(z, resolution.gain);
    addRankOne(this.cross, precision, w, z);
    this.unresolved = product(this.unresolved, resolution.survivors);
  }
}
