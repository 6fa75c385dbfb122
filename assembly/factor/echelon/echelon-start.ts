// Start values for the EM algorithm of an echelon model, in the symbols of echelon-model.ts.
//
// Koistinen and Funovits (2022, appendix B) start from the subspace estimate of Larimore (1983). It fits the system
//
//   x(t) = C s(t) + e(t),    s(t + 1) = A s(t) + K e(t)
//
// with states from the canonical correlations of the future of x with its past, and converts the system's responses to
// echelon form. The paper does not say how many periods the future and the past hold. Its state has (max gamma + 1) q
// elements; here it has sum(gamma), which is the least that the indices need.
//
// That start needs several periods for each series. A start from principal components, which the paper lacks, does not.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Basis } from "../../linalg/basis";
import { scaleMatrix, stack, transpose } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { leadingAxes } from "../../linalg/principal-axes";
import { addProduct, crossProduct, gram, product } from "../../linalg/products";
import { partialEigen } from "../../linalg/symmetric-eigen";
import { addScaled, scale, sum } from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { lagged } from "../../statistics/lags";
import { isStable } from "../../statistics/stability";
import { EchelonSteps } from "./echelon-em";
import { solveEchelon } from "./echelon-form";
import { EchelonMoments, EchelonParameters, EchelonTemplate, LEAST_VARIANCE } from "./echelon-model";

/**
 * The stacked past has at most this many rows for each period. From one half on, the largest canonical correlation is
 * always one.
 */
const MOST_STACKED: f64 = 0.4;
/**
 * When a subspace estimate fails, it is tried again on the data plus noise, whose variance rises tenfold each time from
 * the least to below the limit. The paper's step 4 lowers that variance, which cannot help.
 */
const LEAST_NOISE_VARIANCE: f64 = 1e-10;
const NOISE_VARIANCE_LIMIT: f64 = 2;
/** Every start but the first has noise of at least this variance, so that the starts differ. */
const FURTHER_NOISE_VARIANCE: f64 = 1e-2;

/** Takes z to be the anchors' fit on the first q principal components. */
export function startFromComponents(steps: EchelonSteps): EchelonParameters | null {
  const x = steps.x;
  const q = steps.template.indices.length;
  const noGuess = x.rowRange(0, 0);
  const pairs = leadingAxes(x, q, noGuess);
  if (pairs === null) return null;
  // z = the top q rows of W W'x, where W (n x q) holds the eigenvectors    (q x T)
  return startFromFactors(steps, crossProduct(pairs.vectors.block(0, 0, q, q), product(pairs.vectors, x)));
}

/**
 * Takes z to be q random combinations of as many principal components as the loadings have states. The likelihood's
 * peaks differ in which of those components the factors and their lags follow.
 */
export function startFromMixture(steps: EchelonSteps, stream: Stream): EchelonParameters | null {
  const x = steps.x;
  const q = steps.template.indices.length;
  const count = min(q * (steps.template.loadingLags + 1), x.rows);
  const noGuess = x.rowRange(0, 0);
  const pairs = leadingAxes(x, count, noGuess);
  if (pairs === null) return null;
  const weights = Matrix.over(normals(stream, q * count), q, count);
  const mixtures = Basis.spanning(product(product(weights, pairs.vectors), x)).rows;
  // z = the anchors' fit on the orthonormal mixtures    (q x T)
  return startFromFactors(steps, product(rowProducts(x.rowRange(0, q), mixtures), mixtures));
}

/** Makes one M-step as if z (q x T) were observed. */
function startFromFactors(steps: EchelonSteps, z: Matrix): EchelonParameters | null {
  const x = steps.x;
  const q = z.rows;
  const parameters = EchelonParameters.zeros(steps.template, x.rows);
  // The states stack the lags of z, which are zero before the sample.
  const states = Matrix.zeros(max(parameters.slopes.cols, parameters.loadings.rows), x.cols);
  for (let lag = 0; lag * q < states.rows; lag++)
    states.block(lag * q, lag, q, x.cols - lag).copyFrom(z.block(0, 0, q, x.cols - lag));
  const past = lagged(states.rowRange(0, parameters.slopes.cols), 1, 1);
  const present = lagged(z, 1, 0);
  const moments = new EchelonMoments(
    rowGram(states),
    rowProducts(states.rowRange(0, parameters.loadings.rows), x),
    rowGram(present),
    rowProducts(present, past),
    rowGram(past),
    null,
    x.cols,
  );
  parameters.shocks.copyFrom(Matrix.identity(q));
  return steps.maximize(moments, parameters) ? parameters : null;
}

/** Stacks `count` windows of x, each of `length` periods. They start at `first`, `first + step`, and so on. */
function stackWindows(x: Matrix, first: i32, step: i32, count: i32, length: i32): Matrix {
  const rows = Matrix.uninitialized(count * x.rows, length);
  for (let j = 0; j < count; j++)
    rows.rowRange(j * x.rows, x.rows).copyFrom(x.block(0, first + j * step, x.rows, length));
  return rows;
}

/**
 * Returns the `size` combinations of x(t - 1), ..., x(t - depth) that correlate most with x(t), ..., x(t + depth - 1),
 * as orthonormal rows over the periods from `depth` on (steps 1 and 2). Null if the past or the future is collinear.
 */
function canonicalStates(x: Matrix, depth: i32, size: i32): Matrix | null {
  const length = x.cols - 2 * depth + 1;
  const past = Basis.spanning(stackWindows(x, depth - 1, -1, depth, length)).rows;
  const future = Basis.spanning(stackWindows(x, depth, 1, depth, length)).rows;
  if (min(past.rows, future.rows) < max(depth * x.rows, size)) return null;
  // With orthonormal rows P and F, the canonical directions of the past are the eigenvectors of (F P')'(F P').
  const directions = partialEigen(gram(rowProducts(future, past)), size).vectors;
  return product(directions, past);
}

/**
 * Returns [k_0 k_1 ...]' for the shocks u = V e, where the rows of V are `axes`: k_0 = V' and k_h = C A^(h - 1) K V'.
 * `transition` is [A  K V'].
 */
function systemResponses(design: Matrix, transition: Matrix, axes: Matrix, horizons: i32): Matrix {
  const size = transition.rows;
  const q = axes.rows;
  const responses = Matrix.uninitialized(q * horizons, design.rows);
  responses.rowRange(0, q).copyFrom(axes);
  let stateResponses = transition.block(0, size, size, q);
  for (let h = 1; h < horizons; h++) {
    responses.rowRange(h * q, q).copyFrom(transpose(product(design, stateResponses)));
    stateResponses = product(transition.block(0, 0, size, size), stateResponses);
  }
  return responses;
}

/** Returns the subspace estimate in echelon form, or null if it does not exist or is not stable. */
function subspaceEstimate(x: Matrix, template: EchelonTemplate): EchelonParameters | null {
  const parameters = EchelonParameters.zeros(template, x.rows);
  const q = parameters.shocks.rows;
  const lags = parameters.slopes.cols / q;
  let size = 0;
  for (let l = 0; l < q; l++) size += template.indices[l];
  const depth = min(<i32>((MOST_STACKED * <f64>x.cols) / <f64>x.rows), lags + 1);
  const states = canonicalStates(x, depth, size);
  if (states === null) return null;

  // Step 3. The states are orthonormal, so C = x s' (n x size), and e = x - C s.
  const present = x.block(0, depth, x.rows, states.cols);
  const design = rowProducts(present, states);
  const errors = addProduct(present.clone(), -1, design, states);
  // Only the q leading principal components of e, u = V e, count as shocks. [A  K V'] regresses s(t + 1) on s(t) and
  // u(t).
  const pairs = partialEigen(scaleMatrix(rowGram(errors), 1 / <f64>states.cols), q);
  const regressors = Basis.spanning(lagged(stack(states, product(pairs.vectors, errors)), 1, 1));
  if (regressors.size < size + q) return null;
  const transition = regressors.regressRows(lagged(states, 1, 0));

  // Beyond the degree of d, there are 2 p + 1 horizons or more for the Hankel equations.
  const responses = systemResponses(design, transition, pairs.vectors, 2 * lags + template.loadingLags + 2);
  const c = solveEchelon(responses, template, parameters.loadings);
  if (c === null) return null;
  parameters.slopes.copyFrom(c.block(0, q, q, parameters.slopes.cols));
  if (!isStable(parameters.slopes)) return null;
  // The top of d_0 is I but for rounding.
  parameters.loadings.block(0, 0, q, q).copyFrom(Matrix.identity(q));

  // Sigma = M var(u) M', where M is the top q x q block of V'. The other eigenvalues of var(e) are the noise's.
  const impacts = pairs.vectors.block(0, 0, q, q).clone();
  for (let l = 0; l < q; l++) scale(impacts.row(l), sqrt(pairs.values.get(l)));
  parameters.shocks.copyFrom(gram(impacts));
  parameters.variances.fill(max(sum(pairs.values.part(q, x.rows - q)) / <f64>x.rows, LEAST_VARIANCE));
  return parameters;
}

/** Returns the one of `starts` subspace estimates that has the highest likelihood, or null if all fail. */
export function startFromSubspace(steps: EchelonSteps, starts: i32, seed: f64): EchelonParameters | null {
  const x = steps.x;
  if (<f64>x.rows >= MOST_STACKED * <f64>x.cols) return null;
  let best: EchelonParameters | null = null;
  let highest = -Infinity;
  for (let s = 0; s < starts; s++) {
    const stream = new Stream(<u64>seed, s);
    let variance = s > 0 ? FURTHER_NOISE_VARIANCE : 0;
    for (; variance < NOISE_VARIANCE_LIMIT; variance = max(10 * variance, LEAST_NOISE_VARIANCE)) {
      const start = mark();
      const noisy = x.clone();
      addScaled(noisy.flat(), sqrt(variance), normals(stream, x.rows * x.cols));
      const estimate = subspaceEstimate(noisy, steps.template);
      const afterEstimate = mark();
      const logLikelihood = estimate ? steps.logLikelihoodAt(estimate) : -Infinity;
      const isBest = logLikelihood > highest;
      if (isBest) {
        best = estimate;
        highest = logLikelihood;
      }
      release(isBest ? afterEstimate : start);
      if (isFinite(logLikelihood)) break;
    }
  }
  return best;
}
