// The Gibbs sampler of the daily model. A stretch of d days grows by N(d phi m, d / h), where m is the last month's growth.
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { smallInverse } from "../../linalg/small";
import { demean, scale, shift } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { Chains, Sampler, Schedule } from "../../mcmc/chains";
import { Conditionals, chooses } from "../../mcmc/conditionals";
import { gamma } from "../../random/gamma";
import { normal, normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { truncatedNormal } from "../../random/truncated-normal";
import { Block, Span } from "../../resampling/replicate";
import { completedSquares, searchLinks, slabOdds } from "./daily-errors";
import { addFormProduct, DailyModel, evaluateForms } from "./daily-model";

export class DailyProblem {
  model!: DailyModel;
  schedule!: Schedule;
}

@final
class DailySampler extends Sampler {
  private readonly loadings: Vector;
  private readonly included: Vector;
  private readonly covariance: Matrix;
  private readonly links: Matrix;
  /** Of the forms. */
  private readonly values: Vector;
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
    // So that a quarter's growth has a variance of about one.
    this.precision = 90 * Math.exp(0.5 * normal(stream));
  }

  sweep(stream: Stream): bool {
    const model = this.model;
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
    const path = new BandedNormal(model.unknowns, model.subdiagonals);
    addFormProduct(path, forms, 0, 0, 1 / model.prior.initialVariance, 0);
    for (let s = 0; s < model.days.length; s++) {
      const days = <f64>model.days[s];
      addFormProduct(path, forms, 2 * s + 1, 2 * s + 1, this.precision / days, 0);
      addFormProduct(path, forms, 2 * s + 1, 2 * s + 2, -this.precision * this.slope, 0);
      addFormProduct(path, forms, 2 * s + 2, 2 * s + 1, -this.precision * this.slope, 0);
      addFormProduct(path, forms, 2 * s + 2, 2 * s + 2, this.precision * this.slope * this.slope * days, 0);
    }
    for (let p = 0; p < precisions.length; p++) {
      const pattern = model.patterns[p];
      const series = pattern.series;
      for (let a = 0; a < series.length; a++) {
        for (let b = 0; b < series.length; b++) {
          const weight = this.loadings.get(series[a]) * precisions[p].get(a, b);
          const loading = this.loadings.get(series[b]);
          for (let first = 0; first < pattern.values.length; first += series.length)
            addFormProduct(
              path,
              forms,
              pattern.forms[first + a],
              pattern.forms[first + b],
              weight * loading,
              weight * pattern.values[first + b],
            );
        }
      }
    }
    if (!path.factor()) return false;
    this.values.copyFrom(evaluateForms(forms, path.draw(stream)));
    return true;
  }

  private drawDynamics(stream: Stream): void {
    const model = this.model;
    const prior = model.prior;
    let squares: f64 = 0;
    let past: f64 = 0;
    let products: f64 = 0;
    for (let s = 0; s < model.days.length; s++) {
      const days = <f64>model.days[s];
      const growth = this.values.get(2 * s + 1);
      const month = this.values.get(2 * s + 2);
      squares += ((growth - days * this.slope * month) * (growth - days * this.slope * month)) / days;
      past += days * month * month;
      products += month * growth;
    }
    this.precision = gamma(stream, prior.shape + 0.5 * <f64>model.days.length) / (prior.rate + 0.5 * squares);
    const deviation = 1 / sqrt(1 / prior.slopeVariance + this.precision * past);
    const mean = deviation * deviation * this.precision * products;
    this.slope =
      mean +
      deviation *
        truncatedNormal(stream, (-prior.slopeLimit - mean) / deviation, (prior.slopeLimit - mean) / deviation);
  }

  /** From the releases alone, with the unseen errors integrated out. */
  private drawLoadings(stream: Stream, precisions: Matrix[]): bool {
    const model = this.model;
    const prior = model.prior;
    const count = this.included.length;
    const precision = Matrix.zeros(count, count);
    const linear = Vector.zeros(count);
    for (let p = 0; p < precisions.length; p++) {
      const pattern = model.patterns[p];
      const series = pattern.series;
      for (let a = 0; a < series.length; a++) {
        const i = series[a] - model.estimates;
        for (let b = 0; i >= 0 && b < series.length; b++) {
          let moment: f64 = 0;
          let product: f64 = 0;
          for (let first = 0; first < pattern.values.length; first += series.length) {
            const own = this.values.get(pattern.forms[first + a]);
            moment += own * this.values.get(pattern.forms[first + b]);
            product += own * pattern.values[first + b];
          }
          linear.add(i, precisions[p].get(a, b) * (series[b] < model.estimates ? product - moment : product));
          if (series[b] >= model.estimates)
            precision.add(i, series[b] - model.estimates, precisions[p].get(a, b) * moment);
        }
      }
    }
    for (let i = 0; i < count; i++) precision.add(i, i, 1 / (this.included.get(i) ? prior.slabs[i] : prior.spikes[i]));
    const free = this.loadings.part(model.estimates, count);
    if (!new Conditionals(stream).normal(free, precision, linear)) return false;
    for (let i = 0; i < count; i++)
      this.included.set(i, f64(chooses(stream, slabOdds(free.get(i), prior.slabs[i], prior.spikes[i]))));
    return true;
  }

  private drawCovariance(stream: Stream, precisions: Matrix[]): bool {
    const model = this.model;
    const residuals: Matrix[] = [];
    let days: f64 = 0;
    for (let p = 0; p < precisions.length; p++) {
      const pattern = model.patterns[p];
      const own = Matrix.uninitialized(pattern.values.length / pattern.series.length, pattern.series.length);
      for (let day = 0, at = 0; day < own.rows; day++)
        for (let a = 0; a < own.cols; a++, at++)
          own.set(
            day,
            a,
            pattern.values[at] - this.loadings.get(pattern.series[a]) * this.values.get(pattern.forms[at]),
          );
      residuals.push(own);
      days += <f64>own.rows;
    }
    const squares = completedSquares(stream, model, this.covariance, precisions, residuals);
    if (model.prior.linkSlab > 0) return searchLinks(stream, model.prior, squares, days, this.links, this.covariance);
    for (let i = 0; i < squares.rows; i++) squares.add(i, i, model.prior.scales[i]);
    return new Conditionals(stream).inverseWishart(this.covariance, model.prior.degrees + days, squares);
  }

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
    for (let j = 0; j < model.quarters; j++)
      cursor.put(
        reported.get(j) + (model.noisyFinal ? model.unit * sqrt(this.covariance.get(0, 0)) * normal(stream) : 0),
      );
    // Given their sum, a stretch's days are a Gaussian bridge.
    for (let s = model.firstBridged, day = 0; day < model.dailyMeans.length; day += model.days[s++]) {
      const days = normals(stream, model.days[s]);
      demean(days);
      shift(scale(days, 1 / sqrt(this.precision)), this.values.get(2 * s + 1) / <f64>days.length);
      for (let j = 0; j < days.length; j++) cursor.put(model.dailyMeans[day + j] + model.unit * days.get(j));
    }
    assert(cursor.position === draw.length);
  }
}

export function dailyChains(problem: DailyProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  while (chains.next()) chains.run(new DailySampler(problem.model, chains.stream));
  return chains.toBlock();
}
