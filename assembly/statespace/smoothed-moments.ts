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
import { Smoother } from "./smoother";

/** What the E-step of a model with one transition needs. */
@final
export class SmoothedMoments {
  /** A row for each state. */
  readonly means: Matrix;
  readonly variances: Matrix;
  /** E[a a'], summed over all periods, in the first and in the last. */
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
    // Cov(a(t + 1), a(t)) = T V(t) - Q N(t) T P(t | t). The second term settles when the smoother does.
    const corrections = Matrix.zeros(model.cycle * leading, m);
    const cross = Matrix.zeros(leading, m);
    const smoother = new Smoother(pass, true);
    for (let t = model.periods - 1; t >= 0; t--) {
      smoother.retreat(t);
      const start = mark();
      copy(m, smoother.mean.data, means.at(t));
      for (let j = 0; j < m; j++) variances.set(j, t, smoother.covariance.get(j, j));
      addScaledAt(m * m, all.data, 1, smoother.covariance.data);
      if (t === model.periods - 1) last.copyFrom(smoother.covariance);
      const correction = corrections.rowRange((t % model.cycle) * leading, leading);
      if (leading > 0 && !smoother.settled) {
        const noisy = product(
          transition.noise.rowRange(0, leading),
          smoother.laterInformation.rowRange(0, transition.noise.rows),
        );
        addProduct(correction.clear(), -1, product(noisy, transition.forward.dense), pass.steps[t].filtered);
      }
      addScaledAt(leading * m, cross.data, 1, correction.data);
      release(start);
    }
    addProduct(cross, 1, transition.forward.dense.rowRange(0, leading), addMatrix(all.clone(), -1, last));
    const paths = transpose(means);
    this.means = paths;
    this.variances = variances;
    this.all = addMatrix(all, 1, rowGram(paths));
    this.first = addRankOne(smoother.covariance.clone(), 1, means.row(0), means.row(0));
    this.last = addRankOne(last, 1, means.row(means.rows - 1), means.row(means.rows - 1));
    this.lagged = addMatrix(cross, 1, rowProducts(lagged(paths.rowRange(0, leading), 1, 0), lagged(paths, 1, 1)));
  }
}
