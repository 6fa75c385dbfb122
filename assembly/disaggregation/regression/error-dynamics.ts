// Estimates the ARMA part of a disaggregation's errors. Each trial value is scored by the regression on the totals, in
// which the coefficients b and the variance of the shocks are concentrated out.
import { mark, release } from "../../core/arena";
import { Vector } from "../../core/vector";
import { scale } from "../../linalg/vectors";
import { Bounds } from "../../optimize/bounds";
import { minimizeScalar, ScalarFunction } from "../../optimize/brent";
import { Likelihood, LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { Arma } from "../../statistics/arma";
import { slopesOfPartials } from "../../statistics/stability";
import { CumulatedModel, Totals } from "./cumulated-model";
import { Criterion } from "./kinds";
import { TotalsRegression } from "./totals-regression";

/** The criterion is first scanned at these shares of rho's range. They crowd toward one, where it changes fastest. */
const SCAN: StaticArray<f64> = [0, 0.3, 0.6, 0.8, 0.92, 0.98, 1];
/** A minimum can be located only to about the square root of the machine's precision. */
const RHO_TOLERANCE: f64 = 1e-8;

/** Partial autocorrelations stay this far inside -1 and 1, so that the stationary covariance exists. */
const LARGEST_PARTIAL: f64 = 0.999;
/** The first search starts from these partial autocorrelations, and the second from their negatives. */
const AUTOREGRESSIVE_START: f64 = 0.3;
const MOVING_AVERAGE_START: f64 = -0.2;
/** A search ends when it expects the log-likelihood to rise by less than this, or after this many iterations. */
const LIKELIHOOD_TOLERANCE: f64 = 1e-9;
const MAX_ITERATIONS = 200;
/** The second search wins only by more than this, so that rounding does not choose between equal peaks. */
const TIE: f64 = 1e-6;

function firstOrder(rho: f64): Arma {
  return new Arma(Vector.uninitialized(1).fill(rho), Vector.zeros(0));
}

/** The function of rho to minimize. */
class RhoCriterion extends ScalarFunction {
  constructor(
    private readonly totals: Totals,
    private readonly criterion: Criterion,
  ) {
    super();
  }

  at(rho: f64): f64 {
    const start = mark();
    const fit = TotalsRegression.of(new CumulatedModel(this.totals, firstOrder(rho)));
    const value = fit ? this.valueOfFit(fit, rho) : Infinity;
    release(start);
    return value;
  }

  private valueOfFit(fit: TotalsRegression, rho: f64): f64 {
    if (this.criterion === Criterion.Likelihood) return -fit.logLikelihood;
    // The correlation matrix of an AR(1) is (1 - rho^2) V, which divides the sum of squares by that factor.
    return Math.log(fit.squares / (this.criterion === Criterion.Squares ? 1 : 1 - rho * rho));
  }
}

/** Fits an AR(1). The criterion may have several minima, so Brent's search starts from the best point of a scan. */
export function estimateRho(totals: Totals, criterion: Criterion, least: f64, largest: f64): Arma {
  const objective = new RhoCriterion(totals, criterion);
  const points = Vector.uninitialized(SCAN.length);
  let best = 0;
  for (let j = 0, bestValue = Infinity; j < points.length; j++) {
    points.set(j, least + SCAN[j] * (largest - least));
    const value = objective.at(points.get(j));
    if (value < bestValue) best = j;
    bestValue = min(bestValue, value);
  }
  const below = points.get(max(best - 1, 0));
  const above = points.get(min(best + 1, points.length - 1));
  return firstOrder(minimizeScalar(objective, below, above, points.get(best), RHO_TOLERANCE));
}

/**
 * The parameters are the partial autocorrelations of the two polynomials, with the autoregression's p first. Any values
 * between -1 and 1 give a stationary autoregression and an invertible moving average.
 */
class ArmaLikelihood extends Likelihood {
  constructor(
    private readonly totals: Totals,
    private readonly p: i32,
  ) {
    super();
  }

  armaOf(partials: Vector): Arma {
    const ar = slopesOfPartials(partials.part(0, this.p));
    // The polynomials are 1 - ar(L) and 1 + ma(L), so the moving average's signs are reversed.
    const ma = scale(slopesOfPartials(partials.part(this.p, partials.length - this.p)), -1);
    return new Arma(ar, ma);
  }

  at(partials: Vector): f64 {
    const fit = TotalsRegression.of(new CumulatedModel(this.totals, this.armaOf(partials)));
    return fit ? fit.logLikelihood : -Infinity;
  }
}

/**
 * Fits an ARMA(p, q) by maximum likelihood. Totals say little about the sign of a short-run correlation, so both are
 * tried.
 */
export function estimateArma(totals: Totals, p: i32, q: i32): Arma {
  const likelihood = new ArmaLikelihood(totals, p);
  const lower = Vector.uninitialized(p + q).fill(-LARGEST_PARTIAL);
  const upper = Vector.uninitialized(p + q).fill(LARGEST_PARTIAL);
  const search = new LikelihoodSearch(likelihood, new Bounds(lower, upper));
  const start = Vector.uninitialized(p + q).fill(MOVING_AVERAGE_START);
  start.part(0, p).fill(AUTOREGRESSIVE_START);
  const first = search.maximize(start, LIKELIHOOD_TOLERANCE, MAX_ITERATIONS);
  const second = search.maximize(scale(start, -1), LIKELIHOOD_TOLERANCE, MAX_ITERATIONS);
  return likelihood.armaOf(second.logLikelihood > first.logLikelihood + TIE ? second.parameters : first.parameters);
}
