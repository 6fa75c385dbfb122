// Standard errors for the model in structure.ts, from the observed information H, which is found by central differences
// of the exact score. The likelihood is flat along mixtures of the factors, so H is taken with the loadings of a few
// series held fixed. The delta method then gives the covariance of the normalized parameters (normalize.ts),
//   Var = J H^-1 J',    J = d normalized / d coordinates',
// which does not depend on the series that were held.
import { mark, release } from "../../core/arena";
import { unflaggedPositions } from "../../core/indices";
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

/** The step of the central differences. The coordinates are of order 1. */
const DIFFERENCE_STEP: f64 = 1e-5;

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
 * The coordinates that are not held fixed. A block of k factors holds the loadings of k series, which a pivoted QR picks
 * to be far from collinear. A series whose variance is on its floor holds that variance and its persistence.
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
  return unflaggedPositions(fixed);
}

/** Returns the errors in the shape of the parameters, or null if the information matrix at x is not positive definite. */
export function standardErrors(likelihood: FactorLikelihood, x: Vector): Parameters | null {
  const coordinates = likelihood.coordinates;
  const structure = coordinates.structure;
  const parameters = coordinates.unpack(x);
  const errors = Parameters.zeros(structure);
  const free = identifiedCoordinates(coordinates, parameters);
  // Row k of H and of J' is a difference in the k-th free coordinate.
  const hessian = Matrix.uninitialized(free.length, free.length);
  const jacobianTransposed = Matrix.uninitialized(free.length, flatten(errors).length);
  const start = mark();
  for (let k = 0; k < free.length; k++) {
    const above = x.clone();
    const below = x.clone();
    above.add(free[k], DIFFERENCE_STEP);
    below.add(free[k], -DIFFERENCE_STEP);
    const scoreAbove = x.clone();
    const scoreBelow = x.clone();
    if (!isFinite(likelihood.evaluate(above, scoreAbove) + likelihood.evaluate(below, scoreBelow))) return null;
    scale(hessian.row(k).copyFrom(gather(difference(scoreAbove, scoreBelow), free)), 0.5 / DIFFERENCE_STEP);
    const high = flatten(normalize(structure, coordinates.unpack(above)));
    const low = flatten(normalize(structure, coordinates.unpack(below)));
    scale(jacobianTransposed.row(k).copyFrom(difference(high, low)), 0.5 / DIFFERENCE_STEP);
    release(start);
  }
  const factor = new Cholesky(hessian);
  if (!factor.ok) return null;
  // With H = L L', each standard error is the length of a column of L^-1 J'.
  const whitened = transpose(solveLower(factor.lower, jacobianTransposed));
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
