import { asMatrix, asVector, Dense } from "../../core/boundary";
import { positionsOf, range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { copy, Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { gatherRows } from "../../linalg/elementwise";
import { demean, gather, largestMagnitude, norm, scale } from "../../linalg/vectors";
import { FixedEffectsFit, UnitData } from "./fixed-effects";
import { Family } from "./kinds";

/** Variation within units that is this small beside the level is rounding error. */
const ROUNDING: f64 = 1e-13;

export class PanelModel {
  family: Family;
  /** A row for each regressor, lags included. In a row and in the outcome, each unit's periods follow one another. */
  regressors!: Dense;
  outcome!: Float64Array;
  periods: i32;
  /** How many of the first regressors are period dummies. They are estimated, but not jackknifed. */
  dummies: i32;
}

/** The given units' periods from `first`, from rows in which each unit has `all` periods. */
function cut(rows: Matrix, units: Int32Array, all: i32, first: i32, count: i32): Matrix {
  const part = Matrix.uninitialized(rows.rows, units.length * count);
  for (let j = 0; j < rows.rows; j++) {
    for (let i = 0; i < units.length; i++) copy(count, rows.at(j, units[i] * all + first), part.at(j, i * count));
  }
  return part;
}

/** A binary outcome that never changes has an infinite effect, and says nothing about the slopes. */
function informativeUnits(model: PanelModel, first: i32, count: i32): Int32Array {
  const y = asVector(model.outcome);
  const flags = new Int32Array(y.length / model.periods);
  for (let i = 0; i < flags.length; i++) {
    const own = y.part(i * model.periods + first, count);
    flags[i] = i32(model.family === Family.Gaussian);
    for (let t = 1; t < count; t++) if (own.get(t) !== own.get(0)) flags[i] = 1;
  }
  return positionsOf(flags);
}

/** Takes out each unit's mean and scales x to a mean square of one. Returns the divisor: zero if nothing is left. */
function standardizeWithin(x: Vector, periods: i32, means: Vector): f64 {
  const level = largestMagnitude(x);
  for (let i = 0; i < means.length; i++) means.set(i, demean(x.part(i * periods, periods)));
  if (largestMagnitude(x) <= ROUNDING * level) {
    x.fill(0);
    return 0;
  }
  const unit = norm(x) / sqrt(<f64>x.length);
  scale(x, 1 / unit);
  return unit;
}

/** A run of periods: its informative units, the regressors that it can tell apart, and its fit. */
@final
export class Subpanel {
  readonly units: Int32Array;
  /** The regressors in the fit. */
  readonly columns: Int32Array;
  /** For every regressor, 1 if it is left out or is part of a combination that another repeats. */
  readonly confounded: Int32Array;
  /** For each column, the coefficient that a slope of one stands for. */
  readonly coefficientUnits: Vector;
  readonly outcomeUnit: f64;
  /** What was taken out of each unit: a row for each column, and the Gaussian outcome's. */
  readonly means: Matrix;
  readonly outcomeMeans: Vector;
  readonly fit: FixedEffectsFit;

  constructor(
    model: PanelModel,
    readonly first: i32,
    readonly periods: i32,
  ) {
    const units = informativeUnits(model, first, periods);
    const x = cut(asMatrix(model.regressors), units, model.periods, first, periods);
    const y = cut(Matrix.ofRow(asVector(model.outcome)), units, model.periods, first, periods).row(0);
    const outcomeMeans = Vector.zeros(units.length);
    const outcomeUnit = model.family === Family.Gaussian ? standardizeWithin(y, periods, outcomeMeans) : 1;
    const means = Matrix.uninitialized(x.rows, units.length);
    const coefficientUnits = Vector.uninitialized(x.rows);
    const confounded = new Int32Array(x.rows);
    const kept = new Int32Array(x.rows);
    const basis = new Basis(x.rows, x.cols);
    for (let j = 0; j < x.rows; j++) {
      coefficientUnits.set(j, outcomeUnit / standardizeWithin(x.row(j), periods, means.row(j)));
      if (basis.add(x.row(j))) {
        kept[basis.size - 1] = j;
        continue;
      }
      confounded[j] = 1;
      const partners = basis.partners();
      for (let i = 0; i < partners.length; i++) confounded[kept[partners[i]]] = 1;
    }
    const columns = kept.subarray(0, basis.size);
    const data = new UnitData(
      model.family,
      gatherRows(x, columns),
      y,
      periods,
      Vector.uninitialized(units.length).fill(1),
    );
    this.units = units;
    this.columns = columns;
    this.confounded = confounded;
    this.coefficientUnits = gather(coefficientUnits, columns);
    this.outcomeUnit = outcomeUnit;
    this.means = gatherRows(means, columns);
    this.outcomeMeans = outcomeMeans;
    this.fit = new FixedEffectsFit(data, Vector.zeros(columns.length), Vector.zeros(units.length));
  }

  get allColumns(): Int32Array {
    return range(this.columns.length);
  }

  /** A copy of a fit of this subpanel in which unit i of the whole panel counts counts[i] times. Copies share an effect. */
  reweighted(fit: FixedEffectsFit, counts: Vector): FixedEffectsFit {
    const flags = new Int32Array(this.units.length);
    for (let i = 0; i < flags.length; i++) flags[i] = i32(counts.get(this.units[i]) > 0);
    const chosen = positionsOf(flags);
    const data = fit.data;
    const x = cut(data.x, chosen, this.periods, 0, this.periods);
    const y = cut(Matrix.ofRow(data.y), chosen, this.periods, 0, this.periods).row(0);
    const own = new UnitData(data.family, x, y, this.periods, gather(gather(counts, this.units), chosen));
    return new FixedEffectsFit(own, fit.slopes.clone(), gather(fit.effects, chosen));
  }
}
