// Standard errors from the observed information, by differences of the exact score. Holding the loadings
// of a few series fixed identifies the factors; the delta method then carries the covariance over to the
// normalized parameters, which do not depend on that choice.
import { mark, release } from "../../core/arena";
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { transpose } from "../../linalg/elementwise";
import { PivotedQR } from "../../linalg/qr";
import { solveLower } from "../../linalg/triangular";
import { difference, gather, norm, scale } from "../../linalg/vectors";
import { Coordinates } from "./coordinates";
import { FactorLikelihood } from "./likelihood";
import { normalize } from "./normalize";
import { Parameters } from "./parameters";

const STEP: f64 = 1e-5;

/** Views of all the numbers in a set of parameters. */
function parts(parameters: Parameters): StaticArray<Vector> {
  const loadings = parameters.loadings.flat();
  return [
    loadings,
    parameters.persistence,
    parameters.variances,
    parameters.coefficients.flat(),
    parameters.shocks.flat(),
  ];
}

function flatten(parameters: Parameters): Vector {
  const pieces = parts(parameters);
  let length = 0;
  for (let k = 0; k < pieces.length; k++) length += pieces[k].length;
  const all = Vector.zeros(length);
  for (let k = 0, at = 0; k < pieces.length; at += pieces[k++].length)
    all.part(at, pieces[k].length).copyFrom(pieces[k]);
  return all;
}

/**
 * All coordinates but, in each block, the loadings of as many series as it has factors, and the variance
 * and persistence of a series whose variance is on its floor.
 */
function identifiedCoordinates(coordinates: Coordinates, parameters: Parameters): Int32Array {
  const structure = coordinates.structure;
  const fixed = new Int32Array(coordinates.length);
  for (let b = 0; b < structure.blocks.length; b++) {
    const block = structure.blocks[b];
    const order = new PivotedQR(transpose(parameters.loadings.select(block.members, block.current))).permutation;
    for (let k = 0; k < block.size; k++) {
      const i = block.members[order[k]];
      const first =
        coordinates.deviationAt(i) - structure.loadsOn[i].length + structure.loadsOn[i].indexOf(block.first);
      fixed.fill(1, first, first + block.size);
    }
  }
  for (let i = 0; i < structure.series; i++) {
    const at = coordinates.deviationAt(i);
    if (parameters.isFloored(i)) fixed.fill(1, at, at + 1 + i32(structure.autoregressive));
  }
  return positionsOf(fixed, false);
}

/** In the shape of the parameters; null if the information matrix at x is not positive definite. */
export function standardErrors(likelihood: FactorLikelihood, x: Vector): Parameters | null {
  const coordinates = likelihood.coordinates;
  const structure = coordinates.structure;
  const parameters = coordinates.unpack(x);
  const errors = Parameters.zeros(structure);
  const free = identifiedCoordinates(coordinates, parameters);
  const hessian = Matrix.uninitialized(free.length, free.length);
  const slopes = Matrix.uninitialized(free.length, flatten(errors).length);
  const start = mark();
  for (let k = 0; k < free.length; k++) {
    const above = x.clone();
    const below = x.clone();
    above.add(free[k], STEP);
    below.add(free[k], -STEP);
    const scoreAbove = x.clone();
    const scoreBelow = x.clone();
    if (!isFinite(likelihood.evaluate(above, scoreAbove) + likelihood.evaluate(below, scoreBelow))) return null;
    scale(hessian.row(k).copyFrom(gather(difference(scoreAbove, scoreBelow), free)), 0.5 / STEP);
    const high = flatten(normalize(structure, coordinates.unpack(above)));
    const low = flatten(normalize(structure, coordinates.unpack(below)));
    scale(slopes.row(k).copyFrom(difference(high, low)), 0.5 / STEP);
    release(start);
  }
  const factor = new Cholesky(hessian);
  if (!factor.ok) return null;
  // Var = J H^-1 J', so each standard error is the length of a column of L^-1 J'.
  const whitened = transpose(solveLower(factor.lower, slopes));
  const pieces = parts(errors);
  for (let k = 0, row = 0; k < pieces.length; k++) {
    for (let j = 0; j < pieces[k].length; j++) pieces[k].set(j, norm(whitened.row(row++)));
  }
  for (let i = 0; i < structure.series; i++) {
    if (!parameters.isFloored(i)) continue;
    errors.variances.set(i, NaN);
    if (structure.autoregressive) errors.persistence.set(i, NaN);
  }
  return errors;
}
