// The moves of mixing.ts for the sparse model. Here Q = I stays and Phi follows. Every move changes the log posterior by
// -(|G eta|^2 - |eta|^2) / 2, by the change in the priors of Phi and of the periods that start the VAR, and by the
// Jacobian det G of each period's factors.
//
// Under a scale the nonzero loadings follow, each with the Jacobian 1 / det G. A shear or a rotation would destroy their
// zeros, so there the loadings on both factors are integrated out, and then drawn afresh. sparse-pair.ts
// gives their term.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { rowGram } from "../../linalg/long-rows";
import { dot } from "../../linalg/vectors";
import { sliceStep } from "../../mcmc/slice";
import { ScalarFunction } from "../../optimize/brent";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { lagResiduals } from "../../statistics/var-recursion";
import { FilteredMoments } from "./filtered-moments";
import { ChangeQuadratic, Mixing, MixingKind, scaleWidth } from "./mixing";
import { SparseDraw } from "./sparse-draws";
import { SparseDynamics } from "./sparse-dynamics";
import { SparseModel } from "./sparse-model";
import { LoadingPair } from "./sparse-pair";

/** The slices of a shear, and of most rotations, are this wide over the root of the periods. */
const PAIR_WIDTH: f64 = 4;
/** This share of the rotations has a slice of half a turn, which can reach another pattern of zeros. */
const WIDE_SHARE: f64 = 0.2;

@final
export class SparseMoves extends ScalarFunction {
  private readonly inDirect: ChangeQuadratic = new ChangeQuadratic();
  private readonly inDual: ChangeQuadratic = new ChangeQuadratic();
  /** The power of det G. */
  private power: f64 = 0;
  private mixing: Mixing = new Mixing(MixingKind.Scale, 0, 0);
  private readonly pair: LoadingPair;
  /** The log of the series' odds at the last size that was evaluated. */
  private logOdds: f64 = 0;
  /** sum_t eta(t) eta(t)'    (k x k) */
  private readonly shockProducts: Matrix;

  /** The moves keep `moments` true to the factors. An instance serves one sweep. */
  constructor(
    private readonly model: SparseModel,
    private readonly draw: SparseDraw,
    private readonly dynamics: SparseDynamics,
    private readonly moments: FilteredMoments,
  ) {
    super();
    this.pair = new LoadingPair(model, draw, moments);
    this.shockProducts = rowGram(lagResiduals(draw.state.factors, draw.state.slopes, model.shape.lags));
  }

  /** Scales each factor, and then pairs the factors at random and mixes each pair. */
  run(stream: Stream): void {
    const k = this.model.shape.factors;
    const periods = this.draw.state.factors.cols;
    const width = PAIR_WIDTH / sqrt(<f64>periods);
    for (let j = 0; j < k; j++) this.step(stream, new Mixing(MixingKind.Scale, j, j), scaleWidth(periods));
    const order = shuffled(stream, k);
    for (let first = 0; first + 1 < k; first += 2) {
      const j = order[first];
      const m = order[first + 1];
      const rotation = new Mixing(MixingKind.Rotation, j, m);
      this.pair.gather(j, m);
      this.logOdds = this.pair.logOdds(rotation.direct);
      this.step(stream, rotation, stream.uniform() < WIDE_SHARE ? Math.PI : width);
      this.step(stream, new Mixing(MixingKind.Shear, j, m), width);
      this.pair.draw(stream);
    }
  }

  /** Returns log p(t), up to a constant and without the density of a stationary start. */
  at(t: f64): f64 {
    const mixing = this.mixing;
    mixing.resize(t);
    const start = mark();
    const logPrior = this.dynamics.slopeLogPrior(mixing.mixSlopes(this.draw.state.slopes.clone()));
    release(start);
    if (mixing.kind !== MixingKind.Scale) this.logOdds = this.pair.logOdds(mixing.direct);
    const quadratics = this.inDirect.at(mixing.direct) + this.inDual.at(mixing.dual);
    return quadratics + this.power * mixing.logDeterminant + logPrior + this.logOdds;
  }

  private step(stream: Stream, mixing: Mixing, width: f64): void {
    const state = this.draw.state;
    const isScale = mixing.kind === MixingKind.Scale;
    this.mixing = mixing;
    this.setTerms();
    const logOdds = this.logOdds;
    const size = sliceStep(stream, this, this.dynamics.slopeLogPrior(state.slopes) + logOdds, width);
    if (size === 0 || !this.dynamics.acceptMixing(stream, mixing)) {
      this.logOdds = logOdds;
      return;
    }
    mixing.mixRows(mixing.direct, state.factors);
    mixing.mixSlopes(state.slopes);
    mixing.mixCovariance(this.shockProducts);
    this.moments.mix(mixing);
    if (isScale) mixing.mixRows(mixing.dual, state.loadings);
    else this.pair.mix(mixing.direct);
  }

  private setTerms(): void {
    const model = this.model;
    const mixing = this.mixing;
    const factors = this.draw.state.factors;
    this.inDirect.clear();
    this.inDual.clear();
    for (let position = 0; position < 2; position++) {
      this.inDirect.addProducts(mixing, position, 1, this.shockProducts);
      if (model.initialVariance > 0)
        this.inDirect.addRowSquares(
          mixing,
          position,
          1 / model.initialVariance,
          factors.block(0, 0, factors.rows, model.shape.lags),
        );
    }
    if (mixing.kind !== MixingKind.Scale) return;
    const loadings = this.draw.state.loadings.row(mixing.j);
    let nonzero = 0;
    for (let i = 0; i < loadings.length; i++) nonzero += i32(loadings.get(i) !== 0);
    this.power = <f64>(factors.cols - nonzero);
    this.inDual.addSquares(0, 1 / this.draw.slabVariances.get(mixing.j), dot(loadings, loadings), 0, 0);
  }
}
