// The two consistent scores of Djogbenou (2016) for a subset m of factors. The symbols are those of select-factor-subset.ts.
//
// Leave-d-out cross-validation (section 3.3.1) fits on kappa periods drawn at random, and takes the mean squared error in the other
// d = n - kappa. The factors are not estimated again.
//
// The bootstrap rule (section 3.3.2, Algorithm 3.3) draws y*(m) = Z(m)'delta(m) + eps*, and takes factors from a bootstrap panel
// to form Z*(m). It regresses y*(m) on Z*(m) to get delta*(m), which is equation (3.4), and scores on the sample's outcome:
//   |y - Z*(m)'delta*(m)|^2 / n.
//
// All subsets share each split or draw, and are fitted from its cross products alone.
import { mark, release } from "../../core/arena";
import { asVector, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { addMatrix, gatherColumnsInto } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { apply } from "../../linalg/matrix-vector";
import { addScaled, demean, gather, scale } from "../../linalg/vectors";
import { drawPositions, shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { Weights } from "../../resampling/kinds";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { PanelBootstrap } from "../components/drawn-components";
import { SubsetRule } from "./kinds";
import { inSample, SubsetProblem, SubsetVariables } from "./select-factor-subset";
import { MomentWalk } from "./subset-walk";

/** Fits each subset on the cross products `training`, and scores it on the cross products `validation`. */
class SplitWalk extends MomentWalk {
  /** If `coefficients` is given, its row for each subset receives delta(m). */
  constructor(
    variables: SubsetVariables,
    private readonly training: Matrix,
    private readonly validation: Matrix,
    private readonly scores: Vector,
    private readonly coefficients: Matrix | null = null,
  ) {
    super(training, variables.fixed, variables.candidates, variables.problem.nested);
  }

  protected visit(index: i32): void {
    // Z(m) Z(m)' delta = Z(m) y, where the outcome's cross products are the last row.
    const delta = this.solve(this.pick(this.training.row(this.training.rows - 1)));
    this.scores.set(index, this.squaredError(delta, this.validation));
    const coefficients = this.coefficients;
    if (coefficients !== null) coefficients.row(index).part(0, delta.length).copyFrom(delta);
  }
}

class SplitDraws extends Replication {
  /** The cross products over all n periods. */
  private readonly whole: Matrix;

  constructor(private readonly variables: SubsetVariables) {
    super(variables.subsets);
    this.whole = rowGram(variables.rows);
  }

  draw(stream: Stream, scores: Vector): bool {
    const rows = this.variables.rows;
    const kappa = this.variables.problem.trainingSize;
    const periods = shuffled(stream, rows.cols).subarray(0, kappa);
    const training = rowGram(gatherColumnsInto(Matrix.uninitialized(rows.rows, kappa), rows, periods));
    const validation = addMatrix(this.whole.clone(), -1, training);
    if (!new SplitWalk(this.variables, training, validation, scores).walk()) return false;
    scale(scores, 1 / <f64>(rows.cols - kappa));
    return true;
  }
}

/** Fits each subset's own bootstrap outcome on the draw's factors, and scores it on the sample's outcome. */
class BootstrapWalk extends MomentWalk {
  constructor(
    variables: SubsetVariables,
    /** The cross products of (Z*, y) with themselves, with (Z, y), and with eps*. */
    private readonly drawn: Matrix,
    private readonly withSample: Matrix,
    private readonly withErrors: Vector,
    /** The sample's delta(m), in a row for each subset. */
    private readonly coefficients: Matrix,
    private readonly scores: Vector,
  ) {
    super(drawn, variables.fixed, variables.candidates, variables.problem.nested);
  }

  protected visit(index: i32): void {
    // Z*(m) y*(m) = Z*(m) eps* + Z*(m) Z(m)' delta(m)
    const withOutcome = this.pick(this.withErrors);
    for (let i = 0; i < this.size; i++) {
      let total = withOutcome.get(i);
      for (let j = 0; j < this.size; j++)
        total += this.withSample.get(this.members[i], this.members[j]) * this.coefficients.get(index, j);
      withOutcome.set(i, total);
    }
    this.scores.set(index, this.squaredError(this.solve(withOutcome), this.drawn));
  }
}

class BootstrapDraws extends Replication {
  private readonly panels: PanelBootstrap[] = [];
  private readonly coefficients: Matrix;
  /** The inflated residuals from which eps* is drawn. */
  private readonly errors: Vector;

  constructor(private readonly variables: SubsetVariables) {
    super(variables.subsets);
    const rows = variables.rows;
    const k = rows.rows - 1;
    const whole = rowGram(rows);
    const coefficients = Matrix.uninitialized(variables.subsets, k);
    new SplitWalk(variables, whole, whole, Vector.uninitialized(variables.subsets), coefficients).walk();
    // The centered residuals of the model with all k = q + r regressors are multiplied by sqrt(n / kappa) / sqrt(1 - k / n).
    // That makes delta* as noisy as a fit on kappa periods, without which the rule keeps too many factors.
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
    // (Z*, y) is the sample with each panel's factors replaced. They are not rotated, since their signs change no score.
    const rows = variables.rows.clone();
    for (let p = 0, at = variables.fixed; p < this.panels.length; at += variables.problem.factors[p++]) {
      const start = mark();
      const drawn = this.panels[p].draw(stream);
      if (drawn === null) return false;
      rows.rowRange(at, drawn.factors.rows).copyFrom(inSample(variables.problem, drawn));
      release(start);
    }
    const withErrors = apply(rows, gather(this.errors, drawPositions(stream, rows.cols)));
    const withSample = rowProducts(rows, variables.rows);
    if (!new BootstrapWalk(variables, rowGram(rows), withSample, withErrors, this.coefficients, scores).walk())
      return false;
    scale(scores, 1 / <f64>rows.cols);
    return true;
  }
}

/** The span counts batches of draws. A row of the result sums one batch's scores, so that memory does not grow with the draws. */
export function subsetScoreDraws(problem: SubsetProblem, span: Span): Block {
  const variables = SubsetVariables.of(problem);
  const replication: Replication =
    problem.rule === SubsetRule.Bootstrap
      ? <Replication>new BootstrapDraws(variables)
      : <Replication>new SplitDraws(variables);
  const sums = Matrix.zeros(span.count, replication.width);
  const end = min((span.first + span.count) * problem.batch, problem.draws);
  let failed = 0;
  const start = mark();
  for (let draw = span.first * problem.batch; draw < end; draw++) {
    const scores = replicate(replication, { seed: span.seed, first: draw, count: 1 });
    if (scores.exhausted) return scores;
    failed += scores.failed;
    addScaled(sums.row(draw / problem.batch - span.first), 1, asVector(scores.values.values));
    release(start);
  }
  return { values: toDense(sums), failed, exhausted: false };
}
