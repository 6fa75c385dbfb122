// Start values for the echelon model, and the echelon form of given responses.
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Basis } from "../../linalg/basis";
import { scaleMatrix, stack, transpose } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { LU } from "../../linalg/lu";
import { leadingAxes } from "../../linalg/principal-axes";
import { addProduct, crossProduct, gram, product } from "../../linalg/products";
import { partialEigen } from "../../linalg/symmetric-eigen";
import { addScaled, scale, sum } from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { lagged } from "../../statistics/lags";
import { isStable } from "../../statistics/stability";
import { EchelonMoments, EchelonParameters, EchelonSteps, EchelonTemplate, LEAST_VARIANCE } from "./echelon-model";

/** Stacking this share of the periods or more would make the canonical correlations ones. */
const MOST_STACKED: f64 = 0.4;

/** z is the anchors' fit on as many principal components; the rest is least squares. */
export function startFromComponents(steps: EchelonSteps): EchelonParameters | null {
  const x = steps.x;
  const found = EchelonParameters.zeros(steps.template, x.rows);
  const q = found.shocks.rows;
  const pairs = leadingAxes(x, q, x.rowRange(0, 0));
  if (pairs === null) return null;
  const z = crossProduct(pairs.vectors.block(0, 0, q, q), product(pairs.vectors, x));
  const states = Matrix.zeros(max(found.slopes.cols, found.loadings.rows), x.cols);
  for (let lag = 0; lag * q < states.rows; lag++)
    states.block(lag * q, lag, q, x.cols - lag).copyFrom(lagged(z, lag, lag));
  const past = lagged(states.rowRange(0, found.slopes.cols), 1, 1);
  const present = lagged(z, 1, 0);
  const moments = new EchelonMoments(
    rowGram(states),
    rowProducts(states.rowRange(0, found.loadings.rows), x),
    rowGram(present),
    rowProducts(present, past),
    rowGram(past),
    x.cols,
  );
  found.shocks.copyFrom(Matrix.identity(q));
  return steps.maximize(moments, found) ? found : null;
}

/**
 * Solves k(L) c(L) = d(L) for the free entries, by least squares where d must be zero. Row h q + l of `responses` is column l of k_h,
 * and the top of k_0 is the identity. Returns [c_0 c_1 ... c_p] with c(L) = c_0 - c_1 L - ..., or null if the indices are too large for them.
 */
function solveEchelon(responses: Matrix, template: EchelonTemplate, loadings: Matrix): Matrix | null {
  const free = asMatrix(template.free);
  const q = free.rows;
  const c = Matrix.zeros(q, free.cols);
  loadings.clear();
  for (let l = 0; l < q; l++) {
    const degree = min(template.indices[l], template.loadingLags);
    const basis = new Basis(free.cols, (responses.rows / q - degree - 1) * responses.cols);
    for (let at = 0; at < free.cols; at++)
      if (
        free.get(at % q, at - (at % q) + l) &&
        !basis.add(laterResponses(responses, q, degree + 1 - at / q, at % q, basis.rows.cols).flat())
      )
        return null;
    const found = basis.regress(laterResponses(responses, q, degree + 1, l, basis.rows.cols).flat());
    c.set(l, l, 1);
    for (let at = 0, next = 0; at < free.cols; at++)
      if (free.get(at % q, at - (at % q) + l))
        c.set(at % q, at - (at % q) + l, (at < q ? -1.0 : 1.0) * found.get(next++));
    for (let lag = 0; lag <= degree; lag++) {
      for (let at = 0; at < min(free.cols, (lag + 1) * q); at++)
        addScaled(
          loadings.row(lag * q + l),
          (at < q ? 1.0 : -1.0) * c.get(at % q, at - (at % q) + l),
          responses.row((lag - at / q) * q + (at % q)),
        );
    }
  }
  return c;
}

/** Column l of k_first, k_(first + 1), ..., which are zero before k_0. */
function laterResponses(responses: Matrix, q: i32, first: i32, l: i32, length: i32): Matrix {
  const rows = Matrix.zeros(length / responses.cols, responses.cols);
  for (let h = max(-first, 0); h < rows.rows; h++) rows.row(h).copyFrom(responses.row((first + h) * q + l));
  return rows;
}

/** Rotates the shocks so that the top of k_0 is the identity. */
function normalized(responses: Matrix, q: i32): Matrix | null {
  const top = new LU(responses.block(0, 0, q, q));
  if (top.singularAt() >= 0) return null;
  const found = responses.clone();
  for (let first = 0; first < found.rows; first += q)
    found.rowRange(first, q).copyFrom(top.solve(responses.rowRange(first, q)));
  return found;
}

export class EchelonFormRecord {
  c!: Dense;
  /** [d_0 ... d_s]' */
  d!: Dense;
}

export function echelonFormOf(responses: Dense, template: EchelonTemplate): EchelonFormRecord | null {
  const q = template.indices.length;
  const d = Matrix.uninitialized(q * (template.loadingLags + 1), responses.cols);
  const unit = normalized(asMatrix(responses), q);
  const c = unit ? solveEchelon(unit, template, d) : null;
  if (c === null) return null;
  return { c: toDense(c), d: toDense(d) };
}

function stacked(x: Matrix, first: i32, step: i32, count: i32, length: i32): Matrix {
  const rows = Matrix.uninitialized(count * x.rows, length);
  for (let j = 0; j < count; j++)
    rows.rowRange(j * x.rows, x.rows).copyFrom(x.block(0, first + j * step, x.rows, length));
  return rows;
}

export function hasSubspace(x: Matrix): bool {
  return <f64>x.rows < MOST_STACKED * <f64>x.cols;
}

/** By the canonical correlations of the future with the past (Larimore 1983), after adding noise of the given deviation. */
export function startFromSubspace(steps: EchelonSteps, noise: f64, stream: Stream): EchelonParameters | null {
  const x = steps.x.clone();
  addScaled(x.flat(), noise, normals(stream, x.rows * x.cols));
  const found = EchelonParameters.zeros(steps.template, x.rows);
  const q = found.shocks.rows;
  let size = 0;
  for (let l = 0; l < q; l++) size += steps.template.indices[l];
  const depth = min(<i32>((MOST_STACKED * <f64>x.cols) / <f64>x.rows), found.slopes.cols / q + 1);
  const length = x.cols - 2 * depth + 1;
  const past = Basis.spanning(stacked(x, depth - 1, -1, depth, length)).rows;
  const future = Basis.spanning(stacked(x, depth, 1, depth, length)).rows;
  if (min(past.rows, future.rows) < max(depth * x.rows, size)) return null;
  const states = product(partialEigen(gram(rowProducts(future, past)), size).vectors, past);

  // x = C s + e and s(t + 1) = A s(t) + K e(t). The states are orthonormal, and e is orthogonal to them.
  const present = x.block(0, depth, x.rows, length);
  const design = rowProducts(present, states);
  const errors = addProduct(present.clone(), -1, design, states);
  const pairs = partialEigen(scaleMatrix(rowGram(errors), 1 / <f64>length), q);
  const regressors = Basis.spanning(lagged(stack(states, product(pairs.vectors, errors)), 1, 1));
  if (regressors.size < size + q) return null;
  const transition = regressors.regressRows(lagged(states, 1, 0));
  const responses = Matrix.uninitialized(q * (2 * (found.slopes.cols / q) + steps.template.loadingLags + 2), x.rows);
  responses.rowRange(0, q).copyFrom(pairs.vectors);
  let reached = transition.block(0, size, size, q);
  for (let first = q; first < responses.rows; first += q) {
    responses.rowRange(first, q).copyFrom(transpose(product(design, reached)));
    reached = product(transition.block(0, 0, size, size), reached);
  }
  const unit = normalized(responses, q);
  const c = unit ? solveEchelon(unit, steps.template, found.loadings) : null;
  if (c === null || !isStable(found.slopes.copyFrom(c.block(0, q, q, found.slopes.cols)))) return null;
  found.loadings.block(0, 0, q, q).copyFrom(Matrix.identity(q));
  const top = pairs.vectors.block(0, 0, q, q).clone();
  for (let l = 0; l < q; l++) scale(top.row(l), sqrt(pairs.values.get(l)));
  found.shocks.copyFrom(gram(top));
  found.variances.fill(max(sum(pairs.values.part(q, x.rows - q)) / <f64>x.rows, LEAST_VARIANCE));
  return found;
}
