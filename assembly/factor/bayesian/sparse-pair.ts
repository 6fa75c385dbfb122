// Each series' loadings on two factors of the sparse model, integrated out or drawn together.
//
// For series i, let A (2 x 2) hold the products of the two filtered factors, and b (2) their products with the filtered
// series less the other factors' part, both over sigma_i^2. Let p_c be the prior chance of a nonzero loading on factor c.
// With K = A + diag(1 / tau), the set S of nonzero loadings has the posterior weight
//
//   prod_(c in S) p_c / sqrt(tau_c)  prod_(c not in S) (1 - p_c)  det(K_S)^(-1/2)  exp(b_S'K_S^-1 b_S / 2)
//
// and given S the loadings are N(K_S^-1 b_S, K_S^-1). If the two factors become G f, then A becomes G A G' and b G b.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { FilteredMoments } from "./filtered-moments";
import { Change } from "./mixing";
import { SparseDraw } from "./sparse-draws";
import { SparseModel } from "./sparse-model";
import { inclusionChance } from "./sparse-prior";

/** The columns that hold a series' A and b. */
enum Moment {
  First,
  Cross,
  Second,
  FirstScore,
  SecondScore,
  Count,
}

/** The sets of nonzero loadings. */
enum Nonzero {
  Neither,
  First,
  Second,
  Both,
  Count,
}

/** A weight whose exponent is this far below the largest is taken as zero. */
const NEGLIGIBLE_EXPONENT: f64 = -40;
/** A product of sums of weights goes into its log before it can underflow. */
const SMALL_PRODUCT: f64 = 1e-150;

@inline
function expUnlessNegligible(exponent: f64): f64 {
  return exponent > NEGLIGIBLE_EXPONENT ? Math.exp(exponent) : 0;
}

@final
export class LoadingPair {
  /** A row for each series. */
  private readonly moments: Matrix;
  private readonly errorPrecisions: Vector;
  /** For each set, the part of its weight that all series share; and one series' weights, over that of `exponent`. */
  private readonly priorWeights: Vector = Vector.uninitialized(Nonzero.Count);
  private readonly weights: Vector = Vector.uninitialized(Nonzero.Count);
  private exponent: f64 = 0;
  private readonly mixed: Vector = Vector.uninitialized(Moment.Count);
  private j: i32 = 0;
  private m: i32 = 0;
  /** 1 / tau for the two factors. */
  private firstSlab: f64 = 0;
  private secondSlab: f64 = 0;

  constructor(
    private readonly model: SparseModel,
    private readonly current: SparseDraw,
    private readonly filtered: FilteredMoments,
  ) {
    this.moments = Matrix.uninitialized(model.x.rows, Moment.Count);
    this.errorPrecisions = current.state.errorPrecisions();
  }

  /** Takes up the factors j and m. */
  gather(j: i32, m: i32): void {
    const filtered = this.filtered;
    const loadings = this.current.state.loadings;
    for (let i = 0; i < loadings.cols; i++) {
      let firstScore = filtered.cross.get(j, i);
      let secondScore = filtered.cross.get(m, i);
      for (let other = 0; other < loadings.rows; other++) {
        const loading = other === j || other === m ? 0 : loadings.get(other, i);
        firstScore -= filtered.gram(i, j, other) * loading;
        secondScore -= filtered.gram(i, m, other) * loading;
      }
      const precision = this.errorPrecisions.get(i);
      this.moments.set(i, Moment.First, precision * filtered.gram(i, j, j));
      this.moments.set(i, Moment.Cross, precision * filtered.gram(i, j, m));
      this.moments.set(i, Moment.Second, precision * filtered.gram(i, m, m));
      this.moments.set(i, Moment.FirstScore, precision * firstScore);
      this.moments.set(i, Moment.SecondScore, precision * secondScore);
    }
    this.j = j;
    this.m = m;
    this.firstSlab = 1 / this.current.slabVariances.get(j);
    this.secondSlab = 1 / this.current.slabVariances.get(m);
    const first = inclusionChance(this.model.loadingPrior, this.current.shares.get(j));
    const second = inclusionChance(this.model.loadingPrior, this.current.shares.get(m));
    this.priorWeights.set(Nonzero.Neither, (1 - first) * (1 - second));
    this.priorWeights.set(Nonzero.First, first * sqrt(this.firstSlab) * (1 - second));
    this.priorWeights.set(Nonzero.Second, (1 - first) * second * sqrt(this.secondSlab));
    this.priorWeights.set(Nonzero.Both, first * second * sqrt(this.firstSlab * this.secondSlab));
  }

  /** Writes series i's G A G' and G b to `mixed`, for G = I + g. */
  @inline
  private mixSeries(i: i32, g: Change): void {
    const moments = this.moments;
    const jj = 1 + g.jj;
    const mm = 1 + g.mm;
    // The rows of G A.
    const upperLeft = jj * moments.get(i, Moment.First) + g.jm * moments.get(i, Moment.Cross);
    const upperRight = jj * moments.get(i, Moment.Cross) + g.jm * moments.get(i, Moment.Second);
    const lowerLeft = g.mj * moments.get(i, Moment.First) + mm * moments.get(i, Moment.Cross);
    const lowerRight = g.mj * moments.get(i, Moment.Cross) + mm * moments.get(i, Moment.Second);
    const mixed = this.mixed;
    mixed.set(Moment.First, upperLeft * jj + upperRight * g.jm);
    mixed.set(Moment.Cross, upperLeft * g.mj + upperRight * mm);
    mixed.set(Moment.Second, lowerLeft * g.mj + lowerRight * mm);
    mixed.set(Moment.FirstScore, jj * moments.get(i, Moment.FirstScore) + g.jm * moments.get(i, Moment.SecondScore));
    mixed.set(Moment.SecondScore, g.mj * moments.get(i, Moment.FirstScore) + mm * moments.get(i, Moment.SecondScore));
  }

  /** Sets the four weights from `mixed`, and returns their sum. The set of both has the largest exponent. */
  private weigh(): f64 {
    const mixed = this.mixed;
    const cross = mixed.get(Moment.Cross);
    const firstScore = mixed.get(Moment.FirstScore);
    const secondScore = mixed.get(Moment.SecondScore);
    const firstVariance = 1 / (mixed.get(Moment.First) + this.firstSlab);
    const secondPrecision = mixed.get(Moment.Second) + this.secondSlab;
    const secondVariance = 1 / secondPrecision;
    // The second loading's variance and score once the first is integrated out.
    const partialVariance = 1 / (secondPrecision - cross * cross * firstVariance);
    const partialScore = secondScore - cross * firstVariance * firstScore;
    const firstExponent = 0.5 * firstScore * firstScore * firstVariance;
    const exponent = firstExponent + 0.5 * partialScore * partialScore * partialVariance;
    const secondExponent = 0.5 * secondScore * secondScore * secondVariance;
    const prior = this.priorWeights;
    const neither = prior.get(Nonzero.Neither) * expUnlessNegligible(-exponent);
    const first = prior.get(Nonzero.First) * sqrt(firstVariance) * expUnlessNegligible(firstExponent - exponent);
    const second = prior.get(Nonzero.Second) * sqrt(secondVariance) * expUnlessNegligible(secondExponent - exponent);
    const both = prior.get(Nonzero.Both) * sqrt(firstVariance * partialVariance);
    this.weights.set(Nonzero.Neither, neither);
    this.weights.set(Nonzero.First, first);
    this.weights.set(Nonzero.Second, second);
    this.weights.set(Nonzero.Both, both);
    this.exponent = exponent;
    return neither + first + second + both;
  }

  /** Returns the log-likelihood of the factors (I + g) f, with both loadings integrated out, over that with none. */
  logOdds(g: Change): f64 {
    let total: f64 = 0;
    let product: f64 = 1;
    for (let i = 0; i < this.moments.rows; i++) {
      this.mixSeries(i, g);
      product *= this.weigh();
      total += this.exponent;
      if (product > SMALL_PRODUCT) continue;
      total += Math.log(product);
      product = 1;
    }
    return total + Math.log(product);
  }

  /** Follows the factors to (I + g) f. */
  mix(g: Change): void {
    for (let i = 0; i < this.moments.rows; i++) {
      this.mixSeries(i, g);
      this.moments.row(i).copyFrom(this.mixed);
    }
  }

  /** Draws each series' set, and then its second loading, and its first given the second. */
  draw(stream: Stream): void {
    const loadings = this.current.state.loadings;
    const mixed = this.mixed;
    for (let i = 0; i < loadings.cols; i++) {
      mixed.copyFrom(this.moments.row(i));
      let rest = this.weigh() * stream.uniform();
      let set = Nonzero.Neither;
      for (; set < Nonzero.Both && rest >= this.weights.get(set); set++) rest -= this.weights.get(set);
      const cross = mixed.get(Moment.Cross);
      const hasFirst = set === Nonzero.First || set === Nonzero.Both;
      const firstVariance = hasFirst ? 1 / (mixed.get(Moment.First) + this.firstSlab) : 0;
      let second: f64 = 0;
      if (set >= Nonzero.Second) {
        const variance = 1 / (mixed.get(Moment.Second) + this.secondSlab - cross * cross * firstVariance);
        const score = mixed.get(Moment.SecondScore) - cross * firstVariance * mixed.get(Moment.FirstScore);
        second = variance * score + sqrt(variance) * normal(stream);
      }
      const firstMean = firstVariance * (mixed.get(Moment.FirstScore) - cross * second);
      loadings.set(this.j, i, hasFirst ? firstMean + sqrt(firstVariance) * normal(stream) : 0);
      loadings.set(this.m, i, second);
    }
  }
}
