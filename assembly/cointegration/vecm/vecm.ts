import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis, complementOf } from "../../linalg/basis";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { gatherRows, stack, transpose } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { LU } from "../../linalg/lu";
import { addRankOne } from "../../linalg/matrix-vector";
import { crossProduct, gram, product, sandwich } from "../../linalg/products";
import { divideByLower, solveLower } from "../../linalg/triangular";
import { norm, scale, takeRoots } from "../../linalg/vectors";
import { DynamicsRecord } from "../../timeseries/dynamics";
import { ErrorCorrection, sampleJohansen, VecmData } from "../error-correction";
import { ReducedRank } from "../reduced-rank";
import { Restrictions } from "./restrictions";

/** A variable whose weights are this small, in units of its own spread, is not in the relations. */
const ABSENT: f64 = 1e-9;

export class VecmProblem {
  data!: VecmData;
  rank: i32;
  /** See Restrictions. */
  onVectors!: Dense;
  onLoadings!: Dense;
}

/** The estimates of any error-correction model. beta has a row for each series and restricted term. */
export class ErrorCorrectionRecord {
  alpha!: Dense;
  beta!: Dense;
  shortRun!: Dense;
  dynamics!: DynamicsRecord;
  residuals!: Dense;
  /** beta'Z1, with a row for each relation. */
  relations!: Dense;
  largestRoot: f64;
}

export function toRecord(data: VecmData, model: ErrorCorrection): ErrorCorrectionRecord {
  const system = data.system;
  const dynamics = model.inLevels(system.lags);
  const levels = stack(asMatrix(system.y), asMatrix(system.terms).rowRange(0, data.restricted));
  return {
    alpha: toDense(model.loadings),
    beta: toDense(transpose(model.vectors)),
    shortRun: toDense(model.shortRun),
    dynamics: dynamics.toRecord(),
    residuals: toDense(dynamics.residuals(system)),
    relations: toDense(product(model.vectors, levels)),
    largestRoot: model.largestRoot(system.lags),
  };
}

/** The first variables on which the vectors can be normalized. */
export function pivotsOf(core: ReducedRank, vectors: Matrix): Int32Array {
  const columns = transpose(vectors);
  const basis = new Basis(vectors.rows, vectors.rows);
  const pivots = new Int32Array(vectors.rows);
  for (let j = 0; j < columns.rows && basis.size < vectors.rows; j++) {
    const column = scale(columns.row(j), norm(core.r1.row(j)));
    const remainder = column.clone();
    basis.removeFrom(remainder);
    if (norm(remainder) > ABSENT && basis.add(column)) pivots[basis.size - 1] = j;
  }
  return pivots;
}

/** The same model, with an identity in the pivots' columns of the vectors. */
export function normalized(model: ErrorCorrection, pivots: Int32Array): ErrorCorrection {
  const block = model.vectors.select(range(pivots.length), pivots);
  const vectors = new LU(block).solve(model.vectors);
  vectors.place(range(pivots.length), pivots, Matrix.identity(pivots.length));
  return new ErrorCorrection(product(model.loadings, block), vectors, model.shortRun, model.covariance);
}

export class VecmRecord {
  model!: ErrorCorrectionRecord;
  /** Standard errors, in the shapes of the estimates. */
  alphaErrors!: Dense;
  betaErrors!: Dense;
  shortRunErrors!: Dense;
  /** Of the residual covariance. */
  logDeterminant: f64;
  /** The likelihood ratio statistics of the restrictions; and for each series, that it is not in the relations and that it does not correct. */
  statistic: f64;
  exclusion!: Float64Array;
  exogeneity!: Float64Array;
}

function outerOf(left: Vector, right: Vector): Matrix {
  return addRankOne(Matrix.zeros(left.length, right.length), 1, left, right);
}

function rootsOf(variances: Matrix): Dense {
  takeRoots(variances.flat());
  return toDense(variances);
}

/** The diagonal of S' (S A S')^-1 S for the rows S of a span: the variances of an estimate that is confined to it. */
function confinedVariances(span: Matrix, a: Matrix): Vector {
  return gram(solveLower(new Cholesky(sandwich(span, a)).lower, span.clone())).diagonal();
}

export function fitVecm(problem: VecmProblem): VecmRecord {
  const system = problem.data.system;
  const p = system.y.rows;
  const rank = problem.rank;
  const periods = <f64>(system.y.cols - system.lags);
  const core = sampleJohansen(problem.data);
  const restrictions = new Restrictions(asMatrix(problem.onVectors), asMatrix(problem.onLoadings));
  const raw = restrictions.fit(core, rank, periods);
  const pivots = pivotsOf(core, raw.vectors);
  const model = normalized(raw, pivots);

  const omega = new Cholesky(model.covariance);
  const loadingVariances = confinedVariances(restrictions.loadingSpan, omega.inverse());
  const relations = new Cholesky(rowGram(product(model.vectors, core.r1)));
  // Psi inherits alpha's error through the regression of the relations on Z2.
  const lowerZ2 = core.lower.block(0, 0, core.others, core.others);
  const onShortRun = divideByLower(
    product(model.vectors, core.lower.block(core.others, 0, core.regressors, core.others)),
    lowerZ2,
  );
  const shortRunVariances = outerOf(
    model.covariance.diagonal(),
    gram(solveLower(lowerZ2, Matrix.identity(core.others))).diagonal(),
  );
  addRankOne(shortRunVariances, 1, loadingVariances, gram(solveLower(relations.lower, onShortRun)).diagonal());
  const free = complementOf(stack(restrictions.onVectors, gatherRows(Matrix.identity(core.regressors), pivots)));
  const information = new Cholesky(crossProduct(model.loadings, omega.solve(model.loadings.clone())));
  const freeVariances = gram(solveLower(Basis.spanning(product(free, core.r1)).lower, free)).diagonal();
  for (let i = 0; i < rank; i++) freeVariances.set(pivots[i], 0);

  const each = Matrix.zeros(2, rank > 0 && rank < p && problem.onVectors.rows + problem.onLoadings.rows === 0 ? p : 0);
  const start = mark();
  for (let i = 0; i < each.cols; i++) {
    each.set(
      0,
      i,
      new Restrictions(Matrix.identity(core.regressors).rowRange(i, 1), restrictions.onLoadings).statistic(
        core,
        rank,
        periods,
      ),
    );
    each.set(
      1,
      i,
      new Restrictions(restrictions.onVectors, Matrix.identity(p).rowRange(i, 1)).statistic(core, rank, periods),
    );
    release(start);
  }
  return {
    model: toRecord(problem.data, model),
    alphaErrors: rootsOf(outerOf(loadingVariances, relations.inverse().diagonal())),
    betaErrors: rootsOf(outerOf(freeVariances, information.inverse().diagonal())),
    shortRunErrors: rootsOf(shortRunVariances),
    logDeterminant: logDeterminant(omega.lower),
    statistic: restrictions.statistic(core, rank, periods),
    exclusion: toArray(each.row(0)),
    exogeneity: toArray(each.row(1)),
  };
}

/** Rows that are orthogonal to the columns of H. */
export function restrictionsOfSpan(h: Dense): Dense {
  return toDense(complementOf(transpose(asMatrix(h))));
}
