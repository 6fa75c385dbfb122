// A run of each unit's rows, made ready for fixed-effects.ts: the whole panel, or one of the halves of the
// jackknife in nonlinear-panel.ts. Lags are built on the whole panel first, so a second half loses no period.
// Each subpanel has its own unit effects. It drops the units and the regressors that carry no information in its
// periods, and centers and scales the rest, which changes no estimate but keeps Newton's method well conditioned.
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { positionsOf, range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { copy, Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { gatherRows } from "../../linalg/elementwise";
import { demean, gather, largestMagnitude, multiply, norm, scale } from "../../linalg/vectors";
import { FixedEffectsFit, UnitData } from "./fixed-effects";
import { Family, PanelPart } from "./kinds";

/** Variation within units that is this small beside the level is rounding error. */
const ROUNDING: f64 = 1e-13;

export class PanelModel {
  family: Family;
  /** A row for each regressor, lags included    (k x N) */
  regressors!: Dense;
  outcome!: Float64Array;
  /** In a regressor, as in the outcome, unit i has the T_i places from starts[i] up to starts[i + 1]. */
  starts!: Int32Array;
  /** Whether all units have the same periods. */
  balanced: bool;
  /** How many of the first regressors are period dummies. They are estimated, but not jackknifed. */
  dummies: i32;
}

/** The places of some units, one after another: unit i has those from starts[i], and had those from firsts[i]. */
@final
class Selection {
  readonly firsts: Int32Array;
  readonly starts: Int32Array;

  /** Unit u has the places from allFirsts[u] up to allEnds[u]. */
  constructor(units: Int32Array, allFirsts: Int32Array, allEnds: Int32Array) {
    const firsts = new Int32Array(units.length);
    const starts = new Int32Array(units.length + 1);
    for (let i = 0; i < units.length; i++) {
      firsts[i] = allFirsts[units[i]];
      starts[i + 1] = starts[i] + allEnds[units[i]] - firsts[i];
    }
    this.firsts = firsts;
    this.starts = starts;
  }

  extract(rows: Matrix): Matrix {
    const firsts = this.firsts;
    const starts = this.starts;
    const part = Matrix.uninitialized(rows.rows, starts[firsts.length]);
    for (let j = 0; j < rows.rows; j++) {
      for (let i = 0; i < firsts.length; i++)
        copy(starts[i + 1] - starts[i], rows.at(j, firsts[i]), part.at(j, starts[i]));
    }
    return part;
  }
}

/** A unit whose binary outcome never changes in its places has an infinite effect, and says nothing about the slopes. */
function informativeUnits(model: PanelModel, firsts: Int32Array, ends: Int32Array): Int32Array {
  const y = model.outcome;
  const flags = new Int32Array(firsts.length);
  for (let i = 0; i < flags.length; i++) {
    flags[i] = i32(model.family === Family.Gaussian);
    for (let at = firsts[i] + 1; at < ends[i]; at++) if (y[at] !== y[firsts[i]]) flags[i] = 1;
  }
  return positionsOf(flags);
}

/**
 * Takes each unit's mean out of x and writes it to `means`, and then scales x to a mean square of one.
 * Returns the divisor, which is zero if x does not vary within units.
 */
function standardizeWithin(x: Vector, starts: Int32Array, means: Vector): f64 {
  const level = largestMagnitude(x);
  for (let i = 0; i < means.length; i++) means.set(i, demean(x.part(starts[i], starts[i + 1] - starts[i])));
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
  /** For every unit of the panel, in proportion to the information that it stands for here: I_ih in nonlinear-panel.ts. */
  readonly information: Vector;
  /** It starts at zero, and holds the estimates once it has been maximized. */
  readonly fit: FixedEffectsFit;

  constructor(
    model: PanelModel,
    readonly part: PanelPart,
  ) {
    const firsts = new Int32Array(model.starts.length - 1);
    const ends = new Int32Array(firsts.length);
    const information = Vector.uninitialized(firsts.length);
    const weights = Vector.uninitialized(firsts.length);
    for (let i = 0; i < firsts.length; i++) {
      const length = model.starts[i + 1] - model.starts[i];
      const cut = model.starts[i] + ((length + i32(part >= PanelPart.BeforeLateCut)) >> 1);
      firsts[i] = part === PanelPart.AfterEarlyCut || part === PanelPart.AfterLateCut ? cut : model.starts[i];
      ends[i] = part === PanelPart.BeforeEarlyCut || part === PanelPart.BeforeLateCut ? cut : model.starts[i + 1];
      // In a balanced panel, the factors that all units share are left out.
      const own = <f64>(ends[i] - firsts[i]);
      information.set(i, model.balanced ? own : (own * <f64>(length - 1)) / <f64>length);
      weights.set(i, model.balanced ? 1 : information.get(i) / (own - 1));
    }
    const units = informativeUnits(model, firsts, ends);
    const selection = new Selection(units, firsts, ends);
    const starts = selection.starts;
    const x = selection.extract(asMatrix(model.regressors));
    const y = selection.extract(Matrix.ofRow(asVector(model.outcome))).row(0);
    const outcomeMeans = Vector.zeros(units.length);
    const outcomeUnit = model.family === Family.Gaussian ? standardizeWithin(y, starts, outcomeMeans) : 1;
    const means = Matrix.uninitialized(x.rows, units.length);
    const coefficientUnits = Vector.uninitialized(x.rows);
    const confounded = new Int32Array(x.rows);
    const kept = new Int32Array(x.rows);
    const basis = new Basis(x.rows, x.cols);
    for (let j = 0; j < x.rows; j++) {
      coefficientUnits.set(j, outcomeUnit / standardizeWithin(x.row(j), starts, means.row(j)));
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
    let sparseDummies = 0;
    while (!model.balanced && sparseDummies < columns.length && columns[sparseDummies] < model.dummies) sparseDummies++;
    const data = new UnitData(model.family, gatherRows(x, columns), y, starts, gather(weights, units), sparseDummies);
    this.information = information;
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
    const selection = new Selection(present, data.starts, data.starts.subarray(1));
    const x = selection.extract(data.x);
    const y = selection.extract(Matrix.ofRow(data.y)).row(0);
    const weights = gather(multiply(gather(counts, this.units), data.counts), present);
    const drawn = new UnitData(data.family, x, y, selection.starts, weights, data.sparseDummies);
    return new FixedEffectsFit(drawn, fit.slopes.clone(), gather(fit.effects, present));
  }
}
