// The four bootstraps of Goncalves and Kilian (2004, section 3) for the autoregression in model.ts. The estimates are b,
// the residuals e(t), and the multipliers eta(t) are independent with mean 0 and variance 1.
//
//   recursive wild (section 3.1)    z*(t) = b'x*(t) + e(t) eta(t), where x*(t) holds the lags of z*
//   fixed wild (equation 3.2)       z*(t) = b'x(t) + e(t) eta(t), on the observed lags
//   pairs (section 3.3)             (z*(t), x*(t)) is drawn with replacement from the n pairs (z(t), x(t))
//   iid (before section 3.1)        z*(t) = b'x*(t) + e*(t), where e* is drawn with replacement from the centered residuals
//
// The estimator before Theorem 3.2 is printed with the observed lags. The recursive schemes must regress on x*, and do.
// Explosive draws are kept, and the wild residuals are not rescaled. The paper has no exogenous series. They keep their
// observed values in every scheme but the pairs, where they are drawn with their periods.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { stack } from "../../linalg/elementwise";
import { addScaled, sum } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { LagScheme, Scheme } from "../../resampling/kinds";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { Resampler } from "../../resampling/resampler";
import { refitOnLags, runAutoregression, withLags } from "../../statistics/lags";
import { Refit } from "../../statistics/refit";
import { addExogenous } from "./forecast";
import { AutoregressionModel, AutoregressionProblem } from "./model";
import { describeFit, statisticWidth } from "./statistics";

class AutoregressionDraws extends Replication {
  private readonly resampler: Resampler;

  constructor(private readonly model: AutoregressionModel) {
    super(statisticWidth(model.problem));
    const problem = model.problem;
    const wild = problem.scheme === LagScheme.RecursiveWild || problem.scheme === LagScheme.FixedWild;
    this.resampler = new Resampler(wild ? Scheme.Wild : Scheme.Iid, problem.weights, model.variables.cols);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const fit = this.refit(stream);
    return fit !== null && describeFit(this.model, fit, statistics);
  }

  /** Fits one bootstrap sample. Returns null if its regressors are collinear. */
  private refit(stream: Stream): Refit | null {
    const scheme = this.model.problem.scheme;
    if (scheme === LagScheme.Pairs) return this.refitPairs(stream);
    const sample = <Refit>this.model.sample;
    if (scheme === LagScheme.FixedWild) return this.refitFixedDesign(sample, stream);
    return this.refitRecursiveDesign(sample, stream);
  }

  private refitPairs(stream: Stream): Refit | null {
    return Refit.of(this.resampler.draw(this.model.variables, stream), this.model.problem.constant);
  }

  private refitFixedDesign(sample: Refit, stream: Stream): Refit | null {
    const errors = this.resampler.draw(Matrix.ofRow(sample.residuals), stream).row(0);
    const variables = this.model.variables.clone();
    // z*(t) = (z(t) - e(t)) + e(t) eta(t)
    const fitted = addScaled(variables.row(0), -1, sample.residuals);
    addScaled(fitted, 1, errors);
    return Refit.of(variables, this.model.problem.constant);
  }

  private refitRecursiveDesign(sample: Refit, stream: Stream): Refit | null {
    const model = this.model;
    const p = model.problem.lags;
    const n = sample.residuals.length;
    // The path holds the p start values and then the errors, which the recursion turns into z*.
    const path = Vector.uninitialized(p + n);
    this.resampler.drawInto(Matrix.ofRow(path.part(p, n)), Matrix.ofRow(sample.residuals), stream);
    // The paper's theory starts from zeros, and its simulations of an AR(1) from a random observation (section 4). We start
    // from p consecutive ones. A series that is not stationary never forgets its start, so it keeps the observed one.
    // So does a series with exogenous ones, since its start must fit their values at that time.
    const w = model.exogenous;
    const first = model.largestRoot < 1 && w.rows === 0 ? stream.below(n + 1) : 0;
    path.part(0, p).copyFrom(model.z.part(first, p));
    addExogenous(path.part(p, n), sample.coefficients, w);
    runAutoregression(path, this.interceptOf(sample), model.slopesOf(sample));
    if (w.rows > 0) return Refit.of(stack(withLags(path, p), w), model.problem.constant);
    return refitOnLags(path, p, model.problem.constant);
  }

  /** With a constant the residuals have mean zero. Without one, the iid scheme centers them by way of the intercept. */
  private interceptOf(sample: Refit): f64 {
    const problem = this.model.problem;
    if (problem.constant) return sample.coefficients.get(0);
    return problem.scheme === LagScheme.Iid ? -sum(sample.residuals) / <f64>sample.residuals.length : 0;
  }
}

/** Each draw is a row of estimates and then standard errors. `fitAutoregression` must have accepted the problem. */
export function autoregressionDraws(problem: AutoregressionProblem, span: Span): Block {
  return replicate(new AutoregressionDraws(new AutoregressionModel(problem)), span);
}
