// EM for the model of joint-model.ts. Ng and Scanlan (2023) do not print their steps, and these are the usual ones. The
// E-step sums the smoothed second moments of the state over t = 2, ..., T. The M-step is a regression with AR(1) errors
// for each series, in which the loadings, rho and sigma^2 are each maximized given the others, and then the factors'
// VAR. It ignores that the distribution of the first state depends on the parameters.
import { range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, mirrorLower, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { addOuterProduct, sandwich } from "../../linalg/products";
import { LinkMoments, SeriesRegression } from "../../nowcast/dynamic-factor/series-regression";
import { EmSteps } from "../../optimize/squarem";
import { FilterPass } from "../../statespace/filter";
import { SmoothedMoments } from "../../statespace/smoothed-moments";
import { lagged, withLags } from "../../statistics/lags";
import { isStable } from "../../statistics/stability";
import { JointModel, JointParameters } from "./joint-model";
import { ErrorForm } from "./kinds";

export class JointEm extends EmSteps {
  constructor(private readonly model: JointModel) {
    super();
  }

  step(all: Vector, next: Vector): f64 {
    const current = this.model.parametersOf(all);
    const collapsed = this.model.forEstimation(current);
    if (collapsed === null || !isFinite(collapsed.remainder)) return -Infinity;
    const pass = new FilterPass(collapsed.space);
    const smoothed = new SmoothedMoments(pass, this.model.factors);
    // S11 = sum over t >= 2 of E[a(t) a(t)']    (states x states)
    const s11 = addMatrix(smoothed.all.clone(), -1, smoothed.first);
    const updated = this.model.parametersOf(next.copyFrom(all));
    this.updateAllSeries(updated, current, smoothed, s11);
    this.updateFactorDynamics(updated, smoothed, s11);
    return pass.means.logLikelihood + collapsed.remainder;
  }

  /** A series' regression takes the sum of E[v v'] for v = (f(t), x_i(t), f(t - 1), x_i(t - 1)), of length 2 r + 2. */
  private updateAllSeries(
    updated: JointParameters,
    current: JointParameters,
    smoothed: SmoothedMoments,
    s11: Matrix,
  ): void {
    const x = this.model.x;
    const r = this.model.factors;
    // These are the places in v of the factors and of the series.
    const factorSlots = range(2 * r);
    for (let j = r; j < 2 * r; j++) factorSlots[j] = j + 1;
    const seriesSlots = range(2, r);
    seriesSlots[1] = 2 * r + 1;

    // The panel is observed, so its moments with the factors need only their smoothed means    (2 r x (T - 1))
    const means = lagged(smoothed.means.rowRange(0, 2 * r), 1, 0);
    const moments = Matrix.uninitialized(2 * r + 2, 2 * r + 2);
    moments.place(factorSlots, factorSlots, s11.block(0, 0, 2 * r, 2 * r));
    for (let i = 0; i < x.rows; i++) {
      const series = withLags(x.row(i), 1);
      const cross = rowProducts(series, means);
      moments.place(seriesSlots, seriesSlots, rowGram(series));
      moments.place(seriesSlots, factorSlots, cross);
      moments.place(factorSlots, seriesSlots, transpose(cross));
      this.updateSeries(updated, i, moments);
    }

    // For the target, v = B a(t), so its moments are B S11 B'. The complete data are its values in all periods, and not
    // its errors: the target is observed with no noise, so given the errors EM could never move its loadings.
    const b = Matrix.zeros(2 * r + 2, s11.rows);
    for (let j = 0; j < 2 * r; j++) b.set(factorSlots[j], j, 1);
    for (let lag = 0; lag < 2; lag++) current.setTargetRow(b.row(seriesSlots[lag]), lag);
    this.updateSeries(updated, x.rows, sandwich(b, s11));
  }

  private updateSeries(updated: JointParameters, i: i32, moments: Matrix): void {
    // All T - 1 pairs of periods are one period apart, so the regression has a single kind of link.
    const links = new StaticArray<LinkMoments>(1);
    links[0] = new LinkMoments(1, this.model.x.cols - 1, moments);
    const regression = new SeriesRegression(links);
    const loadings = regression.bestLoadings(updated.persistence.get(i), range(this.model.factors));
    regression.setLoadings(loadings);
    updated.loadings.setColumn(i, loadings);
    if (this.model.form !== ErrorForm.White)
      updated.persistence.set(i, regression.bestPersistence(updated.persistence.get(i)));
    updated.variances.set(i, regression.bestVariance(updated.persistence.get(i)));
  }

  /** With g(t) the first r p states, S00 sums E[g(t - 1) g(t - 1)'] and S10 sums E[f(t) g(t - 1)']. */
  private updateFactorDynamics(updated: JointParameters, smoothed: SmoothedMoments, s11: Matrix): void {
    const r = this.model.factors;
    const size = updated.slopes.cols;
    const s00 = addMatrix(smoothed.all.clone(), -1, smoothed.last).block(0, 0, size, size);
    const s10 = smoothed.lagged.block(0, 0, r, size);
    // A = S10 S00^-1    (r x r p)
    const slopes = transpose(new Cholesky(s00).solve(transpose(s10)));
    // An explosive VAR has no stationary start, so A and Q then stay as they were.
    if (isStable(slopes)) {
      updated.slopes.copyFrom(slopes);
      // Q = (S11 - A S10') / (T - 1), with the factors' block of S11    (r x r)
      const shocks = updated.shocks.copyFrom(s11.block(0, 0, r, r));
      scaleMatrix(addOuterProduct(shocks, -1, updated.slopes, s10), 1 / <f64>(this.model.x.cols - 1));
    }
    mirrorLower(updated.shocks);
  }
}
