// The moves of mixing.ts for the identified model. A map changes the factors, and each parameter follows it unless a
// restriction holds it:
//
// - A series' loadings at one lag follow if those that the dual map would change are free. Otherwise they stay.
// - Phi follows unless it is diagonal.
// - A full Q follows as G Q G', and a diagonal one follows a scale. Otherwise Q stays.
//
// Each rule is a group action, so the step is exact under any restrictions. With g = G - I and h = G'^-1 - I,
//
//   log p(t) = a quadratic in g + a quadratic in h + n log det G + the log prior of Phi
//
// The terms are derived where they are added. The prior of Phi is left to a Metropolis step, since by default it is
// flat. The posterior is the same for either sign of a factor, so the moves ignore the signs that only normalize it.
import { mark, release } from "../../core/arena";
import { asMatrix } from "../../core/boundary";
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addScaledAt } from "../../linalg/contiguous";
import { mirrorLower } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addScaled, dot, shift } from "../../linalg/vectors";
import { sliceStep } from "../../mcmc/slice";
import { ScalarFunction } from "../../optimize/brent";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { lagResiduals } from "../../statistics/var-recursion";
import { ErrorPrecision, IdentifiedDraw, IdentifiedModel } from "./identified-model";
import { priorDegrees, slopeLogPrior } from "./identified-prior";
import { ShockForm } from "./kinds";
import { ChangeQuadratic, ELEMENTS, Mixing, MixingKind, scaleWidth } from "./mixing";
import { Tether } from "./tether";

/** What may happen to a loading. Fixed and tied ones stay, and one with a sign may only be scaled. */
enum Freedom {
  Fixed,
  Tied,
  Signed,
  Free,
}

/** A sweep tries about this many shears and rotations for each factor, so that its time stays linear in them. */
const MOVES_PER_FACTOR: f64 = 2;
/** A map that changes the fit of more series than this, for each factor, is no ridge, and is never tried. */
const MOST_RESISTING_PER_FACTOR = 2;

@final
export class IdentifiedMoves extends ScalarFunction {
  private readonly scales: Mixing[] = [];
  private readonly pairs: Mixing[] = [];
  /** A Freedom for each cell of Lambda'. */
  private readonly freedoms: Int32Array;
  private readonly inDirect: ChangeQuadratic = new ChangeQuadratic();
  private readonly inDual: ChangeQuadratic = new ChangeQuadratic();
  /** n, the power of det G. */
  private power: f64 = 0;
  private mixing: Mixing = new Mixing(MixingKind.Scale, 0, 0);

  constructor(
    private readonly model: IdentifiedModel,
    private readonly draw: IdentifiedDraw,
  ) {
    super();
    this.freedoms = freedomsOf(model);
    const k = model.shape.factors;
    for (let j = 0; j < k; j++) {
      this.addIfRidge(this.scales, new Mixing(MixingKind.Scale, j, j));
      for (let m = 0; m < k; m++) {
        if (m !== j) this.addIfRidge(this.pairs, new Mixing(MixingKind.Shear, j, m));
        if (m > j && model.shockForm === ShockForm.Identity)
          this.addIfRidge(this.pairs, new Mixing(MixingKind.Rotation, j, m));
      }
    }
  }

  private addIfRidge(list: Mixing[], mixing: Mixing): void {
    let resisting = 0;
    for (let i = 0; i < this.model.x.rows; i++) resisting += i32(this.resists(mixing, i));
    if (resisting <= MOST_RESISTING_PER_FACTOR * this.model.shape.factors) list.push(mixing);
  }

  /** Whether the loadings of series i follow the map, at the lag whose rows of Lambda' start at `first`. */
  @inline
  private follows(mixing: Mixing, first: i32, i: i32): bool {
    const series = this.model.x.rows;
    const onSecond = this.freedoms[(first + mixing.m) * series + i];
    if (mixing.kind === MixingKind.Scale) return onSecond >= Freedom.Signed;
    if (onSecond !== Freedom.Free) return false;
    return mixing.kind === MixingKind.Shear || this.freedoms[(first + mixing.j) * series + i] === Freedom.Free;
  }

  /** Whether the map can change the common component of series i. That depends on the restrictions alone. */
  private resists(mixing: Mixing, i: i32): bool {
    const shape = this.model.shape;
    for (let first = 0; first <= shape.loadingLags * shape.factors; first += shape.factors) {
      if (this.follows(mixing, first, i)) continue;
      if (this.mayBeNonzero(first + mixing.j, i)) return true;
      if (mixing.kind === MixingKind.Rotation && this.mayBeNonzero(first + mixing.m, i)) return true;
    }
    return false;
  }

  private mayBeNonzero(regressor: i32, i: i32): bool {
    const cell = regressor * this.model.x.rows + i;
    return this.freedoms[cell] !== Freedom.Fixed || this.model.fixed.values[cell] !== 0;
  }

  /** Takes a step along each scale, and along some of the other maps. A tether adds its term to the posterior. */
  run(stream: Stream, tether: Tether | null = null): void {
    const state = this.draw.state;
    // sum_t eta(t) eta(t)'    (k x k)
    const shockProducts = rowGram(lagResiduals(state.factors, state.slopes, this.model.shape.lags));
    const errors = new ErrorPrecision(this.model, this.draw);
    const chance = (MOVES_PER_FACTOR * <f64>this.scales.length + 1) / <f64>this.pairs.length;
    const start = mark();
    for (let n = 0; n < this.scales.length + this.pairs.length; n++) {
      const isScale = n < this.scales.length;
      if (!isScale && stream.uniform() > chance) continue;
      this.mixing = isScale ? this.scales[n] : this.pairs[n - this.scales.length];
      this.inDirect.clear();
      this.inDual.clear();
      // The Jacobian of the factors is det G in each period.
      this.power = <f64>state.factors.cols;
      this.addDynamics(shockProducts);
      this.addResistance(this.addLoadingPrior(), errors);
      if (tether) tether.addTo(this.inDirect, this.mixing, state.factors);
      this.mixing.resize(this.drawSize(stream));
      if (this.acceptSlopes(stream)) this.apply(shockProducts);
      release(start);
    }
  }

  /** Returns log p(t) - log p(0), without the prior of Phi. */
  at(t: f64): f64 {
    const mixing = this.mixing;
    mixing.resize(t);
    return this.inDirect.at(mixing.direct) + this.inDual.at(mixing.dual) + this.power * mixing.logDeterminant;
  }

  private drawSize(stream: Stream): f64 {
    const kind = this.mixing.kind;
    if (kind === MixingKind.Scale) return sliceStep(stream, this, 0, scaleWidth(this.draw.state.factors.cols));
    if (kind === MixingKind.Rotation) return sliceStep(stream, this, 0, Math.PI);
    // A shear has g_jm = t and h_mj = -t, so t is normal. Its density is flat only if nothing identifies the map.
    const precision = this.inDirect.curvature.get(1, 1) + this.inDual.curvature.get(2, 2);
    const linear = this.inDirect.linear.get(1) - this.inDual.linear.get(2);
    return precision > 0 ? (linear + sqrt(precision) * normal(stream)) / precision : 0;
  }

  private get shocksFollow(): bool {
    const form = this.model.shockForm;
    return form === ShockForm.Full || (form === ShockForm.Diagonal && this.mixing.kind === MixingKind.Scale);
  }

  /**
   * The periods that start the VAR have the density of independent normals. Where Q stays it is diagonal, and the later
   * periods add -eta_c'eta_c / (2 Q_cc) for each factor c, where eta becomes G eta if Phi follows.
   *
   * Where Q follows, eta'Q^-1 eta stays, and det Q costs a power of det G in each later period. The prior of Q adds
   * -sum_c scale_c (Q^-1)_cc, where Q^-1 changes by the dual map. Its power of det Q and the Jacobian of Q together
   * cost as many powers of det G as that prior has degrees of freedom.
   */
  private addDynamics(shockProducts: Matrix): void {
    const model = this.model;
    const mixing = this.mixing;
    const factors = this.draw.state.factors;
    const shocks = this.draw.shocks;
    const lags = model.shape.lags;
    const shockPrecision = this.shocksFollow ? new Cholesky(shocks).inverse() : null;
    for (let position = 0; position <= i32(mixing.kind === MixingKind.Rotation); position++)
      this.inDirect.addRowSquares(
        mixing,
        position,
        1 / model.initialVariances[mixing.factor(position)],
        factors.block(0, 0, factors.rows, lags),
      );
    for (let position = 0; position < 2; position++) {
      const c = mixing.factor(position);
      if (shockPrecision) this.inDual.addProducts(mixing, position, 2 * model.shockScales[c], shockPrecision);
      else if (!model.diagonalDynamics)
        this.inDirect.addProducts(mixing, position, 1 / shocks.get(c, c), shockProducts);
      else this.inDirect.addRowSquares(mixing, position, 1 / shocks.get(c, c), this.filteredAs(c));
    }
    const size = model.shockForm === ShockForm.Full ? factors.rows : 1;
    if (shockPrecision) this.power -= <f64>(factors.cols - lags) + priorDegrees(model.errorPrior.shape, size);
  }

  /** Returns all factors under the filter of factor c's own autoregression. Its shocks are row c of G times these. */
  private filteredAs(c: i32): Matrix {
    const state = this.draw.state;
    const k = state.factors.rows;
    const slopes = Matrix.zeros(k, state.slopes.cols);
    for (let first = 0; first < slopes.cols; first += k)
      for (let j = 0; j < k; j++) slopes.set(j, first + j, state.slopes.get(c, first + c));
    return lagResiduals(state.factors, slopes, this.model.shape.lags);
  }

  /**
   * The loadings that follow change their normal prior, and each has the Jacobian 1 / det G. Returns the series whose
   * common component changes.
   */
  private addLoadingPrior(): Int32Array {
    const model = this.model;
    const mixing = this.mixing;
    const loadings = this.draw.state.loadings;
    const resisting = new Int32Array(loadings.cols);
    for (let first = 0; first <= model.shape.loadingLags * model.shape.factors; first += model.shape.factors) {
      let jj: f64 = 0;
      let jm: f64 = 0;
      let mm: f64 = 0;
      let staying = 0;
      for (let i = 0; i < loadings.cols; i++) {
        const onFirst = loadings.get(first + mixing.j, i);
        const onSecond = loadings.get(first + mixing.m, i);
        if (this.follows(mixing, first, i)) {
          const precision = model.seriesPrecisions[i];
          jj += precision * onFirst * onFirst;
          jm += precision * onFirst * onSecond;
          mm += precision * onSecond * onSecond;
          continue;
        }
        staying++;
        const changes = onFirst !== 0 || (mixing.kind === MixingKind.Rotation && onSecond !== 0);
        if (changes) resisting[i] = 1;
      }
      for (let position = 0; position < 2; position++)
        this.inDual.addSquares(position, model.regressorPrecisions[first + mixing.factor(position)], jj, jm, mm);
      this.power -= <f64>(loadings.cols - staying);
    }
    return positionsOf(resisting);
  }

  /**
   * Where loadings stay, the common component of series i changes by g'D_i. Row (c, n) of D_i is the sum, over the lags
   * l at which they stay, of lambda_icl f_n(t - l). With the errors e, and all filtered by psi_i(L), the log-likelihood
   * changes by the sum over the series i and i' of (R^-1)_ii' (g'D_i e_i' - g'D_i D_i''g / 2).
   */
  private addResistance(resisting: Int32Array, errors: ErrorPrecision): void {
    const effects: Matrix[] = [];
    for (let a = 0; a < resisting.length; a++) effects.push(this.effectsOn(resisting[a]));
    for (let a = 0; a < resisting.length; a++) {
      const i = resisting[a];
      const partners = errors.correlatedWith(i);
      for (let b = 0; b < partners.length; b++) {
        const weight = errors.between(i, partners[b]);
        const residuals = this.filteredErrors(partners[b]);
        const other = resisting.indexOf(partners[b]);
        for (let e = 0; e < ELEMENTS; e++) {
          if (!this.mixing.varies(e)) continue;
          this.inDirect.linear.add(e, weight * dot(effects[a].row(e), residuals));
          for (let d = 0; other >= 0 && d < ELEMENTS; d++)
            if (this.mixing.varies(d))
              this.inDirect.curvature.add(e, d, weight * dot(effects[a].row(e), effects[other].row(d)));
        }
      }
    }
  }

  /** Returns D_i (4 x (T - q)). Only the rows of the elements that vary are set. */
  private effectsOn(i: i32): Matrix {
    const shape = this.model.shape;
    const state = this.draw.state;
    const periods = this.model.x.cols;
    const effects = Matrix.uninitialized(ELEMENTS, periods - shape.errorLags);
    const path = Vector.uninitialized(periods);
    for (let e = 0; e < ELEMENTS; e++) {
      if (!this.mixing.varies(e)) continue;
      path.fill(0);
      for (let lag = 0; lag <= shape.loadingLags; lag++) {
        if (this.follows(this.mixing, lag * shape.factors, i)) continue;
        const loading = state.loadings.get(lag * shape.factors + this.mixing.factor(e >> 1), i);
        addScaledAt(periods, path.data, loading, state.factors.at(this.mixing.factor(e & 1), shape.presample - lag));
      }
      state.filterInto(effects.row(e), path, i);
    }
    return effects;
  }

  /** Returns psi_i(L) e_i(t). */
  private filteredErrors(i: i32): Vector {
    const shape = this.model.shape;
    const state = this.draw.state;
    const errors = asMatrix(this.model.x).row(i).clone();
    const lagged = shape.factors * (shape.loadingLags + 1);
    for (let c = 0; c < lagged; c++) {
      const regressor = state.factors.row(c % shape.factors).part(shape.presample - c / shape.factors, errors.length);
      addScaled(errors, -state.loadings.get(c, i), regressor);
    }
    if (shape.constant) shift(errors, -state.loadings.get(lagged, i));
    return state.filterInto(Vector.uninitialized(errors.length - shape.errorLags), errors, i);
  }

  /** The Metropolis step for the prior of Phi. */
  private acceptSlopes(stream: Stream): bool {
    const model = this.model;
    if (model.slopePrecision === 0) return true;
    const slopes = this.draw.state.slopes;
    const shocks = this.draw.shocks;
    const movedSlopes = model.diagonalDynamics ? slopes : this.mixing.mixSlopes(slopes.clone());
    const movedShocks = this.shocksFollow ? this.mixing.mixCovariance(shocks.clone()) : shocks;
    return (
      Math.log(stream.uniform()) < slopeLogPrior(model, movedSlopes, movedShocks) - slopeLogPrior(model, slopes, shocks)
    );
  }

  private apply(shockProducts: Matrix): void {
    const mixing = this.mixing;
    const dual = mixing.dual;
    const shape = this.model.shape;
    const state = this.draw.state;
    mixing.mixRows(mixing.direct, state.factors);
    mixing.mixCovariance(shockProducts);
    if (!this.model.diagonalDynamics) mixing.mixSlopes(state.slopes);
    if (this.shocksFollow) mirrorLower(mixing.mixCovariance(this.draw.shocks));
    for (let first = 0; first <= shape.loadingLags * shape.factors; first += shape.factors) {
      for (let i = 0; i < state.loadings.cols; i++) {
        if (!this.follows(mixing, first, i)) continue;
        const onFirst = state.loadings.get(first + mixing.j, i);
        const onSecond = state.loadings.get(first + mixing.m, i);
        state.loadings.add(first + mixing.j, i, dual.jj * onFirst + dual.jm * onSecond);
        state.loadings.add(first + mixing.m, i, dual.mj * onFirst + dual.mm * onSecond);
      }
    }
  }
}

function freedomsOf(model: IdentifiedModel): Int32Array {
  const freedoms = new Int32Array(model.fixed.values.length).fill(Freedom.Fixed);
  for (let g = 0; g < model.linked.length; g++) {
    const linked = model.linked[g];
    const ties = asMatrix(linked.ties);
    for (let a = 0; a < linked.cells.length; a++) {
      let freedom = linked.signs[a] === 0 ? Freedom.Free : Freedom.Signed;
      for (let tie = 0; tie < ties.rows; tie++) if (ties.get(tie, a) !== 0) freedom = Freedom.Tied;
      freedoms[linked.cells[a]] = freedom;
    }
  }
  return freedoms;
}
