// Whether a model's restrictions can hold, and whether they identify it; and where its chains start.
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { gatherRows } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { principalAxes } from "../../linalg/principal-axes";
import { product } from "../../linalg/products";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { addScaled, norm, scale } from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Scaling } from "../../statistics/scaling";
import { IdentifiedModel } from "./identified-model";
import { ShockForm } from "./kinds";
import { LoadingSpace } from "./restricted-loadings";

export class RestrictionCheck {
  /** The linked series whose ties, or else whose signs, cannot all hold; or -1. */
  conflictingTies: i32 = -1;
  conflictingSigns: i32 = -1;
  /** Some of factor `source` can be added to factor `mixed`, which may be itself, with no restriction broken; or -1. */
  mixed: i32 = -1;
  source: i32 = -1;
}

/** Adds to `row` how a loading moves with A, when the factors become (I + A) f. */
function addLoadingEffect(row: Vector, loadings: Matrix, k: i32, cell: i32, weight: f64): void {
  const c = cell / loadings.cols;
  if (c < loadings.rows)
    for (let n = 0; n < k; n++) row.add(n * k + (c % k), weight * loadings.get(c - (c % k) + n, cell % loadings.cols));
}

function addCondition(conditions: Matrix, row: Vector): void {
  const length = norm(row);
  for (let a = 0; a < row.length; a++)
    if (row.get(a) !== 0) addScaled(conditions.row(a), row.get(a) / (length * length), row);
  row.fill(0);
}

/** The rank condition, at random parameters: no small change of the factors' basis may keep all restrictions. */
function mixingConditions(model: IdentifiedModel, loadings: Matrix, stream: Stream): Matrix {
  const k = model.shape.factors;
  const conditions = Matrix.zeros(k * k, k * k);
  const row = Vector.zeros(k * k);
  const dynamic = loadings.rowRange(0, k * (model.shape.loadingLags + 1));
  const free = new Int32Array(loadings.rows * loadings.cols);
  for (let g = 0; g < model.linked.length; g++) {
    const cells = model.linked[g].cells;
    const ties = asMatrix(model.linked[g].ties);
    for (let a = 0; a < cells.length; a++) free[cells[a]] = 1;
    for (let tie = 0; tie < ties.rows; tie++) {
      for (let a = 0; a < cells.length; a++) addLoadingEffect(row, dynamic, k, cells[a], ties.get(tie, a));
      addCondition(conditions, row);
    }
  }
  for (let cell = 0; cell < free.length; cell++) {
    if (!free[cell]) addLoadingEffect(row, dynamic, k, cell, 1);
    addCondition(conditions, row);
  }
  const variances = Vector.uninitialized(k);
  for (let j = 0; j < k; j++) variances.set(j, model.shockForm === ShockForm.Identity ? 1 : 1 + stream.uniform());
  for (let c = 0; c < k * k; c++) {
    const apart = c / k !== c % k;
    if (model.shockForm === ShockForm.Identity || (apart && model.shockForm === ShockForm.Diagonal)) {
      row.add(c, variances.get(c % k));
      row.add((c % k) * k + c / k, variances.get(c / k));
      addCondition(conditions, row);
    }
    if (apart && model.diagonalDynamics && model.shape.lags > 0) conditions.add(c, c, 1);
  }
  return conditions;
}

export function checkRestrictions(model: IdentifiedModel): RestrictionCheck {
  const check = new RestrictionCheck();
  const stream = new Stream(0, 0);
  const loadings = asMatrix(model.fixed).clone();
  for (let g = 0; g < model.linked.length; g++) {
    const space = new LoadingSpace(model.linked[g]);
    if (!space.consistent) check.conflictingTies = g;
    else if (!space.placeFeasible(loadings)) check.conflictingSigns = g;
    space.place(loadings, normals(stream, space.dimension));
  }
  const pairs = symmetricEigen(mixingConditions(model, loadings, stream));
  const last = pairs.values.length - 1;
  if (pairs.values.get(last) > 1e-11 * max(pairs.values.get(0), 1)) return check;
  let largest = 0;
  for (let c = 1; c <= last; c++)
    if (abs(pairs.vectors.get(last, c)) > abs(pairs.vectors.get(last, largest))) largest = c;
  check.mixed = largest / model.shape.factors;
  check.source = largest % model.shape.factors;
  return check;
}

export class StartBlock {
  series!: Int32Array;
  /** A series for each of the block's factors. */
  anchors!: Int32Array;
  components: i32;
}

/**
 * Block after block, the anchors' fit on the principal components of what the earlier blocks leave. With `unitShocks` the fits
 * are made orthonormal in order, and otherwise they keep their anchors' units.
 */
export function startingFactors(series: Dense, blocks: StartBlock[], factors: i32, unitShocks: bool): Dense {
  const x = asMatrix(series);
  const deviations = Scaling.applyToRows(x, true).deviations;
  const found = Matrix.uninitialized(factors, x.cols);
  const stream = new Stream(0, 1);
  for (let b = 0, first = 0; b < blocks.length; first += blocks[b++].anchors.length) {
    const block = blocks[b];
    const own = gatherRows(x, block.series);
    const scores = Basis.spanning(
      product(principalAxes(own, min(block.components, min(own.rows, own.cols))).vectors, own),
    ).rows;
    const fits = product(rowProducts(gatherRows(x, block.anchors), scores), scores);
    const basis = new Basis(fits.rows, x.cols);
    for (let j = 0; j < fits.rows; j++) {
      // Anchors that move alike would start two factors as one.
      while (!basis.add(fits.row(j))) addScaled(fits.row(j), 0.1, normals(stream, x.cols));
      scale(
        found.row(first + j).copyFrom(unitShocks ? basis.rows.row(j) : fits.row(j)),
        unitShocks ? sqrt(<f64>x.cols) : deviations.get(block.anchors[j]),
      );
    }
    x.place(block.series, range(x.cols), basis.residualsOf(own));
  }
  return toDense(found);
}
