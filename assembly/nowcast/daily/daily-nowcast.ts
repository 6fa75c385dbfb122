// The Gibbs sampler of Hautsch and Yang (2014, sections 3.1 and 3.2), for the model and the symbols of daily-model.ts.
// A sweep draws the growth z, then h and phi, then the loadings, and then Sigma. It departs from the paper in five ways:
// - z is one draw from a banded normal over stretches of days, and h and phi are drawn from the stretches too, so that
//   they are not tied to thousands of daily shocks of which the data say nothing.
// - The limit of |phi| is an option. A month of d days follows m_k = d phi m_{k-1} + noise, so the paper's limit of 1
//   does not make growth stationary, and 1 / 31 does.
// - The loadings are drawn before the unseen errors are imputed, with those errors integrated out.
// - The Wishart gains a degree of freedom for each day with a release. Appendix A adds (T - 1) / 2 instead, and with
//   half the degrees of freedom the imputed variances explode.
// - Three further moves leave the posterior as it is, but cross it far sooner: one of the scale and the sign of growth
//   (`rescaleGrowth`), one of Sigma (error-shears.ts), and one between modes (mode-leaps.ts).
import { asVector } from "../../core/boundary";
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { demean, scale, shift } from "../../linalg/vectors";
import { Chains, Sampler, Schedule } from "../../mcmc/chains";
import { bernoulliByOdds, Conditionals } from "../../mcmc/conditionals";
import { ScaleMove } from "../../mcmc/scale-move";
import { gamma, inverseGamma } from "../../random/gamma";
import { normal, normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { truncatedNormal } from "../../random/truncated-normal";
import { Block, Span } from "../../resampling/replicate";
import { drawCovariance, slabOdds } from "./daily-errors";
import { DailyModel, formOfStretch } from "./daily-model";
import { DailyParameters, isOriented } from "./daily-parameters";
import { companionsOf, shearErrors } from "./error-shears";
import { INITIAL_MONTH_FORM, StretchForm } from "./kinds";
import { evaluateForms } from "./linear-forms";
import { areDistinct, leap, ModeCenter } from "./mode-leaps";
import { ReleaseDays } from "./release-days";

/** With this h, the growth of a quarter of 90 days has a variance of about 1, as the scaled target does. */
const START_PRECISION: f64 = 90;
/** Each chain starts log h at a normal draw with this deviation around that, so that the chains start apart. */
const START_DISPERSION: f64 = 0.5;

/** A burn-in of at least this many sweeps visits both kinds of mode, each for half of its length. */
const SHORTEST_SEARCH = 200;
/** A visit holds the slope for this share of its sweeps, and notes the center after twice that share. */
const HELD_SHARE: f64 = 0.15;
/** The first visit holds the slope at zero, and the second where a month keeps about 85% of the last one's growth. */
const LASTING_SLOPE: f64 = 0.028;

export class DailyProblem {
  model!: DailyModel;
  schedule!: Schedule;
}

@final
class DailySampler extends Sampler {
  private readonly parameters: DailyParameters;
  /** For each indicator, whether its loading is in the slab (gamma). */
  private readonly included: Vector;
  /** Above the diagonal, whether each element of Psi is in the slab (omega). */
  private readonly links: Matrix;
  /** tau^2 */
  private pooledVariance: f64 = 1;
  /** The value of every form at the last draw of z. */
  private readonly values: Vector;
  private readonly companions: Int32Array[];
  /** The centers that the visits to a passing and to a lasting growth have found. */
  private readonly passing: ModeCenter;
  private readonly lasting: ModeCenter;
  /** The sweeps of each visit, or zero if there are no leaps. */
  private readonly visit: i32;
  private sweeps: i32 = 0;

  constructor(
    private readonly model: DailyModel,
    burnIn: i32,
  ) {
    super();
    const n = model.prior.scales.length;
    this.parameters = new DailyParameters(model);
    this.included = Vector.uninitialized(n - model.estimates).fill(1);
    this.links = Matrix.zeros(n, n);
    this.values = Vector.zeros(model.forms.constants.length);
    this.companions = companionsOf(model);
    this.passing = new ModeCenter(model);
    this.lasting = new ModeCenter(model);
    // The leaps know the density of the Wishart prior alone. An exact final estimate leaves growth no choice of what to follow.
    const canLeap = model.noisyFinal && model.prior.linkSlab === 0 && burnIn >= SHORTEST_SEARCH;
    this.visit = canLeap ? burnIn / 2 : 0;
  }

  private start(stream: Stream): void {
    const prior = this.model.prior;
    const parameters = this.parameters;
    parameters.precision = START_PRECISION * Math.exp(START_DISPERSION * normal(stream));
    parameters.beta.copyFrom(asVector(prior.firstLoadings));
    parameters.covariance.clear();
    for (let i = 0; i < prior.scales.length; i++) parameters.covariance.set(i, i, prior.scales[i]);
  }

  sweep(stream: Stream): bool {
    const parameters = this.parameters;
    const sweep = this.sweeps++;
    if (sweep === 0 || sweep === this.visit) this.start(stream);
    if (sweep >= 2 * this.visit) {
      const leaps = this.visit > 0 && areDistinct(this.passing, this.lasting);
      if (leaps && leap(stream, this.model, this.companions, this.passing, this.lasting, parameters))
        this.drawPooledVariance(stream);
      return this.drawBlocks(stream);
    }
    const isFirst = sweep < this.visit;
    const share = <f64>(sweep % this.visit) / <f64>this.visit;
    if (share < HELD_SHARE) parameters.slope = isFirst ? 0 : min(LASTING_SLOPE, this.model.prior.slopeLimit);
    if (share > 2 * HELD_SHARE) (isFirst ? this.passing : this.lasting).add(parameters);
    return this.drawBlocks(stream);
  }

  private drawBlocks(stream: Stream): bool {
    const patterns = this.parameters.patterns();
    if (patterns === null) return false;
    const density = this.parameters.growthDensity(patterns);
    if (density === null) return false;
    this.values.copyFrom(evaluateForms(this.model.forms, density.draw(stream)));
    for (let p = 0; p < patterns.length; p++) patterns[p].readGrowth(this.values);
    this.drawDynamics(stream);
    if (!this.drawLoadings(stream, patterns)) return false;
    // An exact final estimate fixes the scale of growth.
    if (this.model.noisyFinal) this.rescaleGrowth(stream, patterns);
    const prior = this.model.prior;
    const psi = this.parameters.precisionRoot();
    if (psi === null || !shearErrors(stream, prior, this.companions, patterns, psi, this.links)) return false;
    return drawCovariance(stream, prior, patterns, psi, this.links, this.parameters.covariance);
  }

  private drawDynamics(stream: Stream): void {
    const model = this.model;
    const prior = model.prior;
    let shockSquares: f64 = 0;
    let lagSquares: f64 = 0;
    let products: f64 = 0;
    for (let s = 0; s < model.days.length; s++) {
      const days = <f64>model.days[s];
      const growth = this.values.get(formOfStretch(s, StretchForm.Growth));
      const lastMonth = this.values.get(formOfStretch(s, StretchForm.LastMonth));
      const shock = growth - days * this.parameters.slope * lastMonth;
      shockSquares += (shock * shock) / days;
      lagSquares += days * lastMonth * lastMonth;
      products += lastMonth * growth;
    }
    // h ~ Gamma(shape + stretches / 2, rate + sum (g - d phi m)^2 / (2 d))
    this.parameters.precision =
      gamma(stream, prior.shape + 0.5 * <f64>model.days.length) / (prior.rate + 0.5 * shockSquares);
    // phi ~ N(V h sum m g, V) within its limits, where 1 / V = 1 / slopeVariance + h sum d m^2.
    const deviation = 1 / sqrt(1 / prior.slopeVariance + this.parameters.precision * lagSquares);
    const mean = deviation * deviation * this.parameters.precision * products;
    const lower = (-prior.slopeLimit - mean) / deviation;
    const upper = (prior.slopeLimit - mean) / deviation;
    this.parameters.slope = mean + deviation * truncatedNormal(stream, lower, upper);
  }

  /** The prior variance of indicator i's loading, before it is multiplied by tau^2. */
  private loadingVariance(i: i32): f64 {
    return this.included.get(i) ? this.model.prior.slabs[i] : this.model.prior.spikes[i];
  }

  /** The sum of beta_i^2 over `loadingVariance`. */
  private loadingSquares(): f64 {
    let total: f64 = 0;
    for (let i = 0; i < this.included.length; i++) {
      const beta = this.parameters.beta.get(i);
      total += (beta * beta) / this.loadingVariance(i);
    }
    return total;
  }

  private drawPooledVariance(stream: Stream): void {
    const shape = this.model.prior.poolingShape;
    if (shape === 0) return;
    this.pooledVariance = inverseGamma(
      stream,
      shape + 0.5 * <f64>this.included.length,
      shape + 0.5 * this.loadingSquares(),
    );
  }

  /** Draws beta, and then tau^2 or else whether each loading is in the slab. */
  private drawLoadings(stream: Stream, patterns: ReleaseDays[]): bool {
    const model = this.model;
    const prior = model.prior;
    const count = this.included.length;
    const precision = Matrix.zeros(count, count);
    const linear = Vector.zeros(count);
    for (let p = 0; p < patterns.length; p++) patterns[p].addToLoadings(precision, linear, model.estimates);
    for (let i = 0; i < count; i++) precision.add(i, i, 1 / (this.pooledVariance * this.loadingVariance(i)));
    const beta = this.parameters.beta;
    const proposal = Vector.uninitialized(count);
    if (!new Conditionals(stream).normal(proposal, precision, linear)) return false;
    // Keeping the old loadings when an unrestricted draw has the wrong sign is a Metropolis step for the restricted ones.
    if (isOriented(prior, proposal)) beta.copyFrom(proposal);
    for (let p = 0; p < patterns.length; p++) patterns[p].findResiduals(this.parameters.loadings);
    this.drawPooledVariance(stream);
    for (let i = 0; i < count; i++)
      this.included.set(i, f64(bernoulliByOdds(stream, slabOdds(beta.get(i), prior.slabs[i], prior.spikes[i]))));
    return true;
  }

  /**
   * The indicators fix only the products beta_i z, and tightly, so that drawing each given the other hardly changes
   * their scale and never their sign. This step moves to c z, h / c^2, beta / c and tau^2 / c^2, for a c of either sign.
   */
  private rescaleGrowth(stream: Stream, patterns: ReleaseDays[]): void {
    const model = this.model;
    const prior = model.prior;
    const move = new ScaleMove();
    for (let p = 0; p < patterns.length; p++) patterns[p].addToScale(move, model.estimates);
    // The stretches' density cancels with their Jacobian, which leaves the month before the sample, the jumps and h.
    const initial = this.values.get(INITIAL_MONTH_FORM);
    move.power = <f64>(1 + model.jumps.length) - 2 * prior.shape;
    move.quadratic += (initial * initial) / prior.initialVariance;
    for (let j = 0; j < model.jumps.length; j++) {
      const jump = this.values.get(model.jumps[j]);
      move.quadratic += (jump * jump) / model.jumpVariances[j];
    }
    move.inverse = 2 * prior.rate * this.parameters.precision;
    if (prior.poolingShape > 0) {
      // The loadings' density cancels with their Jacobian too, which leaves tau^2.
      move.power += 2 * prior.poolingShape;
      move.quadratic += (2 * prior.poolingShape) / this.pooledVariance;
    } else {
      move.power -= <f64>this.included.length;
      move.inverse += this.loadingSquares();
    }
    // Only the linear term tells c from -c, unless the prior fixes the sign.
    const sign: f64 = prior.orientation.length > 0 || bernoulliByOdds(stream, Math.exp(2 * move.linear)) ? 1 : -1;
    move.linear *= sign;
    const c = sign * move.draw(stream);
    scale(this.values, c);
    scale(this.parameters.beta, 1 / c);
    this.parameters.precision /= c * c;
    if (prior.poolingShape > 0) this.pooledVariance /= c * c;
    for (let p = 0; p < patterns.length; p++) {
      if (patterns[p].series[0] >= model.estimates) continue;
      patterns[p].readGrowth(this.values);
      patterns[p].findResiduals(this.parameters.loadings);
    }
  }

  /**
   * Writes the groups of a draw in the order in which `dailyGroups` names them in the bindings. The stretches run on past
   * the date, so z holds the forecasts with their future shocks. Section 3.3 extrapolates the last day's growth instead.
   */
  record(stream: Stream, draw: Vector): void {
    const model = this.model;
    const cursor = new Cursor(draw);
    cursor.put(this.parameters.slope);
    cursor.put(model.unit / sqrt(this.parameters.precision));
    cursor.putVector(this.parameters.beta);
    cursor.putVector(this.included);
    cursor.putMatrix(this.parameters.covariance);
    if (model.prior.linkSlab > 0) cursor.putMatrix(this.links);
    const reported = cursor.vector(model.reported.length);
    for (let j = 0; j < reported.length; j++)
      reported.set(j, model.reportedMeans[j] + model.unit * this.values.get(model.reported[j]));
    // A quarter's final estimate is its growth plus an error of the first series.
    const deviation = model.noisyFinal ? model.unit * sqrt(this.releaseVariance(stream)) : 0;
    for (let j = 0; j < model.releaseScales.length; j++)
      cursor.put(reported.get(j) + model.releaseScales[j] * deviation * normal(stream));
    for (let s = model.firstBridged, day = 0; day < model.dailyMeans.length; day += model.days[s++]) {
      const days = this.drawDays(stream, s);
      for (let j = 0; j < days.length; j++) cursor.put(model.dailyMeans[day + j] + model.unit * days.get(j));
    }
    assert(cursor.position === draw.length);
  }

  /**
   * Draws the variance of the final estimate's coming errors. The errors of real data are calm in some years and large in
   * others, so the past ones count with weights w that fall with their age: the draw is IG(sum w / 2, sum w u^2 / 2).
   * Without a discount it is Sigma_11, as in the paper.
   */
  private releaseVariance(stream: Stream): f64 {
    const model = this.model;
    if (model.varianceDiscount === 1) return this.parameters.covariance.get(0, 0);
    let degrees: f64 = 0;
    let squares: f64 = 0;
    for (let k = 0, weight: f64 = 1; k < model.finalForms.length; k++, weight *= model.varianceDiscount) {
      const error = model.finalValues[k] - this.values.get(model.finalForms[k]);
      degrees += weight;
      squares += weight * error * error;
    }
    return inverseGamma(stream, 0.5 * degrees, 0.5 * squares);
  }

  /** Given their sum g, the d days of stretch s are a Gaussian bridge: g / d + (e_j - mean(e)) / sqrt(h), with e ~ N(0, I). */
  private drawDays(stream: Stream, s: i32): Vector {
    const days = normals(stream, this.model.days[s]);
    demean(days);
    const growth =
      this.values.get(formOfStretch(s, StretchForm.Growth)) + this.values.get(formOfStretch(s, StretchForm.Jump));
    return shift(scale(days, 1 / sqrt(this.parameters.precision)), growth / <f64>days.length);
  }
}

export function dailyChains(problem: DailyProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  while (chains.next()) chains.run(new DailySampler(problem.model, problem.schedule.burnIn));
  return chains.toBlock();
}
