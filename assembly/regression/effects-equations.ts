// The normal equations of fixed effects, after the largest set has been eliminated. With D = [D1 D2], where D1 holds
// that set's dummies and D2 the m others, their matrix is the Schur complement
//
//   S = D2'M1 D2 = D2'D2 - sum_g c_g c_g' / w_g    (m x m)
//
// where M1 takes out the means of the first set, w_g is the total weight of its level g, and c_g holds the part of that
// weight that falls on each other level. Redundant levels are left out, which makes S positive definite.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Cholesky } from "../linalg/cholesky";
import { addScaledAt } from "../linalg/contiguous";
import { addScaled, dot } from "../linalg/vectors";
import { Dummies, FirstSetOrder } from "./dummies";

/** Where c_g is not zero at more than one level in this many, whole rows of S are updated, which SIMD makes faster. */
const DENSE_SHARE = 4;

@final
export class EffectsEquations {
  readonly factor!: Cholesky;
  private readonly order: FirstSetOrder;
  /** c_g for the level g last visited    (m) */
  private readonly shares: Vector;
  /** The first `touchedCount` elements are the positions at which c_g is not zero. */
  private readonly touched: Int32Array;
  private touchedCount: i32 = 0;

  /** `sizes` holds the total weight of each level. */
  constructor(
    private readonly dummies: Dummies,
    private readonly redundant: Int32Array,
    private readonly sizes: Vector,
  ) {
    const m = dummies.count - dummies.start(1);
    this.order = new FirstSetOrder(dummies);
    this.shares = Vector.zeros(m);
    this.touched = new Int32Array(m);
    this.factor = new Cholesky(this.schurComplement(m));
  }

  /** The effects of the other sets that solve S effects = totals, with zeros for redundant levels    (L) */
  solve(totals: Vector): Vector {
    const effects = totals.clone();
    for (let level = 0; level < effects.length; level++) if (this.redundant[level]) effects.set(level, 0);
    this.factor.solveVector(effects.part(this.dummies.start(1), this.shares.length));
    return effects;
  }

  /**
   * d'(D'D)^- d for each row d of `rows`, which has the sample's levels. For the sample itself these are the leverages.
   * A row in level g whose other dummies are d2 has 1 / w_g + (d2 - c_g / w_g)'S^-1 (d2 - c_g / w_g), times its weight.
   */
  leverages(rows: Dummies): Vector {
    const first = rows.start(1);
    const leverages = Vector.uninitialized(rows.rows);
    const order = new FirstSetOrder(rows);
    const inverse = this.factor.inverse();
    for (let j = 0; j < inverse.rows; j++) if (this.redundant[first + j]) inverse.set(j, j, 0);
    const start = mark();
    for (let g = 0; g < first; g++) {
      this.visit(g);
      const size = this.sizes.get(g);
      // S^-1 c_g / w_g    (m)
      const solved = Vector.zeros(inverse.rows);
      for (let i = 0; i < this.touchedCount; i++)
        addScaled(solved, this.shares.get(this.touched[i]) / size, inverse.row(this.touched[i]));
      const common = (1 + dot(this.shares, solved)) / size;
      for (let i = order.starts[g]; i < order.starts[g + 1]; i++) {
        const t = order.rows[i];
        let leverage = common;
        for (let set = 1; set < rows.sets; set++) {
          const j = rows.level(set, t) - first;
          leverage -= 2 * solved.get(j);
          for (let other = 1; other < rows.sets; other++) leverage += inverse.get(j, rows.level(other, t) - first);
        }
        leverages.set(t, leverage * rows.weight(t));
      }
      release(start);
    }
    return leverages;
  }

  /** Sets `shares` and `touched` for level g of the first set. */
  private visit(g: i32): void {
    const dummies = this.dummies;
    const shares = this.shares;
    const touched = this.touched;
    const first = dummies.start(1);
    for (let i = 0; i < this.touchedCount; i++) shares.set(touched[i], 0);
    let count = 0;
    for (let set = 1; set < dummies.sets; set++) {
      for (let i = this.order.starts[g], end = this.order.starts[g + 1]; i < end; i++) {
        const t = this.order.rows[i];
        const j = dummies.level(set, t) - first;
        if (shares.get(j) === 0) touched[count++] = j;
        shares.add(j, dummies.weight(t));
      }
    }
    this.touchedCount = count;
  }

  /** The lower triangle of S. A redundant level has a row and a column of the identity. */
  private schurComplement(m: i32): Matrix {
    const dummies = this.dummies;
    const first = dummies.start(1);
    const s = Matrix.zeros(m, m);
    for (let j = 0; j < m; j++) s.set(j, j, this.sizes.get(first + j));
    for (let set = 2; set < dummies.sets; set++)
      for (let other = 1; other < set; other++)
        for (let t = 0; t < dummies.rows; t++)
          s.add(dummies.level(set, t) - first, dummies.level(other, t) - first, dummies.weight(t));
    for (let g = 0; g < first; g++) this.eliminate(s, g);
    for (let i = 0; i < m; i++)
      for (let j = 0; j <= i; j++)
        if (this.redundant[first + i] | this.redundant[first + j]) s.set(i, j, i === j ? 1 : 0);
    return s;
  }

  /** S <- S - c_g c_g' / w_g */
  private eliminate(s: Matrix, g: i32): void {
    this.visit(g);
    const shares = this.shares;
    const count = this.touchedCount;
    const inverseSize = 1 / this.sizes.get(g);
    for (let a = 0; a < count; a++) {
      const i = this.touched[a];
      const multiple = -shares.get(i) * inverseSize;
      if (DENSE_SHARE * count > s.rows) addScaledAt(i + 1, s.at(i), multiple, shares.data);
      else for (let b = 0; b < count; b++) s.add(i, this.touched[b], multiple * shares.get(this.touched[b]));
    }
  }
}
