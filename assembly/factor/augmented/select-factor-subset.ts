// The choice of a subset of estimated factors as predictors, by Djogbenou (2021), as in Djogbenou (2016, chapter 3).
//
// For a subset m of r(m) factors, the outcome y is regressed over n periods on Z(m), which holds q fixed regressors and those
// factors. The subset with the lowest score is chosen. This file has the scores that need no draws, and subset-draws.ts the others.
// With the residuals u, their sum of squares SSR, the leverages h, and a panel of N series over T periods, the scores are
//   leaving one out    (1 / n) sum over t of (u(t) / (1 - h(t)))^2,
//   modified BIC       (T / 2) log(SSR / (n - r(m))) + r(m) log(T) (1 + T / N),    of Groen and Kapetanios (2013),
//   BIC                (T log(SSR / n) + r(m) log T) / 2.
// The thesis writes the first two with no fixed regressors. We keep them in every regression, and the penalties count only factors.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { stack } from "../../linalg/elementwise";
import { orthonormalize } from "../../linalg/orthogonalize";
import { addScaled, dot, multiply } from "../../linalg/vectors";
import { Components } from "../components/drawn-components";
import { PanelData, scaledPanel } from "../components/scaled-panel";
import { SubsetRule } from "./kinds";
import { SubsetWalk, subsetCount } from "./subset-walk";

/** A period with a leverage this high is fitted exactly by a dummy, and cannot be predicted from the others. */
const FULL_LEVERAGE: f64 = 1 - 1e-10;

export class SubsetProblem {
  /** The panels, and the number of candidate factors that each gives. */
  panels!: PanelData[];
  factors!: Int32Array;
  /** The outcome and the fixed regressors over the n periods of the regression. */
  y!: Float64Array;
  fixed!: Dense;
  /** The period of the panels in which the regressors start. */
  first: i32;
  /** Whether only the first 0, 1, 2, ... candidates are tried. */
  nested: bool;
  rule: SubsetRule;
  /** N. The thesis does not say which of several panels is meant, and we take the smallest. */
  series: i32;
  /** kappa */
  trainingSize: i32;
  /** The number of draws in all, and how many of them are summed in one row of a block. */
  draws: i32;
  batch: i32;
}

/** A panel's factors over the n periods of the regression. */
export function inSample(problem: SubsetProblem, components: Components): Matrix {
  return components.factors.block(0, problem.first, components.factors.rows, problem.y.length);
}

/**
 * The variables of the search. The fixed regressors are made orthonormal and the outcome is replaced by its residual on them.
 * That changes no score, and keeps large means from costing digits in the cross products.
 */
@final
export class SubsetVariables {
  /** The fixed regressors, the candidate factors and then the outcome    ((q + r + 1) x n) */
  readonly rows: Matrix;
  /** q and r */
  readonly fixed: i32;
  readonly candidates: i32;

  constructor(
    readonly problem: SubsetProblem,
    readonly panels: Components[],
  ) {
    const basis = Basis.spanning(asMatrix(problem.fixed));
    let rows = basis.rows;
    for (let p = 0; p < panels.length; p++) rows = stack(rows, inSample(problem, panels[p]));
    this.rows = stack(rows, basis.residualsOf(Matrix.ofRow(asVector(problem.y))));
    this.fixed = basis.size;
    this.candidates = rows.rows - basis.size;
  }

  static of(problem: SubsetProblem): SubsetVariables {
    const panels: Components[] = [];
    for (let p = 0; p < problem.panels.length; p++)
      panels.push(Components.ofSample(scaledPanel(problem.panels[p]), problem.factors[p]));
    return new SubsetVariables(problem, panels);
  }

  get outcome(): Vector {
    return this.rows.row(this.rows.rows - 1);
  }

  get subsets(): i32 {
    return subsetCount(this.candidates, this.problem.nested);
  }
}

/** Fits every subset on all periods, by Gram-Schmidt. */
class FullSampleWalk extends SubsetWalk {
  readonly scores: Vector;
  /** Row i is the member i, made orthonormal to those before it. */
  private readonly basis: Matrix;
  /** Row i holds u, or h, of the regression on the first i members. */
  private readonly residuals: Matrix;
  private readonly leverages: Matrix;

  constructor(private readonly variables: SubsetVariables) {
    super(variables.fixed, variables.candidates, variables.problem.nested);
    const rows = variables.rows;
    this.scores = Vector.uninitialized(variables.subsets);
    this.basis = Matrix.uninitialized(rows.rows, rows.cols);
    this.leverages = Matrix.zeros(rows.rows, rows.cols);
    this.residuals = Matrix.uninitialized(rows.rows, rows.cols);
    this.residuals.row(0).copyFrom(variables.outcome);
  }

  protected admit(): bool {
    const i = this.size;
    const start = mark();
    const direction = this.basis.row(i).copyFrom(this.variables.rows.row(this.members[i]));
    const independent = orthonormalize(direction, this.basis.rowRange(0, i));
    // With the new direction d, u <- u - (d'u) d and h(t) <- h(t) + d(t)^2.
    const before = this.residuals.row(i);
    addScaled(this.residuals.row(i + 1).copyFrom(before), -dot(direction, before), direction);
    addScaled(this.leverages.row(i + 1).copyFrom(this.leverages.row(i)), 1, multiply(direction, direction));
    release(start);
    return independent;
  }

  protected visit(index: i32): void {
    const variables = this.variables;
    const u = this.residuals.row(this.size);
    const score =
      variables.problem.rule === SubsetRule.LeaveOneOut
        ? leaveOneOutError(u, this.leverages.row(this.size))
        : informationCriterion(variables.problem, dot(u, u), this.size - variables.fixed);
    this.scores.set(index, score);
  }
}

function leaveOneOutError(u: Vector, h: Vector): f64 {
  let total: f64 = 0;
  for (let t = 0; t < u.length; t++)
    total += h.get(t) < FULL_LEVERAGE ? (u.get(t) * u.get(t)) / ((1 - h.get(t)) * (1 - h.get(t))) : NaN;
  return total / <f64>u.length;
}

function informationCriterion(problem: SubsetProblem, sumOfSquares: f64, factors: f64): f64 {
  const n = <f64>problem.y.length;
  const periods = <f64>problem.panels[0].series.cols;
  const penalty = factors * Math.log(periods);
  if (problem.rule === SubsetRule.Bic) return (periods * Math.log(sumOfSquares / n) + penalty) / 2;
  return (periods / 2) * Math.log(sumOfSquares / (n - factors)) + penalty * (1 + periods / <f64>problem.series);
}

/** Each subset's score by a rule that needs no draws. Leaving one out gives NaN where some period cannot be left out. */
export function subsetScores(problem: SubsetProblem): Float64Array {
  const walk = new FullSampleWalk(SubsetVariables.of(problem));
  walk.walk();
  return toArray(walk.scores);
}
