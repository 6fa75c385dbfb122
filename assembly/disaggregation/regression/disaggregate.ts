// The regression family (Chow and Lin 1971; Fernandez 1981; Litterman 1983; Gomez 2000), of which the smoothing methods are special cases.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Status } from "../../core/status";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { rowSquares } from "../../linalg/long-rows";
import { applyTransposed, bilinearForm } from "../../linalg/matrix-vector";
import { solveLower } from "../../linalg/triangular";
import { addScaled, dot, scale, takeRoots } from "../../linalg/vectors";
import { Bounds } from "../../optimize/bounds";
import { minimizeScalar, ScalarFunction } from "../../optimize/brent";
import { Likelihood, LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { FilterPass } from "../../statespace/filter";
import { Smoother } from "../../statespace/smoother";
import { Arma } from "../../statistics/arma";
import { slopesOfPartials } from "../../statistics/stability";
import { CumulatedModel, Totals, TotalsRegression } from "./cumulated-model";
import { Criterion } from "./kinds";
import { makeNonNegative } from "./non-negative";

/** Shares of rho's range, at which the criterion is scanned before it is refined. It changes fastest near one. */
const SCAN: StaticArray<f64> = [0, 0.3, 0.6, 0.8, 0.92, 0.98, 1];
const LARGEST_PARTIAL: f64 = 0.999;

export class DisaggregationProblem {
  totals!: Totals;
  /** The errors' coefficients or, unless the criterion is Given, as many numbers. */
  ar!: Float64Array;
  ma!: Float64Array;
  criterion: Criterion;
  /** Of a lone autoregressive coefficient. */
  leastRho: f64;
  largestRho: f64;
  /** Whether each period knows the totals up to its own only. */
  filtered: bool;
  nonNegative: bool;
}

class RhoCriterion extends ScalarFunction {
  constructor(private readonly problem: DisaggregationProblem) {
    super();
  }

  at(rho: f64): f64 {
    const start = mark();
    const criterion = this.problem.criterion;
    const fit = TotalsRegression.of(
      new CumulatedModel(this.problem.totals, new Arma(Vector.uninitialized(1).fill(rho), Vector.zeros(0))),
    );
    const value =
      fit === null
        ? Infinity
        : criterion === Criterion.Likelihood
          ? -fit.logLikelihood
          : Math.log(fit.squares / (criterion === Criterion.Squares ? 1 : 1 - rho * rho));
    release(start);
    return value;
  }

  best(): f64 {
    const problem = this.problem;
    const points = Vector.uninitialized(SCAN.length);
    let best = 0;
    for (let j = 0, least = Infinity; j < points.length; j++) {
      points.set(j, problem.leastRho + SCAN[j] * (problem.largestRho - problem.leastRho));
      const value = this.at(points.get(j));
      if (value < least) best = j;
      least = min(least, value);
    }
    return minimizeScalar(
      this,
      points.get(max(best - 1, 0)),
      points.get(min(best + 1, points.length - 1)),
      points.get(best),
      1e-8,
    );
  }
}

/** Partial autocorrelations keep the autoregression stationary, and the moving average invertible. */
class ArmaLikelihood extends Likelihood {
  constructor(private readonly problem: DisaggregationProblem) {
    super();
  }

  armaOf(partials: Vector): Arma {
    const p = this.problem.ar.length;
    return new Arma(
      slopesOfPartials(partials.part(0, p)),
      scale(slopesOfPartials(partials.part(p, partials.length - p)), -1),
    );
  }

  at(partials: Vector): f64 {
    const fit = TotalsRegression.of(new CumulatedModel(this.problem.totals, this.armaOf(partials)));
    return fit ? fit.logLikelihood : -Infinity;
  }

  /** Sums hide the sign of a short-run correlation, so both are tried. */
  best(): Arma {
    const size = this.problem.ar.length + this.problem.ma.length;
    const search = new LikelihoodSearch(
      this,
      new Bounds(Vector.uninitialized(size).fill(-LARGEST_PARTIAL), Vector.uninitialized(size).fill(LARGEST_PARTIAL)),
    );
    const start = Vector.uninitialized(size).fill(-0.2);
    start.part(0, this.problem.ar.length).fill(0.3);
    const first = search.maximize(start, 1e-9, 200);
    const second = search.maximize(scale(start, -1), 1e-9, 200);
    return this.armaOf(second.logLikelihood > first.logLikelihood + 1e-6 ? second.parameters : first.parameters);
  }
}

function chooseArma(problem: DisaggregationProblem): Arma {
  const ar = asVector(problem.ar);
  if (problem.criterion === Criterion.Given || ar.length + problem.ma.length === 0)
    return new Arma(ar, asVector(problem.ma));
  if (ar.length === 1 && problem.ma.length === 0)
    return new Arma(ar.fill(new RhoCriterion(problem).best()), Vector.zeros(0));
  return new ArmaLikelihood(problem).best();
}

/** The errors that a pass implies and, if there is room for them, their variances under unit shocks. */
function smoothErrors(model: CumulatedModel, pass: FilterPass, filtered: bool, variances: Vector): Vector {
  const errors = Vector.uninitialized(pass.model.periods);
  const smoother = new Smoother(pass, variances.length > 0);
  for (let t = errors.length - 1; t >= 0; t--) {
    if (filtered && !model.totals.carries[t]) smoother.score.fill(0);
    smoother.retreat(t);
    errors.set(t, model.weightAt(t) * dot(model.signal, smoother.mean));
    if (variances.length > 0)
      variances.set(
        t,
        model.weightAt(t) * model.weightAt(t) * bilinearForm(model.signal, smoother.covariance, model.signal),
      );
  }
  return errors;
}

export class DisaggregationRecord {
  status: Status;
  values!: Float64Array;
  /** They count the doubt about the coefficients, but not about the errors' own. */
  standardErrors!: Float64Array;
  coefficients!: Float64Array;
  coefficientErrors!: Float64Array;
  ar!: Float64Array;
  ma!: Float64Array;
  logLikelihood: f64;
}

/** Null if the regressors' sums are collinear. */
export function disaggregateTotals(problem: DisaggregationProblem): DisaggregationRecord | null {
  const arma = chooseArma(problem);
  const model = new CumulatedModel(problem.totals, arma);
  const fit = TotalsRegression.of(model);
  if (fit === null) return null;
  const x = asMatrix(problem.totals.regressors);
  const variances = Vector.uninitialized(x.cols);
  const unexplained = x.clone();
  for (let j = 0; j < x.rows; j++)
    addScaled(unexplained.row(j), -1, smoothErrors(model, fit.passes[j], problem.filtered, Vector.zeros(0)));
  const y = addScaled(
    smoothErrors(model, fit.passes[x.rows], problem.filtered, variances),
    1,
    asVector(problem.totals.offsets),
  );
  addScaled(y, 1, applyTransposed(unexplained, fit.coefficients));
  const variance = fit.squares / (fit.count - <f64>x.rows);
  addScaled(variances, 1, rowSquares(transpose(solveLower(fit.lower, unexplained))));
  const ends =
    !problem.nonNegative ||
    makeNonNegative(model, addScaled(applyTransposed(x, fit.coefficients), 1, asVector(problem.totals.offsets)), y);
  return {
    status: ends ? Status.Ok : Status.NoConvergence,
    values: toArray(y),
    standardErrors: toArray(takeRoots(scale(variances, variance))),
    coefficients: toArray(fit.coefficients),
    coefficientErrors: toArray(
      takeRoots(scale(rowSquares(transpose(solveLower(fit.lower, Matrix.identity(x.rows)))), variance)),
    ),
    ar: toArray(arma.ar),
    ma: toArray(arma.ma),
    logLikelihood: fit.logLikelihood,
  };
}
