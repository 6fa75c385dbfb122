// The linear maps of the factors along which a Gibbs sampler crawls. For an invertible G, the change
//
//   f <- G f,    Lambda_l <- Lambda_l G^-1,    Phi_l <- G Phi_l G^-1
//
// leaves the common component as it is. Only the restrictions and the priors resist it, but a step for the loadings
// given the factors, or the reverse, can hardly move along it. The generalized Gibbs step of Liu and Sabatti (2000) can.
// If the maps G(t) form a group, G(t) G(u) = G(t + u), then drawing t from
//
//   p(t) proportional to posterior(G(t) state) |Jacobian of that change|
//
// and moving there leaves the posterior invariant. The three groups here involve at most two factors, j and m:
//
//   scale  G = e^t,    shear  G = [1 t; 0 1],    rotation  G = [cos t  -sin t; sin t  cos t]
//
// The rows of Lambda' change by the dual map G'^-1. The change of Phi has a Jacobian of one.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addScaledAt, dotAt, rotateAt, setScaledAt } from "../../linalg/contiguous";

export enum MixingKind {
  Scale,
  Shear,
  Rotation,
}

/** The elements of a 2 x 2 matrix are numbered along its rows: jj, jm, mj, mm. */
export const ELEMENTS = 4;

/** A 2 x 2 matrix less the identity. */
@unmanaged
@final
export class Change {
  jj: f64 = 0;
  jm: f64 = 0;
  mj: f64 = 0;
  mm: f64 = 0;

  @inline
  set(jj: f64, jm: f64, mj: f64, mm: f64): void {
    this.jj = jj;
    this.jm = jm;
    this.mj = mj;
    this.mm = mm;
  }
}

@final
export class Mixing {
  /** G - I and G'^-1 - I. */
  readonly direct: Change = new Change();
  readonly dual: Change = new Change();
  /** log det G */
  logDeterminant: f64 = 0;

  /** A scale has m = j. */
  constructor(
    readonly kind: MixingKind,
    readonly j: i32,
    readonly m: i32,
  ) {}

  /** Makes this G(t). */
  resize(t: f64): void {
    if (this.kind === MixingKind.Scale) {
      const scale = Math.exp(t);
      this.direct.set(scale - 1, 0, 0, 0);
      this.dual.set(1 / scale - 1, 0, 0, 0);
      this.logDeterminant = t;
    } else if (this.kind === MixingKind.Shear) {
      this.direct.set(0, t, 0, 0);
      this.dual.set(0, 0, -t, 0);
    } else {
      const sine = Math.sin(t);
      const cosineLessOne = Math.cos(t) - 1;
      this.direct.set(cosineLessOne, -sine, sine, cosineLessOne);
      this.dual.set(cosineLessOne, -sine, sine, cosineLessOne);
    }
  }

  /** Whether an element of G depends on t. */
  @inline
  varies(element: i32): bool {
    return this.kind === MixingKind.Rotation || element === i32(this.kind === MixingKind.Shear);
  }

  /** Returns j for zero, and m for one. */
  @inline
  factor(position: i32): i32 {
    return position === 0 ? this.j : this.m;
  }

  /** Applies I + change to the rows first + j step and first + m step of a. */
  mixRows(change: Change, a: Matrix, first: i32 = 0, step: i32 = 1): void {
    const upper = a.at(first + this.j * step);
    const lower = a.at(first + this.m * step);
    if (this.kind === MixingKind.Scale) setScaledAt(a.cols, upper, 1 + change.jj, upper);
    else if (this.kind === MixingKind.Rotation) rotateAt(a.cols, upper, lower, 1 + change.jj, change.mj);
    else if (change.jm !== 0) addScaledAt(a.cols, upper, change.jm, lower);
    else addScaledAt(a.cols, lower, change.mj, upper);
  }

  /** A <- A (I + change)', for each k x k block of the k rows of a. */
  private mixColumns(change: Change, a: Matrix): Matrix {
    for (let first = 0; first < a.cols; first += a.rows) {
      for (let i = 0; i < a.rows; i++) {
        const left = a.get(i, first + this.j);
        const right = a.get(i, first + this.m);
        a.add(i, first + this.j, change.jj * left + change.jm * right);
        a.add(i, first + this.m, change.mj * left + change.mm * right);
      }
    }
    return a;
  }

  /** S <- G S G'; returns S. */
  mixCovariance(covariance: Matrix): Matrix {
    this.mixRows(this.direct, covariance);
    return this.mixColumns(this.direct, covariance);
  }

  /** Phi_l <- G Phi_l G^-1 for each lag; returns the slopes. */
  mixSlopes(slopes: Matrix): Matrix {
    this.mixRows(this.direct, slopes);
    return this.mixColumns(this.dual, slopes);
  }
}

/** The function b'g - g'H g / 2 of the four elements g of a Change. Most terms of a log posterior have that form. */
@final
export class ChangeQuadratic {
  readonly linear: Vector = Vector.zeros(ELEMENTS);
  readonly curvature: Matrix = Matrix.zeros(ELEMENTS, ELEMENTS);

  clear(): void {
    this.linear.fill(0);
    this.curvature.clear();
  }

  /**
   * Adds the change in -weight u'u / 2, where u is the first or the second of two vectors that the map mixes. Their
   * products are given.
   */
  addSquares(position: i32, weight: f64, jj: f64, jm: f64, mm: f64): void {
    const first = 2 * position;
    this.linear.add(first, -weight * (position === 0 ? jj : jm));
    this.linear.add(first + 1, -weight * (position === 0 ? jm : mm));
    this.curvature.add(first, first, weight * jj);
    this.curvature.add(first, first + 1, weight * jm);
    this.curvature.add(first + 1, first, weight * jm);
    this.curvature.add(first + 1, first + 1, weight * mm);
  }

  /** The same, where the two vectors are the mixing's rows of a. */
  addRowSquares(mixing: Mixing, position: i32, weight: f64, a: Matrix): void {
    const upper = a.at(mixing.j);
    const lower = a.at(mixing.m);
    const n = a.cols;
    this.addSquares(position, weight, dotAt(n, upper, upper), dotAt(n, upper, lower), dotAt(n, lower, lower));
  }

  /** The same, where their products are in the mixing's rows and columns of a symmetric matrix. */
  addProducts(mixing: Mixing, position: i32, weight: f64, products: Matrix): void {
    const j = mixing.j;
    const m = mixing.m;
    this.addSquares(position, weight, products.get(j, j), products.get(j, m), products.get(m, m));
  }

  at(g: Change): f64 {
    return this.term(0, g) * g.jj + this.term(1, g) * g.jm + this.term(2, g) * g.mj + this.term(3, g) * g.mm;
  }

  /** Returns element e of b - H g / 2. */
  @inline
  private term(e: i32, g: Change): f64 {
    const h = this.curvature;
    return (
      this.linear.get(e) - 0.5 * (h.get(e, 0) * g.jj + h.get(e, 1) * g.jm + h.get(e, 2) * g.mj + h.get(e, 3) * g.mm)
    );
  }
}

/** Returns the width of the slice for a log scale. Given T periods, its posterior deviation is about 1 / sqrt(2 T). */
export function scaleWidth(periods: i32): f64 {
  return 6 / sqrt(<f64>periods);
}
