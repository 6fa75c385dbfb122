// Indicators often share both a lasting and a passing movement, and the model's one growth rate can follow either. The
// posterior then has two modes, between which Gibbs steps cross once in thousands of sweeps.
//
// So during its burn-in a chain visits each kind of mode and notes its center. If the two differ, each later sweep proposes
// a leap by their difference, with growth integrated out. A leap and its reverse are each other's inverse, so the
// Metropolis rule gives each mode its true weight, however rough the centers are.
import { asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, scaleMatrix } from "../../linalg/elementwise";
import { rowSquares } from "../../linalg/long-rows";
import { gram, product } from "../../linalg/products";
import { smallCholesky } from "../../linalg/small";
import { solveLowerTransposedVector, solveUpper } from "../../linalg/triangular";
import { addScaled, dot, scale } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { DailyModel, degreesOf } from "./daily-model";
import { DailyParameters, isOriented } from "./daily-parameters";

/** Two centers are those of different modes if their slopes are this many posterior deviations apart. */
const DISTINCT_DEVIATIONS: f64 = 2;

/** The means of phi, log h, beta / sqrt(h) and Sigma over some sweeps. */
@final
export class ModeCenter {
  private sweeps: f64 = 0;
  slope: f64 = 0;
  slopeSquare: f64 = 0;
  logPrecision: f64 = 0;
  readonly impacts: Vector;
  private readonly covariance: Matrix;

  constructor(model: DailyModel) {
    const n = model.prior.scales.length;
    this.impacts = Vector.zeros(n - model.estimates);
    this.covariance = Matrix.zeros(n, n);
  }

  add(draw: DailyParameters): void {
    const weight = 1 / ++this.sweeps;
    this.slope += weight * (draw.slope - this.slope);
    this.slopeSquare += weight * (draw.slope * draw.slope - this.slopeSquare);
    this.logPrecision += weight * (Math.log(draw.precision) - this.logPrecision);
    addScaled(scale(this.impacts, 1 - weight), weight / sqrt(draw.precision), draw.beta);
    addMatrix(scaleMatrix(this.covariance, 1 - weight), weight, draw.covariance);
  }

  get slopeVariance(): f64 {
    return this.slopeSquare - this.slope * this.slope;
  }

  /** The upper triangular U whose column i gives the standardized residual of error i on those of its companions (n x n). */
  whitening(companions: Int32Array[]): Matrix {
    const upper = Matrix.zeros(companions.length, companions.length);
    for (let i = 0; i < companions.length; i++) {
      const members = companions[i];
      const weights = Vector.zeros(members.length);
      weights.set(members.length - 1, 1);
      const lower = smallCholesky(this.covariance.select(members, members), 0);
      if (lower) solveLowerTransposedVector(lower, weights);
      for (let m = 0; m < members.length; m++) upper.set(members[m], i, weights.get(m));
    }
    return upper;
  }
}

/** The log posterior density of phi, log h, beta / sqrt(h) and Sigma, with z and tau^2 integrated out, up to a constant. */
function logPosterior(model: DailyModel, at: DailyParameters): f64 {
  const prior = model.prior;
  if (abs(at.slope) >= prior.slopeLimit || !isOriented(prior, at.beta)) return -Infinity;
  const patterns = at.patterns();
  const psi = at.precisionRoot();
  if (patterns === null || psi === null) return -Infinity;
  const density = at.growthDensity(patterns);
  if (density === null) return -Infinity;
  // The likelihood is the joint density at z = 0, times the integral over z of what z adds to it.
  let total = density.logIntegral();
  for (let p = 0; p < patterns.length; p++) total += patterns[p].logDensityAtZero();
  // The power of h comes from the stretches, its prior, and the Jacobian of beta / sqrt(h).
  const indicators = <f64>at.beta.length;
  total += (0.5 * <f64>model.days.length + prior.shape + 0.5 * indicators) * Math.log(at.precision);
  total -= prior.rate * at.precision + (0.5 * at.slope * at.slope) / prior.slopeVariance;
  let squares: f64 = 0;
  for (let i = 0; i < at.beta.length; i++) squares += (at.beta.get(i) * at.beta.get(i)) / prior.slabs[i];
  const shape = prior.poolingShape;
  total -= shape > 0 ? (shape + 0.5 * indicators) * Math.log(shape + 0.5 * squares) : 0.5 * squares;
  // Each group's inverse Wishart, against the measure det(Sigma)^(-(n + 1) / 2), which a leap preserves.
  for (let i = 0; i < psi.rows; i++) total += degreesOf(prior, i) * Math.log(psi.get(i, i));
  return total - 0.5 * dot(rowSquares(psi), asVector(prior.scales));
}

export function areDistinct(a: ModeCenter, b: ModeCenter): bool {
  return abs(a.slope - b.slope) > DISTINCT_DEVIATIONS * sqrt(max(a.slopeVariance, b.slopeVariance));
}

/** Proposes a leap from the center whose slope is nearer to the other one. Returns true if `current` has moved. */
export function leap(
  stream: Stream,
  model: DailyModel,
  companions: Int32Array[],
  first: ModeCenter,
  second: ModeCenter,
  current: DailyParameters,
): bool {
  const isAtFirst = abs(current.slope - first.slope) < abs(current.slope - second.slope);
  const from = isAtFirst ? first : second;
  const to = isAtFirst ? second : first;
  const proposal = new DailyParameters(model);
  proposal.slope = current.slope + to.slope - from.slope;
  // The reverse leap could be proposed only from the other side of the midpoint.
  if (abs(proposal.slope - to.slope) >= abs(proposal.slope - from.slope)) return false;
  proposal.precision = current.precision * Math.exp(to.logPrecision - from.logPrecision);
  scale(proposal.beta.copyFrom(current.beta), 1 / sqrt(current.precision));
  scale(addScaled(addScaled(proposal.beta, 1, to.impacts), -1, from.impacts), sqrt(proposal.precision));
  // Psi <- U_to U_from^-1 Psi    (n x n)
  const psi = current.precisionRoot();
  if (psi === null) return false;
  const moved = product(to.whitening(companions), solveUpper(from.whitening(companions), psi));
  proposal.covariance.copyFrom(gram(solveUpper(moved, Matrix.identity(psi.rows))));
  if (!(Math.log(stream.uniform()) < logPosterior(model, proposal) - logPosterior(model, current))) return false;
  current.slope = proposal.slope;
  current.precision = proposal.precision;
  current.beta.copyFrom(proposal.beta);
  current.covariance.copyFrom(proposal.covariance);
  return true;
}
