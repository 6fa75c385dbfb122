// Smoothed factors, and the mean and standard error of chosen cells, with the parameters taken as known.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Status } from "../../core/status";
import { copy, Vector } from "../../core/vector";
import { bilinearForm } from "../../linalg/matrix-vector";
import { addScaled } from "../../linalg/vectors";
import { FilterPass } from "../../statespace/filter";
import { Path, PathRecord } from "../../statespace/path";
import { Smoother } from "../../statespace/smoother";
import { Bridge } from "./bridge";
import { FittedModel, FittedRecord } from "./fitted-model";
import { Patterns } from "./patterns";
import { fillIn } from "./projection";
import { addAggregate, toStateForm } from "./state-form";
import { holdsForLinks, StateLayout } from "./state-layout";

/** A missing cell. A monthly one depends on the factors of its own month and of its series' nearest observations. */
class Gap {
  before: i32 = -1;
  after: i32 = -1;

  constructor(
    readonly position: i32,
    readonly month: i32,
    readonly series: i32,
  ) {}

  /** The month whose state holds all that the cell depends on. */
  get lastMonth(): i32 {
    return max(this.month, this.after);
  }

  findNeighbors(y: Matrix): void {
    for (let t = this.month; t >= 0 && this.before < 0; t--) if (!isNaN(y.get(t, this.series))) this.before = t;
    for (let t = this.month; t < y.rows && this.after < 0; t++) if (!isNaN(y.get(t, this.series))) this.after = t;
  }

  variance(model: FittedModel, layout: StateLayout, covariance: Matrix): f64 {
    const structure = model.structure;
    const parameters = model.parameters;
    const z = Vector.zeros(covariance.rows);
    if (structure.isQuarterly[this.series]) {
      addAggregate(z, structure, parameters, structure.quarterly.indexOf(this.series));
      return bilinearForm(z, covariance, z);
    }
    const bridge = new Bridge(parameters.persistence.get(this.series), this.month, this.before, this.after);
    const loadings = parameters.loadings.row(this.series);
    this.addFactors(z, layout, this.month, 1, loadings);
    this.addFactors(z, layout, this.before, -bridge.weightBefore, loadings);
    this.addFactors(z, layout, this.after, -bridge.weightAfter, loadings);
    return bilinearForm(z, covariance, z) + bridge.spread * parameters.variances.get(this.series);
  }

  private addFactors(z: Vector, layout: StateLayout, month: i32, weight: f64, loadings: Vector): void {
    if (month < 0) return;
    addScaled(z.part(layout.offset(this.lastMonth, this.lastMonth - month), loadings.length), weight, loadings);
  }
}

/** The missing ones among the cells, listed under their last months. Extends `holdUntil` to serve them. */
function findGaps(model: FittedModel, y: Matrix, cells: Int32Array, holdUntil: Int32Array): StaticArray<Gap[]> {
  const byMonth = new StaticArray<Gap[]>(y.rows);
  for (let t = 0; t < y.rows; t++) byMonth[t] = [];
  for (let k = 0; k < cells.length; k++) {
    const gap = new Gap(k, cells[k] / y.cols, cells[k] % y.cols);
    if (!isNaN(y.get(gap.month, gap.series))) continue;
    if (model.structure.autoregressive && !model.structure.isQuarterly[gap.series]) gap.findNeighbors(y);
    if (gap.before >= 0) holdUntil[gap.before] = max(holdUntil[gap.before], gap.lastMonth);
    holdUntil[gap.month] = max(holdUntil[gap.month], gap.lastMonth);
    byMonth[gap.lastMonth].push(gap);
  }
  return byMonth;
}

class PredictionRecord {
  status: Status;
  logLikelihood: f64;
  factors!: PathRecord;
  /** For each cell asked for, in its series' own units. */
  estimates!: Float64Array;
  standardErrors!: Float64Array;
}

/** `cells` are positions in the data, counted row by row. */
export function predictFactorModel(record: FittedRecord, data: Dense, cells: Int32Array): PredictionRecord {
  const model = new FittedModel(record);
  const structure = model.structure;
  const y = model.scaling.standardize(asMatrix(data));
  const patterns = new Patterns(structure, y);
  const holdUntil = holdsForLinks(patterns);
  const gaps = findGaps(model, y, cells, holdUntil);
  const layout = new StateLayout(structure, holdUntil);
  const form = toStateForm(patterns, layout, model.parameters);
  const factors = new Path(structure.factors, y.rows);
  const estimates = Vector.zeros(cells.length);
  const errors = Vector.zeros(cells.length);
  let logLikelihood = NaN;
  if (form) {
    const pass = new FilterPass(form.model);
    const smoother = new Smoother(pass, true);
    const states = Matrix.uninitialized(y.rows, structure.coreStates);
    for (let t = y.rows - 1; t >= 0; t--) {
      smoother.retreat(t);
      copy(states.cols, smoother.mean.data, states.at(t));
      for (let j = 0; j < structure.factors; j++)
        factors.set(t, j, smoother.mean.get(j), smoother.covariance.get(j, j));
      for (let k = 0; k < gaps[t].length; k++) {
        const start = mark();
        const gap = gaps[t][k];
        const variance = gap.variance(model, layout, smoother.covariance);
        errors.set(gap.position, model.scaling.deviations.get(gap.series) * sqrt(max(variance, 0)));
        release(start);
      }
    }
    const filled = fillIn(structure, model.parameters, y, states).flat();
    for (let k = 0; k < cells.length; k++) {
      const given = data.values[cells[k]];
      estimates.set(k, isNaN(given) ? model.scaling.restore(cells[k] % y.cols, filled.get(cells[k])) : given);
    }
    logLikelihood = pass.means.logLikelihood + form.remainder;
  }
  let status = form ? Status.Ok : Status.NotStationary;
  if (form && !isFinite(logLikelihood)) status = Status.Overflow;
  return {
    status,
    logLikelihood,
    factors: factors.toRecord(),
    estimates: toArray(estimates),
    standardErrors: toArray(errors),
  };
}
