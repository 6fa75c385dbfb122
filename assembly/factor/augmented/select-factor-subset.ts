// Scores of each subset of estimated factors as predictors (Djogbenou 2021).
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { addMatrix, gatherColumnsInto, stack } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { apply } from "../../linalg/matrix-vector";
import { orthonormalize } from "../../linalg/orthogonalize";
import { addScaled, demean, dot, gather, multiply, scale } from "../../linalg/vectors";
import { drawPositions, shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { Weights } from "../../resampling/kinds";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { Components, PanelBootstrap } from "../components/drawn-components";
import { PanelData, scaledPanel } from "../components/pca";
import { MomentWalk, SubsetWalk, subsetCount } from "./subset-walk";

export class SubsetProblem {
  panels!: PanelData[];
  factors!: Int32Array;
  /** Over the periods of the regression, whose first is `first` in the panels. */
  y!: Float64Array;
  fixed!: Dense;
  first: i32;
  nested: bool;
  /** kappa */
  trainingSize: i32;
  bootstrap: bool;
  /** All the draws, and how many are summed in one row of a block. */
  draws: i32;
  batch: i32;
}

/** The fixed regressors, the factors and the outcome. The first are made orthonormal and taken out of the last, which changes no score. */
@final
class Variables {
  readonly rows: Matrix;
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

  static of(problem: SubsetProblem): Variables {
    const panels: Components[] = [];
    for (let p = 0; p < problem.panels.length; p++)
      panels.push(Components.ofSample(scaledPanel(problem.panels[p]), problem.factors[p]));
    return new Variables(problem, panels);
  }

  get outcome(): Vector {
    return this.rows.row(this.rows.rows - 1);
  }

  get subsets(): i32 {
    return subsetCount(this.candidates, this.problem.nested);
  }
}

function inSample(problem: SubsetProblem, components: Components): Matrix {
  return components.factors.block(0, problem.first, components.factors.rows, problem.y.length);
}

/** Row i of the three matrices belongs to the first i members. */
class LeaveOneOut extends SubsetWalk {
  readonly scores: Matrix;
  private readonly basis: Matrix;
  private readonly residuals: Matrix;
  private readonly leverages: Matrix;

  constructor(private readonly variables: Variables) {
    super(variables.fixed, variables.candidates, variables.problem.nested);
    const rows = variables.rows;
    this.scores = Matrix.uninitialized(2, variables.subsets);
    this.basis = Matrix.uninitialized(rows.rows, rows.cols);
    this.leverages = Matrix.zeros(rows.rows, rows.cols);
    this.residuals = Matrix.uninitialized(rows.rows, rows.cols);
    this.residuals.row(0).copyFrom(variables.outcome);
  }

  protected admit(): bool {
    const i = this.size;
    const start = mark();
    const q = this.basis.row(i).copyFrom(this.variables.rows.row(this.members[i]));
    const independent = orthonormalize(q, this.basis.rowRange(0, i));
    addScaled(this.residuals.row(i + 1).copyFrom(this.residuals.row(i)), -dot(q, this.residuals.row(i)), q);
    addScaled(this.leverages.row(i + 1).copyFrom(this.leverages.row(i)), 1, multiply(q, q));
    release(start);
    return independent;
  }

  protected visit(index: i32): void {
    const u = this.residuals.row(this.size);
    const h = this.leverages.row(this.size);
    let total: f64 = 0;
    for (let t = 0; t < u.length; t++)
      total += h.get(t) < 1 - 1e-10 ? (u.get(t) * u.get(t)) / ((1 - h.get(t)) * (1 - h.get(t))) : NaN;
    this.scores.set(0, index, dot(u, u));
    this.scores.set(1, index, total / <f64>u.length);
  }
}

/** Each subset's sum of squared residuals; and its mean squared error with each row left out, which is NaN if a row cannot be. */
export function subsetFits(problem: SubsetProblem): Dense {
  const walk = new LeaveOneOut(Variables.of(problem));
  walk.walk();
  return toDense(walk.scores);
}

/** Fits on rows with the moments `training`, and scores on those with `validation`. */
class SplitWalk extends MomentWalk {
  constructor(
    variables: Variables,
    private readonly training: Matrix,
    private readonly validation: Matrix,
    private readonly scores: Vector,
    private readonly coefficients: Matrix | null = null,
  ) {
    super(training, variables.fixed, variables.candidates, variables.problem.nested);
  }

  protected visit(index: i32): void {
    const found = this.solve(this.pick(this.training.row(this.training.rows - 1)));
    this.scores.set(index, this.squaredError(found, this.validation));
    const coefficients = this.coefficients;
    if (coefficients !== null) coefficients.row(index).part(0, found.length).copyFrom(found);
  }
}

/** Fits each subset's own bootstrap outcome on the draw's factors, and scores on the sample's outcome. */
class DrawWalk extends MomentWalk {
  constructor(
    variables: Variables,
    private readonly drawn: Matrix,
    private readonly withSample: Matrix,
    private readonly withErrors: Vector,
    private readonly coefficients: Matrix,
    private readonly scores: Vector,
  ) {
    super(drawn, variables.fixed, variables.candidates, variables.problem.nested);
  }

  protected visit(index: i32): void {
    const right = this.pick(this.withErrors);
    for (let i = 0; i < this.size; i++) {
      let total = right.get(i);
      for (let j = 0; j < this.size; j++)
        total += this.withSample.get(this.members[i], this.members[j]) * this.coefficients.get(index, j);
      right.set(i, total);
    }
    this.scores.set(index, this.squaredError(this.solve(right), this.drawn));
  }
}

class SplitDraws extends Replication {
  private readonly whole: Matrix;

  constructor(private readonly variables: Variables) {
    super(variables.subsets);
    this.whole = rowGram(variables.rows);
  }

  draw(stream: Stream, scores: Vector): bool {
    const rows = this.variables.rows;
    const kappa = this.variables.problem.trainingSize;
    const training = rowGram(
      gatherColumnsInto(Matrix.uninitialized(rows.rows, kappa), rows, shuffled(stream, rows.cols).subarray(0, kappa)),
    );
    if (!new SplitWalk(this.variables, training, addMatrix(this.whole.clone(), -1, training), scores).walk())
      return false;
    scale(scores, 1 / <f64>(rows.cols - kappa));
    return true;
  }
}

class BootstrapDraws extends Replication {
  private readonly panels: PanelBootstrap[] = [];
  private readonly coefficients: Matrix;
  private readonly errors: Vector;

  constructor(private readonly variables: Variables) {
    super(variables.subsets);
    const rows = variables.rows;
    const k = rows.rows - 1;
    const whole = rowGram(rows);
    const coefficients = Matrix.uninitialized(variables.subsets, k);
    new SplitWalk(variables, whole, whole, Vector.uninitialized(variables.subsets), coefficients).walk();
    const errors = variables.outcome.clone();
    Basis.spanning(rows.rowRange(0, k)).removeFrom(errors);
    demean(errors);
    const n = <f64>rows.cols;
    this.coefficients = coefficients;
    this.errors = scale(errors, sqrt(n / <f64>variables.problem.trainingSize / (1 - <f64>k / n)));
    for (let p = 0; p < variables.panels.length; p++)
      this.panels.push(new PanelBootstrap(variables.panels[p], Weights.Normal));
  }

  draw(stream: Stream, scores: Vector): bool {
    const variables = this.variables;
    const rows = variables.rows.clone();
    for (let p = 0, at = variables.fixed; p < this.panels.length; at += variables.problem.factors[p++]) {
      const start = mark();
      const drawn = this.panels[p].draw(stream);
      if (drawn === null) return false;
      rows.rowRange(at, drawn.factors.rows).copyFrom(inSample(variables.problem, drawn));
      release(start);
    }
    const withErrors = apply(rows, gather(this.errors, drawPositions(stream, rows.cols)));
    if (
      !new DrawWalk(
        variables,
        rowGram(rows),
        rowProducts(rows, variables.rows),
        withErrors,
        this.coefficients,
        scores,
      ).walk()
    )
      return false;
    scale(scores, 1 / <f64>rows.cols);
    return true;
  }
}

/** The span counts batches of draws. Each row is one batch's sum, so that memory does not grow with the draws. */
export function subsetScoreDraws(problem: SubsetProblem, span: Span): Block {
  const variables = Variables.of(problem);
  const replication: Replication = problem.bootstrap
    ? <Replication>new BootstrapDraws(variables)
    : <Replication>new SplitDraws(variables);
  const sums = Matrix.zeros(span.count, replication.width);
  let failed = 0;
  const start = mark();
  for (
    let draw = span.first * problem.batch;
    draw < min((span.first + span.count) * problem.batch, problem.draws);
    draw++
  ) {
    const one = replicate(replication, { seed: span.seed, first: draw, count: 1 });
    if (one.exhausted) return one;
    failed += one.failed;
    addScaled(sums.row(draw / problem.batch - span.first), 1, asVector(one.values.values));
    release(start);
  }
  return { values: toDense(sums), failed, exhausted: false };
}
