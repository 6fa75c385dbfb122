import { asMatrix, asVector, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { norm, scale } from "../../linalg/vectors";
import { IvEstimator } from "./kinds";
import { IvSystem } from "./system";

/** Variables are rows. The bindings have checked that none is a combination of others. */
export class IvModel {
  exogenous!: Dense;
  instruments!: Dense;
  endogenous!: Dense;
  outcome!: Float64Array;
  estimator: IvEstimator;
  /** Fuller's constant. */
  fuller: f64;
}

/**
 * The data in units that keep their moments well conditioned: each row of X has unit length, and y is its
 * unit least-squares residual on X. A coefficient b of this system stands for origin + unit b.
 */
@final
export class IvSample {
  readonly basis: Basis;
  readonly system: IvSystem;
  readonly origins: Vector;
  readonly units: Vector;
  /** The length of the outcome's residual. */
  readonly outcomeUnit: f64;

  constructor(model: IvModel) {
    const k = model.endogenous.rows;
    const basis = Basis.spanning(asMatrix(model.exogenous), model.instruments.rows);
    const y = Matrix.uninitialized(1 + k, model.outcome.length);
    y.row(0).copyFrom(asVector(model.outcome));
    y.rowRange(1, k).copyFrom(asMatrix(model.endogenous));
    for (let i = 0; i <= k; i++) basis.removeFrom(y.row(i));
    const origins = Basis.spanning(y.rowRange(1, k)).regress(y.row(0));
    const outcomeUnit = norm(y.row(0));
    const units = Vector.uninitialized(k);
    for (let j = 0; j < k; j++) units.set(j, outcomeUnit / norm(y.row(1 + j)));
    for (let i = 0; i <= k; i++) scale(y.row(i), 1 / norm(y.row(i)));
    basis.addAll(asMatrix(model.instruments));
    this.basis = basis;
    this.system = IvSystem.of(basis, model.exogenous.rows, y);
    this.origins = origins;
    this.units = units;
    this.outcomeUnit = outcomeUnit;
  }
}
