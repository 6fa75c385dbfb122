// What follows from the draws of an identified model: marginal likelihoods, variance shares and responses. Draws are rows.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { addLogs } from "../../core/special";
import { Vector } from "../../core/vector";
import { centerRows } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { dot, scale, sum } from "../../linalg/vectors";
import { Conditionals } from "../../mcmc/conditionals";
import { residualsOf } from "./gibbs-errors";
import { ParameterSteps } from "./identified-gibbs";
import { FactorPosterior, IdentifiedDraw, IdentifiedModel } from "./identified-model";

/** The parameters of `target`, with room for the factors of the model's periods. */
function resized(target: IdentifiedDraw, model: IdentifiedModel): IdentifiedDraw {
  const factors = target.state.factors;
  const before = <i32>((factors.data - target.row.data) >> 3);
  const after = target.row.length - before - factors.rows * factors.cols;
  const row = Vector.zeros(before + factors.rows * (model.shape.presample + model.x.cols) + after);
  row.part(0, before).copyFrom(target.row.part(0, before));
  row.part(row.length - after, after).copyFrom(target.row.part(target.row.length - after, after));
  return new IdentifiedDraw(row, model, model.x.cols);
}

/**
 * A row for each target: its log-likelihood, and the log of its posterior density from each of `batches` runs of the draws. That density
 * is the mean chance that a sweep leads to it (Ritter and Tanner 1992), which needs no reduced runs. The targets are draws for `periods` periods.
 */
export function posteriorOrdinates(
  model: IdentifiedModel,
  draws: Dense,
  targets: Dense,
  periods: i32,
  batches: i32,
): Dense {
  const steps = new ParameterSteps(model);
  const found = Matrix.uninitialized(targets.rows, 1 + batches);
  const size = draws.rows / batches;
  const start = mark();
  for (let l = 0; l < targets.rows; l++) {
    const given = new IdentifiedDraw(asMatrix(targets).row(l), model, periods);
    const target = resized(given, model);
    found.row(l).fill(-Infinity).set(0, new FactorPosterior(model, target).logLikelihood());
    const inner = mark();
    for (let d = 0; d < size * batches; d++) {
      const draw = new IdentifiedDraw(asMatrix(draws).row(d), model, model.x.cols);
      const factors = draw.state.factors;
      // Where flips set a factor's sign, the density sums over both signs, and the one like the target's outweighs the other.
      for (let j = 0; j < factors.rows; j++)
        if (model.flips[j] !== 0 && dot(factors.row(j), given.state.factors.row(j).part(0, factors.cols)) < 0)
          scale(factors.row(j), -1);
      const step = new Conditionals(null);
      if (steps.run(step, draw, target))
        found.set(l, 1 + d / size, addLogs(found.get(l, 1 + d / size), step.logDensity - Math.log(size)));
      release(inner);
    }
    release(start);
  }
  return toDense(found);
}

/** For each series: the mean share of each block's component, and then of the errors, in the sum of their variances. */
export function blockVarianceShares(model: IdentifiedModel, draws: Dense, blockOf: Int32Array, blocks: i32): Dense {
  const x = asMatrix(model.x);
  const k = model.shape.factors;
  const size = k * (model.shape.loadingLags + 1);
  const shares = Matrix.zeros(x.rows, blocks + 1);
  const parts = Vector.uninitialized(blocks + 1);
  const start = mark();
  for (let d = 0; d < draws.rows; d++) {
    const state = new IdentifiedDraw(asMatrix(draws).row(d), model, x.cols).state;
    const residuals = centerRows(residualsOf(x, state.loadings, state.regressors()));
    const moments = rowGram(centerRows(state.regressors()));
    for (let i = 0; i < x.rows; i++) {
      parts.fill(0).set(blocks, dot(residuals.row(i), residuals.row(i)));
      for (let a = 0; a < size; a++) {
        if (state.loadings.get(a, i) === 0) continue;
        for (let b = 0; b < size; b++)
          if (blockOf[a % k] === blockOf[b % k])
            parts.add(blockOf[a % k], state.loadings.get(a, i) * moments.get(a, b) * state.loadings.get(b, i));
      }
      const total = sum(parts) * <f64>draws.rows;
      for (let b = 0; b <= blocks; b++) shares.add(i, b, parts.get(b) / total);
    }
    release(start);
  }
  return toDense(shares);
}
