// A state-space model as users write it: the linear Gaussian model of Durbin and Koopman (2012, chapter 3), with intercepts.
//   y_t     = d + Z a_t + e_t,    e_t ~ N(0, H)    (p series)
//   a_{t+1} = c + T a_t + R u_t,  u_t ~ N(0, Q)    (m states, g shocks)
// The book writes alpha, epsilon and eta for a, e and u, and counts periods from 1. The kernels count them from 0.
import { asMatrix, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";

/** A matrix that is constant, or given for each period. */
@final
export class Varying {
  constructor(
    /** The matrices of successive periods, one below the other. */
    readonly stacked: Matrix,
    readonly count: i32,
  ) {}

  static constant(matrix: Matrix): Varying {
    return new Varying(matrix, 1);
  }

  at(t: i32): Matrix {
    if (this.count === 1) return this.stacked;
    const rows = this.stacked.rows / this.count;
    return this.stacked.rowRange(t * rows, rows);
  }

  /** Whether period t is the first, or differs from the one before. */
  @inline
  changesAt(t: i32): bool {
    return t === 0 || (this.count > 1 && this.differs(t));
  }

  private differs(t: i32): bool {
    const rows = this.stacked.rows / this.count;
    const bytes = (<usize>(rows * this.stacked.cols)) << 3;
    return memory.compare(this.stacked.at(t * rows), this.stacked.at((t - 1) * rows), bytes) !== 0;
  }
}

/** The first period after t in which one of the matrices changes, or else `periods`. */
export function nextChange(matrices: StaticArray<Varying>, t: i32, periods: i32): i32 {
  let varies = false;
  for (let k = 0; k < matrices.length; k++) if (matrices[k].count > 1) varies = true;
  for (let next = t + 1; varies && next < periods; next++) {
    for (let k = 0; k < matrices.length; k++) if (matrices[k].changesAt(next)) return next;
  }
  return periods;
}

@final
export class LinearSystem {
  /** Z    (p x m) */
  design!: Varying;
  /** H    (p x p) */
  observationCovariance!: Varying;
  /** T    (m x m) */
  transition!: Varying;
  /** R    (m x g) */
  selection!: Varying;
  /** Q    (g x g) */
  stateCovariance!: Varying;
  /** The intercepts d and c have no rows if they are zero, one row for all periods, or one for each. */
  observationIntercept!: Matrix;
  stateIntercept!: Matrix;
}

export class VaryingRecord {
  stacked!: Dense;
  count: i32;
}

export class SystemRecord {
  design!: VaryingRecord;
  observationCovariance!: VaryingRecord;
  transition!: VaryingRecord;
  selection!: VaryingRecord;
  stateCovariance!: VaryingRecord;
  observationIntercept!: Dense;
  stateIntercept!: Dense;
}

function asVarying(record: VaryingRecord): Varying {
  return new Varying(asMatrix(record.stacked), record.count);
}

function toVaryingRecord(varying: Varying): VaryingRecord {
  return { stacked: toDense(varying.stacked), count: varying.count };
}

export function asSystem(record: SystemRecord): LinearSystem {
  return {
    design: asVarying(record.design),
    observationCovariance: asVarying(record.observationCovariance),
    transition: asVarying(record.transition),
    selection: asVarying(record.selection),
    stateCovariance: asVarying(record.stateCovariance),
    observationIntercept: asMatrix(record.observationIntercept),
    stateIntercept: asMatrix(record.stateIntercept),
  };
}

export function toSystemRecord(system: LinearSystem): SystemRecord {
  return {
    design: toVaryingRecord(system.design),
    observationCovariance: toVaryingRecord(system.observationCovariance),
    transition: toVaryingRecord(system.transition),
    selection: toVaryingRecord(system.selection),
    stateCovariance: toVaryingRecord(system.stateCovariance),
    observationIntercept: toDense(system.observationIntercept),
    stateIntercept: toDense(system.stateIntercept),
  };
}
