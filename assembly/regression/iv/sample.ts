// The data of an IV regression, and their change of units. The model and its symbols are in system.ts.
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { norm, scale } from "../../linalg/vectors";
import { IvEstimator } from "./kinds";
import { IvSystem } from "./system";

/** Each variable is a row. The bindings have checked that W has full rank, and that [Z Y2 y1] has too. */
export class IvModel {
  /** Z'    (k x n) */
  exogenous!: Dense;
  /** The excluded instruments    ((l - k) x n) */
  instruments!: Dense;
  /** Y2'    (g x n) */
  endogenous!: Dense;
  /** y1    (n) */
  outcome!: Float64Array;
  /** The rank of any fixed effects, which have been taken out of all variables. Only the cluster bootstrap takes any. */
  absorbed: i32;
  estimator: IvEstimator;
  /** Fuller's constant. */
  fuller: f64;
}

/**
 * The sample as a system whose quadratic forms are well conditioned, whatever the data's units. In it, y1 is replaced by
 * its least-squares residual on Y2 and Z, and every variable has length one. No statistic changes, and a coefficient
 * b_j of this system stands for beta_j = leastSquares_j + units_j b_j.
 */
@final
export class IvSample {
  /** It spans W, with Z first. */
  readonly basis: Basis;
  readonly system: IvSystem;
  /** The OLS estimate of beta    (g) */
  readonly leastSquares: Vector;
  /** outcomeUnit / |M_Z y2_j| for each endogenous regressor    (g) */
  readonly units: Vector;
  /** The length of the OLS residuals of y1. */
  readonly outcomeUnit: f64;

  constructor(model: IvModel) {
    const g = model.endogenous.rows;
    const basis = Basis.spanning(asMatrix(model.exogenous), model.instruments.rows);
    // Y = M_Z [y1 Y2]
    const y = Matrix.uninitialized(1 + g, model.outcome.length);
    y.row(0).copyFrom(asVector(model.outcome));
    y.rowRange(1, g).copyFrom(asMatrix(model.endogenous));
    for (let i = 0; i <= g; i++) basis.removeFrom(y.row(i));
    // The regression leaves its residuals in place of y1.
    const leastSquares = Basis.spanning(y.rowRange(1, g)).regress(y.row(0));
    const outcomeUnit = norm(y.row(0));
    const units = Vector.uninitialized(g);
    for (let j = 0; j < g; j++) units.set(j, outcomeUnit / norm(y.row(1 + j)));
    for (let i = 0; i <= g; i++) scale(y.row(i), 1 / norm(y.row(i)));
    basis.addAll(asMatrix(model.instruments));
    this.basis = basis;
    this.system = IvSystem.of(basis, model.exogenous.rows, model.absorbed, y);
    this.leastSquares = leastSquares;
    this.units = units;
    this.outcomeUnit = outcomeUnit;
  }
}
