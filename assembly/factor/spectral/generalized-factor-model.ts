// The general dynamic factor model by one-sided filters (Forni et al. 2017), its robust form (Trucios et al. 2021),
// and generalized principal components (Forni et al. 2005). Results are for standardized series, which are rows.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, centerRows, scaleBothSides, transpose, weighColumns } from "../../linalg/elementwise";
import { completeBasis } from "../../linalg/orthogonalize";
import { leadingAxes } from "../../linalg/principal-axes";
import { addCrossProduct, crossProduct, outerProduct, product, sandwich } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { Eigenpairs, partialEigen } from "../../linalg/symmetric-eigen";
import { solveLower } from "../../linalg/triangular";
import { addScaled, dot, multiply, norm, scale } from "../../linalg/vectors";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { chooseSieveOrder } from "../../resampling/sieve";
import { trendTerms } from "../../statistics/lags";
import { lessCenter, NormalCutoffs } from "../../statistics/robust/mcd";
import { RobustComponents } from "../../statistics/robust/robpca";
import { RobustScale } from "../../statistics/robust/wrapping";
import { forecastDynamics, SystemData } from "../../timeseries/dynamics";
import { VarFit } from "../../timeseries/var/vector-autoregression";
import { BlockFilter, BlockOrder, CommonMoments } from "./block-filter";
import { Robustness } from "./kinds";
import { CommonSpectra, Spectra, SpectralProblem } from "./spectrum";

/** A filtered value this many robust scales from its center is replaced by it. */
const OUTLYING_CELL: f64 = 3;

export class GeneralizedProblem {
  spectral!: SpectralProblem;
  shocks: i32;
  /** How far responses and forecasts reach. */
  horizon: i32;
  order!: BlockOrder;
  permutations: i32;
  seed: f64;
  cutoffs!: NormalCutoffs;
  /** The most lags of the idiosyncratic parts' autoregressions. */
  idiosyncraticLags: i32;
  /** If positive, the estimator is this many generalized principal components. */
  staticFactors: i32;
}

export class GeneralizedRecord {
  means!: Float64Array;
  deviations!: Float64Array;
  /** The shocks, or the static factors. */
  factors!: Dense;
  /** Over the data's periods and then the horizon. */
  common!: Dense;
  /** Over the horizon. */
  idiosyncratic!: Dense;
  forecastVariances!: Dense;
  /** By shock and series; none for static factors. */
  responses!: Dense;
  /** Each series' common variance, by the spectra. */
  commonVariances!: Float64Array;
  /** For each period, the share of permutations in which it was replaced whole. */
  outlying!: Float64Array;
  /** The least share of a first series' impact that the series before it leave, in any permutation. */
  identification: f64;
}

/** The cleaning rule of Trucios et al. (2021). Returns the data less their center. */
function cleaned(y: Matrix, robust: RobustComponents): Matrix {
  const start = mark();
  for (let i = 0; i < y.rows; i++) {
    const spread = new RobustScale(y.row(i));
    for (let t = 0; t < y.cols; t++) {
      if (robust.flags[t]) y.set(i, t, robust.center.get(i));
      else if (abs(spread.score(y.get(i, t))) > OUTLYING_CELL) y.set(i, t, spread.center);
    }
    release(start);
  }
  return lessCenter(y, robust.center);
}

/** Adds one permutation's share to the record. `axes` holds the last one's, and is replaced. Returns false if the data have too low a rank. */
function addPermutation(
  record: GeneralizedRecord,
  problem: GeneralizedProblem,
  x: Matrix,
  moments: CommonMoments,
  axes: Matrix,
  index: i32,
): bool {
  const q = problem.shocks;
  const share = 1 / <f64>problem.permutations;
  const stream = new Stream(<u64>problem.seed, 1 + index);
  const filter = new BlockFilter(moments, shuffled(stream, x.rows), q + 1, problem.order);
  const start = axes.rowRange(0, index > 0 ? q : 0);
  let y = filter.apply(x, false);
  let pairs: Eigenpairs | null;
  if (problem.spectral.robustness === Robustness.None) {
    pairs = leadingAxes(centerRows(y), q, start);
    if (pairs === null) return false;
    scale(pairs.values, 1 / <f64>(x.cols - 1));
  } else {
    const robust = RobustComponents.of(y, q, start, problem.cutoffs, stream);
    if (robust === null) return false;
    pairs = robust.pairs;
    y = cleaned(y, robust);
    for (let t = 0; t < x.cols; t++) record.outlying[t] += share * <f64>robust.flags[t];
  }
  const impact = axes.copyFrom(pairs.vectors).clone();
  const scores = Matrix.zeros(q, x.cols + problem.horizon);
  scores.block(0, 0, q, x.cols).copyFrom(combineRows(axes, y));
  for (let k = 0; k < q; k++) {
    scale(impact.row(k), sqrt(pairs.values.get(k)));
    scale(scores.row(k), 1 / sqrt(pairs.values.get(k)));
  }
  addMatrix(asMatrix(record.common), share, filter.apply(crossProduct(impact, scores), true));

  // With the first series' impacts as L Q, the shocks Q u move them by the triangle L.
  const leading = transpose(impact.block(0, 0, q, q));
  const basis = Basis.spanning(leading);
  const turn = Matrix.uninitialized(q, q);
  turn.rowRange(0, basis.size).copyFrom(basis.rows);
  completeBasis(turn, basis.size);
  for (let k = 0; k < q; k++)
    record.identification = min(
      record.identification,
      basis.size < q ? 0 : basis.lower.get(k, k) / norm(leading.row(k)),
    );
  addMatrix(asMatrix(record.factors), share, product(turn, scores.block(0, 0, q, x.cols)));
  const identified = product(turn, impact);
  const variances = asMatrix(record.forecastVariances);
  for (let k = 0; k < q; k++) {
    const impulse = Matrix.zeros(x.rows, problem.horizon + 1);
    impulse.setColumn(0, identified.row(k));
    const responses = filter.apply(impulse, true);
    addMatrix(asMatrix(record.responses).rowRange(k * x.rows, x.rows), share, responses);
    for (let i = 0; i < x.rows; i++) {
      for (let h = 0, total = 0.0; h < problem.horizon; h++) {
        total += responses.get(i, h) * responses.get(i, h);
        variances.add(i, h, share * total);
      }
    }
  }
  return true;
}

/** Forecasts what the common part leaves of each series by an autoregression, whose order BIC chooses. */
function addIdiosyncratic(record: GeneralizedRecord, problem: GeneralizedProblem, x: Matrix): void {
  const ones = trendTerms(1, x.cols + problem.horizon);
  const start = mark();
  for (let i = 0; i < x.rows; i++) {
    const rest = addScaled(x.row(i).clone(), -1, asMatrix(record.common).row(i).part(0, x.cols));
    if (problem.spectral.robustness !== Robustness.None) new RobustScale(rest).wrap(rest);
    const y = Matrix.ofRow(rest);
    const lags = chooseSieveOrder(y, problem.idiosyncraticLags, Math.log(x.cols - problem.idiosyncraticLags));
    const data: SystemData = { y: toDense(y), terms: toDense(ones), lags };
    const fit = VarFit.of(data, y, false);
    if (fit !== null) {
      const ahead = asMatrix(forecastDynamics(data, fit.dynamics.toRecord()));
      asMatrix(record.idiosyncratic).row(i).copyFrom(ahead.row(0));
      addScaled(asMatrix(record.forecastVariances).row(i), 1, multiply(ahead.row(1), ahead.row(1)));
    }
    release(start);
  }
}

function idiosyncraticVariances(spectra: Spectra, common: Matrix): Vector {
  const variances = Vector.uninitialized(common.rows);
  for (let i = 0; i < common.rows; i++) variances.set(i, max(spectra.covariance.get(i, i) - common.get(i, i), 1e-6));
  return variances;
}

/** Projects the common components on the combinations Z x that have the most common variance for their idiosyncratic variance. */
function setGeneralizedComponents(
  record: GeneralizedRecord,
  problem: GeneralizedProblem,
  spectra: Spectra,
  common: CommonSpectra,
): bool {
  const x = spectra.x;
  const variance = common.autocovariance(0);
  const weights = idiosyncraticVariances(spectra, variance);
  for (let i = 0; i < x.rows; i++) weights.set(i, 1 / sqrt(weights.get(i)));
  const z = weighColumns(partialEigen(scaleBothSides(variance, weights), problem.staticFactors).vectors, weights);
  const root = new Cholesky(sandwich(z, spectra.covariance));
  if (!root.ok) return false;
  const factors = asMatrix(record.factors).copyFrom(combineRows(solveLower(root.lower, z), x));
  const all = asMatrix(record.common);
  addCrossProduct(all.block(0, 0, x.rows, x.cols), 1, product(z, variance), factors);
  const start = mark();
  for (let h = 1; h <= problem.horizon; h++) {
    const slopes = h < spectra.frequencies ? outerProduct(common.autocovariance(h), z) : Matrix.zeros(x.rows, z.rows);
    for (let i = 0; i < x.rows; i++) {
      all.set(i, x.cols + h - 1, dot(slopes.row(i), factors.column(x.cols - 1)));
      asMatrix(record.forecastVariances).set(
        i,
        h - 1,
        max(spectra.covariance.get(i, i) - dot(slopes.row(i), slopes.row(i)), 0),
      );
    }
    release(start);
  }
  return true;
}

/** Null if the data have too low a rank. */
export function fitGeneralizedFactorModel(problem: GeneralizedProblem): GeneralizedRecord | null {
  const spectra = Spectra.of(
    asMatrix(problem.spectral.series),
    problem.spectral.robustness,
    problem.spectral.bandwidth,
  );
  const common = CommonSpectra.of(spectra, problem.shocks);
  if (common === null) return null;
  const x = spectra.x;
  const oneSided = problem.staticFactors === 0;
  const autocovariances: Matrix[] = [];
  for (let lag = 0; lag <= problem.order.lags; lag++) autocovariances.push(common.autocovariance(lag));
  const record: GeneralizedRecord = {
    means: toArray(spectra.scaling.means),
    deviations: toArray(spectra.scaling.deviations),
    factors: toDense(Matrix.zeros(oneSided ? problem.shocks : problem.staticFactors, x.cols)),
    common: toDense(Matrix.zeros(x.rows, x.cols + problem.horizon)),
    idiosyncratic: toDense(Matrix.zeros(x.rows, problem.horizon)),
    forecastVariances: toDense(Matrix.zeros(x.rows, problem.horizon)),
    responses: toDense(Matrix.zeros(oneSided ? problem.shocks * x.rows : 0, problem.horizon + 1)),
    commonVariances: toArray(autocovariances[0].diagonal()),
    outlying: new Float64Array(x.cols),
    identification: 1,
  };
  if (!oneSided) {
    if (!setGeneralizedComponents(record, problem, spectra, common)) return null;
    return record;
  }
  const moments: CommonMoments = {
    autocovariances,
    idiosyncraticVariances: idiosyncraticVariances(spectra, autocovariances[0]),
  };
  const axes = Matrix.uninitialized(problem.shocks, x.rows);
  const start = mark();
  for (let index = 0; index < problem.permutations; index++) {
    if (!addPermutation(record, problem, x, moments, axes, index)) return null;
    progress(index + 1, NaN);
    release(start);
  }
  addIdiosyncratic(record, problem, x);
  return record;
}

/** The data in robust scales from their robust centers. */
export function robustScores(series: Dense): Dense {
  const scores = asMatrix(series);
  for (let i = 0; i < scores.rows; i++) {
    const spread = new RobustScale(scores.row(i));
    for (let t = 0; t < scores.cols; t++) scores.set(i, t, spread.score(scores.get(i, t)));
  }
  return series;
}
