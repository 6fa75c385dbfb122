// A run of consecutive periods of a panel, made ready for fixed-effects.ts: the whole panel, or one of the halves of
// the jackknife in nonlinear-panel.ts. Lags are built on the whole panel first, so a second half loses no period.
// Each subpanel has its own unit effects. It drops the units and the regressors that carry no information in its
// periods, and centers and scales the rest, which changes no estimate but keeps Newton's method well conditioned.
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
  /** A row for each regressor, lags included (k x n T). In a row, as in the outcome, unit i has the T places from i T. */
  regressors!: Dense;
  outcome!: Float64Array;
  /** T */
  periods: i32;
  /** How many of the first regressors are period dummies. They are estimated, but not jackknifed. */
  dummies: i32;
}

/** Copies `count` periods from `first` for each of the given units, out of rows in which every unit has `periods` of them. */
function extract(rows: Matrix, units: Int32Array, periods: i32, first: i32, count: i32): Matrix {
  const part = Matrix.uninitialized(rows.rows, units.length * count);
  for (let j = 0; j < rows.rows; j++) {
    for (let i = 0; i < units.length; i++) copy(count, rows.at(j, units[i] * periods + first), part.at(j, i * count));
  }
  return part;
}

/** A unit whose binary outcome never changes in these periods has an infinite effect, and says nothing about the slopes. */
function informativeUnits(model: PanelModel, first: i32, count: i32): Int32Array {
  const y = asVector(model.outcome);
  const flags = new Int32Array(y.length / model.periods);
  for (let i = 0; i < flags.length; i++) {
    const path = y.part(i * model.periods + first, count);
    flags[i] = i32(model.family === Family.Gaussian);
    for (let t = 1; t < count; t++) if (path.get(t) !== path.get(0)) flags[i] = 1;
  }
  return positionsOf(flags);
}

/**
 * Takes each unit's mean out of x and writes it to `means`, and then scales x to a mean square of one.
 * Returns the divisor, which is zero if x does not vary within units.
 */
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

@final
export class Subpanel {
  /** The positions of the informative units in the panel. */
  readonly units: Int32Array;
  /** The positions of the regressors that are in the fit. */
  readonly columns: Int32Array;
  /** For every regressor: 1 if it is collinear with the effects or with other regressors, whether or not it is in the fit. */
  readonly confounded: Int32Array;
  /** For each regressor in the fit, the factor that turns its slope into a coefficient in the data's units. */
  readonly coefficientUnits: Vector;
  /** What a Gaussian outcome has been divided by. It is 1 for a binary outcome. */
  readonly outcomeUnit: f64;
  /** The means that were taken out, with a row for each regressor in the fit and a column for each unit. */
  readonly means: Matrix;
  /** The same for a Gaussian outcome. They are zero for a binary outcome. */
  readonly outcomeMeans: Vector;
  /** It starts at zero, and holds the estimates once it has been maximized. */
  readonly fit: FixedEffectsFit;

  constructor(
    model: PanelModel,
    readonly first: i32,
    readonly periods: i32,
  ) {
    const units = informativeUnits(model, first, periods);
    const x = extract(asMatrix(model.regressors), units, model.periods, first, periods);
    const y = extract(Matrix.ofRow(asVector(model.outcome)), units, model.periods, first, periods).row(0);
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
      // This regressor is left out. The regressors that it is a combination of take up its effect, so they are confounded too.
      confounded[j] = 1;
      const partners = basis.partners();
      for (let i = 0; i < partners.length; i++) confounded[kept[partners[i]]] = 1;
    }
    const columns = kept.subarray(0, basis.size);
    const counts = Vector.uninitialized(units.length).fill(1);
    const data = new UnitData(model.family, gatherRows(x, columns), y, periods, counts);
    this.units = units;
    this.columns = columns;
    this.confounded = confounded;
    this.coefficientUnits = gather(coefficientUnits, columns);
    this.outcomeUnit = outcomeUnit;
    this.means = gatherRows(means, columns);
    this.outcomeMeans = outcomeMeans;
    this.fit = new FixedEffectsFit(data, Vector.zeros(columns.length), Vector.zeros(units.length));
  }

  /** Every slope of the fit, for a maximization that holds none fixed. */
  get allColumns(): Int32Array {
    return range(this.columns.length);
  }

  /**
   * The start of a bootstrap draw's fit: a copy of `fit` in which unit i of the panel counts counts[i] times.
   * The repeats of a unit would all get the same effect, so they share one.
   */
  reweighted(fit: FixedEffectsFit, counts: Vector): FixedEffectsFit {
    const flags = new Int32Array(this.units.length);
    for (let i = 0; i < flags.length; i++) flags[i] = i32(counts.get(this.units[i]) > 0);
    const present = positionsOf(flags);
    const data = fit.data;
    const x = extract(data.x, present, this.periods, 0, this.periods);
    const y = extract(Matrix.ofRow(data.y), present, this.periods, 0, this.periods).row(0);
    const drawn = new UnitData(data.family, x, y, this.periods, gather(gather(counts, this.units), present));
    return new FixedEffectsFit(drawn, fit.slopes.clone(), gather(fit.effects, present));
  }
}
