// The sums of smoothed second moments that the EM algorithm needs (Shumway and Stoffer 1982). The covariance of
// successive states comes from the smoother's N (Durbin and Koopman 2012, section 4.7), so no covariance is inverted.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { copy } from "../core/vector";
import { addScaledAt } from "../linalg/contiguous";
import { addMatrix, transpose } from "../linalg/elementwise";
import { rowGram, rowProducts } from "../linalg/long-rows";
import { addRankOne } from "../linalg/matrix-vector";
import { addProduct, product } from "../linalg/products";
import { lagged } from "../statistics/lags";
import { FilterPass } from "./filter";
import { Smoother, WITH_COVARIANCES } from "./smoother";

/** The moments of the states given all the data, in a model whose transition is the same in every period. */
@final
export class SmoothedMoments {
  /** The smoothed means and variances, with a row for each state and a column for each period. */
  readonly means: Matrix;
  readonly variances: Matrix;
  /** E[a a' | y]: its sum over all periods, its value in the first period, and its value in the last. */
  readonly all: Matrix;
  readonly first: Matrix;
  readonly last: Matrix;
  /** The sum of E[a(t) a(t - 1)'], for the first `leading` states of a(t). It does not hold after a diffuse start. */
  readonly lagged: Matrix;

  constructor(pass: FilterPass, leading: i32) {
    const model = pass.model;
    const m = model.maxStates;
    const transition = model.transitions[0];
    const means = Matrix.uninitialized(model.periods, m);
    const variances = Matrix.uninitialized(m, model.periods);
    const all = Matrix.zeros(m, m);
    const last = Matrix.uninitialized(m, m);
    // Cov(a(t + 1), a(t)) = T V(t) - Q N(t) T P(t | t), where V(t) = Var[a(t) | y] and Q is the transition's noise.
    // The second term is constant once the smoother is in its steady state.
    const corrections = Matrix.zeros(model.cycle * leading, m);
    const cross = Matrix.zeros(leading, m);
    const smoother = new Smoother(pass, WITH_COVARIANCES);
    for (let t = model.periods - 1; t >= 0; t--) {
      smoother.retreat(t);
      const start = mark();
      copy(m, smoother.mean.data, means.at(t));
      for (let j = 0; j < m; j++) variances.set(j, t, smoother.covariance.get(j, j));
      addScaledAt(m * m, all.data, 1, smoother.covariance.data);
      if (t === model.periods - 1) last.copyFrom(smoother.covariance);
      const correction = corrections.rowRange((t % model.cycle) * leading, leading);
      if (leading > 0 && !smoother.settled) {
        const qn = product(
          transition.noise.rowRange(0, leading),
          smoother.laterInformation.rowRange(0, transition.noise.rows),
        );
        addProduct(correction.clear(), -1, product(qn, transition.forward.dense), pass.steps[t].filtered);
      }
      addScaledAt(leading * m, cross.data, 1, correction.data);
      release(start);
    }
    // The first terms add up to T times the sum of V(t) over all periods but the last.
    addProduct(cross, 1, transition.forward.dense.rowRange(0, leading), addMatrix(all.clone(), -1, last));
    const paths = transpose(means);
    this.means = paths;
    this.variances = variances;
    // E[a b'] = Cov(a, b) + E[a] E[b]'
    this.all = addMatrix(all, 1, rowGram(paths));
    this.first = addRankOne(smoother.covariance.clone(), 1, means.row(0), means.row(0));
    this.last = addRankOne(last, 1, means.row(means.rows - 1), means.row(means.rows - 1));
    this.lagged = addMatrix(cross, 1, rowProducts(lagged(paths.rowRange(0, leading), 1, 0), lagged(paths, 1, 1)));
  }
}
