// The Gibbs sampler of Hautsch and Yang (2014, sections 3.1 and 3.2), for the model and the symbols of daily-model.ts.
// A sweep draws the growth z, then h and phi, then the loadings, and then Sigma. It departs from the paper in four ways:
// - z is one draw from a banded normal over stretches of days, and h and phi are drawn from the stretches too, so that
//   they are not tied to thousands of daily shocks of which the data say nothing.
// - The limit of |phi| is an option. A month of d days follows m_k = d phi m_{k-1} + noise, so the paper's limit of 1
//   does not make growth stationary, and 1 / 31 does.
// - The loadings are drawn before the unseen errors are imputed, with those errors integrated out.
// - The Wishart gains a degree of freedom for each day with a release. Appendix A adds (T - 1) / 2 instead, and with
//   half the degrees of freedom the imputed variances explode.
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { smallInverse } from "../../linalg/small";
import { demean, scale, shift } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { Chains, Sampler, Schedule } from "../../mcmc/chains";
import { bernoulliByOdds, Conditionals } from "../../mcmc/conditionals";
import { gamma } from "../../random/gamma";
import { normal, normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { truncatedNormal } from "../../random/truncated-normal";
import { Block, Span } from "../../resampling/replicate";
import { completedSquares, searchLinks, slabOdds } from "./daily-errors";
import { DailyModel, formOfStretch, ReleasePattern } from "./daily-model";
import { INITIAL_MONTH_FORM, StretchForm } from "./kinds";
import { addFormProduct, evaluateForms } from "./linear-forms";

/** With this h, the growth of a quarter of 90 days has a variance of about 1, as the scaled target does. */
const START_PRECISION: f64 = 90;
/** Each chain starts log h at a normal draw with this deviation around that, so that the chains start apart. */
const START_DISPERSION: f64 = 0.5;

export class DailyProblem {
  model!: DailyModel;
  schedule!: Schedule;
}

@final
class DailySampler extends Sampler {
  /** b, and for each indicator whether its loading is in the slab (gamma). */
  private readonly loadings: Vector;
  private readonly included: Vector;
  /** Sigma, and above the diagonal whether each element of Psi is in the slab (omega). */
  private readonly covariance: Matrix;
  private readonly links: Matrix;
  /** The value of every form at the last draw of z. */
  private readonly values: Vector;
  /** phi and h */
  private slope: f64 = 0;
  private precision: f64;

  constructor(
    private readonly model: DailyModel,
    stream: Stream,
  ) {
    super();
    const n = model.prior.scales.length;
    const covariance = Matrix.zeros(n, n);
    for (let i = 0; i < n; i++) covariance.set(i, i, model.prior.scales[i]);
    const loadings = Vector.zeros(n);
    loadings.part(0, model.estimates).fill(1);
    this.loadings = loadings;
    this.included = Vector.uninitialized(n - model.estimates).fill(1);
    this.covariance = covariance;
    this.links = Matrix.zeros(n, n);
    this.values = Vector.zeros(model.forms.constants.length);
    this.precision = START_PRECISION * Math.exp(START_DISPERSION * normal(stream));
  }

  sweep(stream: Stream): bool {
    const model = this.model;
    // For each pattern of releases, P = Sigma_oo^-1 is the precision of the errors that it shows.
    const precisions: Matrix[] = [];
    for (let p = 0; p < model.patterns.length; p++) {
      const inverse = smallInverse(this.covariance.select(model.patterns[p].series, model.patterns[p].series), 0);
      if (inverse === null) return false;
      precisions.push(inverse);
    }
    if (!this.drawGrowth(stream, precisions)) return false;
    this.drawDynamics(stream);
    return this.drawLoadings(stream, precisions) && this.drawCovariance(stream, precisions);
  }

  private drawGrowth(stream: Stream, precisions: Matrix[]): bool {
    const model = this.model;
    const forms = model.forms;
    const h = this.precision;
    const phi = this.slope;
    const density = new BandedNormal(model.unknowns, model.subdiagonals);
    addFormProduct(density, forms, INITIAL_MONTH_FORM, INITIAL_MONTH_FORM, 1 / model.prior.initialVariance, 0);
    // A stretch of d days that grows by g adds -h (g - d phi m)^2 / (2 d) to the log density.
    for (let s = 0; s < model.days.length; s++) {
      const days = <f64>model.days[s];
      const growth = formOfStretch(s, StretchForm.Growth);
      const lastMonth = formOfStretch(s, StretchForm.LastMonth);
      addFormProduct(density, forms, growth, growth, h / days, 0);
      addFormProduct(density, forms, growth, lastMonth, -h * phi, 0);
      addFormProduct(density, forms, lastMonth, growth, -h * phi, 0);
      addFormProduct(density, forms, lastMonth, lastMonth, h * phi * phi * days, 0);
    }
    for (let p = 0; p < precisions.length; p++) this.addReleases(density, model.patterns[p], precisions[p]);
    if (!density.factor()) return false;
    this.values.copyFrom(evaluateForms(forms, density.draw(stream)));
    return true;
  }

  /** Each day adds -u'P u / 2 to the log density, which is the sum over its series i and j of b_i P_ij x_i (y_j - b_j x_j / 2). */
  private addReleases(density: BandedNormal, pattern: ReleasePattern, precision: Matrix): void {
    const forms = this.model.forms;
    const series = pattern.series;
    for (let i = 0; i < series.length; i++) {
      for (let j = 0; j < series.length; j++) {
        const weight = this.loadings.get(series[i]) * precision.get(i, j);
        const quadratic = weight * this.loadings.get(series[j]);
        for (let day = 0; day < pattern.values.length; day += series.length) {
          const linear = weight * pattern.values[day + j];
          addFormProduct(density, forms, pattern.forms[day + i], pattern.forms[day + j], quadratic, linear);
        }
      }
    }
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
      const shock = growth - days * this.slope * lastMonth;
      shockSquares += (shock * shock) / days;
      lagSquares += days * lastMonth * lastMonth;
      products += lastMonth * growth;
    }
    // h ~ Gamma(shape + stretches / 2, rate + sum (g - d phi m)^2 / (2 d))
    this.precision = gamma(stream, prior.shape + 0.5 * <f64>model.days.length) / (prior.rate + 0.5 * shockSquares);
    // phi ~ N(V h sum m g, V) within its limits, where 1 / V = 1 / slopeVariance + h sum d m^2.
    const deviation = 1 / sqrt(1 / prior.slopeVariance + this.precision * lagSquares);
    const mean = deviation * deviation * this.precision * products;
    const lower = (-prior.slopeLimit - mean) / deviation;
    const upper = (prior.slopeLimit - mean) / deviation;
    this.slope = mean + deviation * truncatedNormal(stream, lower, upper);
  }

  /**
   * Draws beta from N(K^-1 c, K^-1), and then whether each loading is in the slab. Summed over the days,
   *   K_ij = P_ij x_i x_j, plus the prior's precision on the diagonal    (indicators x indicators)
   *   c_i = sum over j of P_ij x_i y_j, with y_j - x_j for an estimate of GDP, whose loading is known to be 1.
   */
  private drawLoadings(stream: Stream, precisions: Matrix[]): bool {
    const model = this.model;
    const prior = model.prior;
    const count = this.included.length;
    const precision = Matrix.zeros(count, count);
    const linear = Vector.zeros(count);
    for (let p = 0; p < precisions.length; p++) {
      const pattern = model.patterns[p];
      const series = pattern.series;
      for (let i = 0; i < series.length; i++) {
        const row = series[i] - model.estimates;
        if (row < 0) continue;
        for (let j = 0; j < series.length; j++) {
          let xx: f64 = 0;
          let xy: f64 = 0;
          for (let day = 0; day < pattern.values.length; day += series.length) {
            const x = this.values.get(pattern.forms[day + i]);
            xx += x * this.values.get(pattern.forms[day + j]);
            xy += x * pattern.values[day + j];
          }
          const column = series[j] - model.estimates;
          linear.add(row, precisions[p].get(i, j) * (column < 0 ? xy - xx : xy));
          if (column >= 0) precision.add(row, column, precisions[p].get(i, j) * xx);
        }
      }
    }
    for (let i = 0; i < count; i++) precision.add(i, i, 1 / (this.included.get(i) ? prior.slabs[i] : prior.spikes[i]));
    const beta = this.loadings.part(model.estimates, count);
    if (!new Conditionals(stream).normal(beta, precision, linear)) return false;
    for (let i = 0; i < count; i++)
      this.included.set(i, f64(bernoulliByOdds(stream, slabOdds(beta.get(i), prior.slabs[i], prior.spikes[i]))));
    return true;
  }

  /** The seen errors u_it = y_it - b_i x_it of a pattern (days x series). */
  private residualsOf(pattern: ReleasePattern): Matrix {
    const series = pattern.series;
    const residuals = Matrix.uninitialized(pattern.values.length / series.length, series.length);
    for (let day = 0, at = 0; day < residuals.rows; day++) {
      for (let i = 0; i < series.length; i++, at++)
        residuals.set(day, i, pattern.values[at] - this.loadings.get(series[i]) * this.values.get(pattern.forms[at]));
    }
    return residuals;
  }

  private drawCovariance(stream: Stream, precisions: Matrix[]): bool {
    const model = this.model;
    const residuals: Matrix[] = [];
    let days: f64 = 0;
    for (let p = 0; p < precisions.length; p++) {
      residuals.push(this.residualsOf(model.patterns[p]));
      days += <f64>residuals[p].rows;
    }
    const squares = completedSquares(stream, model, this.covariance, precisions, residuals);
    if (model.prior.linkSlab > 0) return searchLinks(stream, model.prior, squares, days, this.links, this.covariance);
    // Sigma ~ inverse Wishart(degrees + days, R + diag(scales))    (equation 26)
    for (let i = 0; i < squares.rows; i++) squares.add(i, i, model.prior.scales[i]);
    return new Conditionals(stream).inverseWishart(this.covariance, model.prior.degrees + days, squares);
  }

  /**
   * Writes the groups of a draw in the order in which `dailyGroups` names them in the bindings. The stretches run on past
   * the date, so z holds the forecasts with their future shocks. Section 3.3 extrapolates the last day's growth instead.
   */
  record(stream: Stream, draw: Vector): void {
    const model = this.model;
    const cursor = new Cursor(draw);
    cursor.put(this.slope);
    cursor.put(model.unit / sqrt(this.precision));
    cursor.putVector(this.loadings.part(model.estimates, this.included.length));
    cursor.putVector(this.included);
    cursor.putMatrix(this.covariance);
    if (model.prior.linkSlab > 0) cursor.putMatrix(this.links);
    const reported = cursor.vector(model.reported.length);
    for (let j = 0; j < reported.length; j++)
      reported.set(j, model.reportedMeans[j] + model.unit * this.values.get(model.reported[j]));
    // A quarter's final estimate is its growth plus an error of the first series.
    for (let j = 0; j < model.quarters; j++) {
      const error = model.noisyFinal ? model.unit * sqrt(this.covariance.get(0, 0)) * normal(stream) : 0;
      cursor.put(reported.get(j) + error);
    }
    for (let s = model.firstBridged, day = 0; day < model.dailyMeans.length; day += model.days[s++]) {
      const days = this.drawDays(stream, s);
      for (let j = 0; j < days.length; j++) cursor.put(model.dailyMeans[day + j] + model.unit * days.get(j));
    }
    assert(cursor.position === draw.length);
  }

  /** Given their sum g, the d days of stretch s are a Gaussian bridge: g / d + (e_j - mean(e)) / sqrt(h), with e ~ N(0, I). */
  private drawDays(stream: Stream, s: i32): Vector {
    const days = normals(stream, this.model.days[s]);
    demean(days);
    const growth = this.values.get(formOfStretch(s, StretchForm.Growth));
    return shift(scale(days, 1 / sqrt(this.precision)), growth / <f64>days.length);
  }
}

export function dailyChains(problem: DailyProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  while (chains.next()) chains.run(new DailySampler(problem.model, chains.stream));
  return chains.toBlock();
}
