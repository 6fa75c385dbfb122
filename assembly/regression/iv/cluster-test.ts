// The tests of Davidson and MacKinnon (2008) with clustered errors, in the symbols of system.ts. The DGPs are the wild
// ones of bootstrap-dgp.ts, but all rows of a cluster share one multiplier v_g, as in Finlay and Magnusson (2019) and
// Roodman et al. (2019). Under the null the first variable of the system is e = M_Z (y1 - Y2 beta0), and
//
//   AndersonRubin   a'V^-1 a / (l - k),    a = Q_V e,    V = sum_g f_g s_g s_g',    s_g = Q_V,g (M_W e)_g
//   RobustT         c'b / sqrt(sum_g f_g (p_g'u_g)^2),    p = P_V Y2 H^-1 c,    for 2SLS
//
// where a subscript g picks the rows of cluster g, and f_g is the small-sample factor of ../covariance.ts. So the first
// is the clustered F statistic of the excluded instruments in the regression of e on W.
//
// With two-way clusters the sums run over both dimensions and their intersection, and the multipliers go by the first
// dimension (MacKinnon, Nielsen and Webb 2021). Where such a variance is not positive definite, the intersection is not
// subtracted, which leaves one that is larger.
//
// A draw multiplies the series E of residual-basis.ts by v. All nulls then follow from Q E* and the scores s_g of E*.
// These come from cluster totals, with no pass over the rows, unless fixed effects or a second dimension cut across
// the clusters. They are linear in v even then, so the response to each multiplier can be tabulated once.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { weighColumns, weighColumnsInto } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { addProduct, product } from "../../linalg/products";
import { addScaled, dot, gather, multiply, scale } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Clusters } from "../../resampling/clusters";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { drawWeights } from "../../resampling/weights";
import { inverseForm } from "../../statistics/wald";
import { Effects, EffectsRecord, WITHOUT_LEVERAGES } from "../absorb";
import { clusterTotals, ErrorStructure, smallSampleFactor, twoWayFactor } from "../covariance";
import { IvHypotheses, IvProblem } from "./hypothesis";
import { IvObserved, observedWith } from "./iv-test";
import { KClass } from "./k-class";
import { IvStatistic } from "./kinds";
import { NullsServed, ResidualBasis } from "./residual-basis";
import { Instruments, QuadraticForms } from "./system";

export class ClusteredIvProblem {
  test!: IvProblem;
  errors!: ErrorStructure;
  /** The fixed effects, if some of them cut across the clusters of the first dimension. Otherwise it has no sets. */
  crossingEffects!: EffectsRecord;
  /** What `tabulateClusteredIv` gives, in which case the effects need not be given, or a matrix with no rows. */
  table!: Dense;
}

/** The clusters of every dimension, side by side, with the factor f_g of each. There are C of them in all. */
@final
class ClusterSums {
  readonly ways: Clusters[];
  readonly count: i32;
  private readonly factors: Vector;

  /** `coefficients` counts the regressors, for the small-sample factor. */
  constructor(errors: ErrorStructure, rows: i32, coefficients: i32) {
    const ways = [new Clusters(errors.choice.clusters, rows)];
    for (let i = 0; i < errors.furtherClusters.length; i++) ways.push(new Clusters(errors.furtherClusters[i], rows));
    let count = 0;
    for (let way = 0; way < ways.length; way++) count += ways[way].count;
    const factors = Vector.uninitialized(count);
    for (let way = 0, at = 0; way < ways.length; at += ways[way++].count)
      factors.part(at, ways[way].count).fill(ways.length > 1 ? twoWayFactor(way, ways[way].count) : 1);
    this.ways = ways;
    this.count = count;
    this.factors = scale(factors, smallSampleFactor(errors, rows, coefficients));
  }

  /** Writes A_g x_g for every cluster into `target` (rows of A x C), and returns it. */
  setTotals(target: Matrix, a: Matrix, x: Vector): Matrix {
    const start = mark();
    for (let way = 0, at = 0; way < this.ways.length; at += this.ways[way++].count)
      target.block(0, at, a.rows, this.ways[way].count).copyFrom(clusterTotals(this.ways[way], a, x));
    release(start);
    return target;
  }

  /** Returns a'V^-1 a for V = sum_g f_g s_g s_g', where the s_g are the columns of `scores`. */
  waldForm(a: Vector, scores: Matrix): f64 {
    const weighted = weighColumns(scores, this.factors);
    const form = inverseForm(a, rowProducts(weighted, scores));
    if (!isNaN(form) || this.ways.length === 1) return form;
    const kept = this.count - this.ways[2].count;
    return inverseForm(a, rowProducts(weighted.block(0, 0, a.length, kept), scores.block(0, 0, a.length, kept)));
  }

  /** Returns the standard error of an estimate whose scores are given. */
  standardError(scores: Vector): f64 {
    return 1 / sqrt(this.waldForm(Vector.uninitialized(1).fill(1), Matrix.ofRow(scores)));
  }
}

/** The statistic of the sample or of a draw. The scores s_g of a variable, (l - k) x C, are held as one long row. */
@final
class ClusteredStatistic {
  readonly sums: ClusterSums;
  readonly instruments: Instruments;
  /** The totals Q_V,g q_g of each row q of Q    (l x (l - k) C) */
  readonly ofInstruments: Matrix;

  constructor(
    private readonly hypotheses: IvHypotheses,
    errors: ErrorStructure,
  ) {
    const instruments = hypotheses.sample.system.instruments;
    const model = hypotheses.problem.model;
    const joint = hypotheses.statistic.kind === IvStatistic.AndersonRubin;
    const coefficients = joint ? instruments.q.rows : model.exogenous.rows + model.endogenous.rows;
    const sums = new ClusterSums(errors, instruments.q.cols, coefficients);
    this.sums = sums;
    this.instruments = instruments;
    this.ofInstruments = totalsOf(sums, instruments.excluded, instruments.q);
  }

  /** Each variable Y has a row of `coordinates`, Q_V Y, and a row of `scores`, from M_W Y. The AR statistic needs only e. */
  of(coordinates: Matrix, scores: Matrix): f64 {
    const excluded = coordinates.cols;
    const count = this.sums.count;
    if (this.hypotheses.statistic.kind === IvStatistic.AndersonRubin)
      return this.sums.waldForm(coordinates.row(0), Matrix.over(scores.row(0), excluded, count)) / <f64>excluded;
    // 2SLS makes no use of Y'M_W Y.
    const unused = Matrix.zeros(coordinates.rows, coordinates.rows);
    const fit = new KClass(new QuadraticForms(this.instruments, rowGram(coordinates), unused), 0);
    // The residuals u = Y w have the two parts M_W Y w and Q_V'(Q_V Y w).
    const w = fit.residualWeights;
    const ofExcluded = this.ofInstruments.rowRange(this.instruments.exogenous, excluded);
    const totals = addScaled(
      applyTransposed(scores, w),
      1,
      applyTransposed(ofExcluded, applyTransposed(coordinates, w)),
    );
    // p = Q_V'd
    const contrast = this.hypotheses.statistic.contrast;
    const d = applyTransposed(coordinates, apply(fit.inverse, contrast));
    return -dot(contrast, w) / this.sums.standardError(applyTransposed(Matrix.over(totals, excluded, count), d));
  }
}

/** Returns a long row for each row x of `series`, which holds A_g x_g for every cluster. */
function totalsOf(sums: ClusterSums, a: Matrix, series: Matrix): Matrix {
  const totals = Matrix.uninitialized(series.rows, a.rows * sums.count);
  for (let i = 0; i < series.rows; i++)
    sums.setTotals(Matrix.over(totals.row(i), a.rows, sums.count), a, series.row(i));
  return totals;
}

/** The clustered standard error of c'b, by any k-class estimator. */
function standardErrorOf(hypotheses: IvHypotheses, errors: ErrorStructure): f64 {
  const system = hypotheses.sample.system;
  const fit = hypotheses.estimate;
  const p = system.kClassInstrument(apply(fit.inverse, hypotheses.statistic.contrast), fit.mu);
  const sums = new ClusterSums(errors, p.length, system.instruments.exogenous + system.pV.rows - 1);
  return sums.standardError(totalsOf(sums, Matrix.ofRow(p), Matrix.ofRow(system.values(fit.residualWeights))).row(0));
}

export function observeClusteredIv(problem: ClusteredIvProblem): IvObserved {
  const hypotheses = new IvHypotheses(problem.test);
  const system = hypotheses.sample.system;
  const statistic = new ClusteredStatistic(hypotheses, problem.errors);
  const identity = Matrix.identity(system.pV.rows);
  const residuals = Matrix.uninitialized(identity.rows, system.instruments.q.cols);
  for (let i = 0; i < identity.rows; i++) residuals.row(i).copyFrom(system.residuals(identity.row(i)));
  const scores = totalsOf(statistic.sums, system.instruments.excluded, residuals);
  const statistics = Vector.uninitialized(hypotheses.count);
  const start = mark();
  for (let c = 0; c < statistics.length; c++) {
    const transform = hypotheses.restrictedTransform(hypotheses.nullAt(c));
    statistics.set(c, statistic.of(product(transform, system.coordinates), product(transform, scores)));
    release(start);
  }
  return observedWith(hypotheses, statistics, standardErrorOf(hypotheses, problem.errors));
}

class ClusteredDraws extends Replication {
  private readonly statistic: ClusteredStatistic;
  private readonly effects: Effects;
  /** E    (m x n) */
  private readonly series: Matrix;
  /** Q_g E_g for each cluster of the first dimension, with l rows for each series    (m l x G) */
  private readonly clusterCoordinates: Matrix;
  /** For each null: the loadings L of its disturbances on E, and the coordinates Q_V [0 F] of its fit. */
  private readonly loadings: Matrix[] = [];
  private readonly fits: Matrix[] = [];

  constructor(private readonly problem: ClusteredIvProblem) {
    super(problem.test.nulls.rows);
    const hypotheses = new IvHypotheses(problem.test);
    const system = hypotheses.sample.system;
    const statistic = new ClusteredStatistic(hypotheses, problem.errors);
    const basis = new ResidualBasis(hypotheses, problem.test.nulls.cols === 1 ? NullsServed.All : NullsServed.First);
    const series = basis.series();
    const q = system.instruments.q;
    const clusters = statistic.sums.ways[0];
    const clusterCoordinates = Matrix.uninitialized(series.rows * q.rows, clusters.count);
    for (let i = 0; i < series.rows; i++)
      clusterCoordinates.rowRange(i * q.rows, q.rows).copyFrom(clusterTotals(clusters, q, series.row(i)));
    this.statistic = statistic;
    this.effects = new Effects(problem.crossingEffects, WITHOUT_LEVERAGES);
    this.series = series;
    this.clusterCoordinates = clusterCoordinates;
    for (let c = 0; c < hypotheses.count; c++) {
      const dgp = hypotheses.dgpAt(hypotheses.nullAt(c));
      this.loadings.push(basis.loadings(dgp));
      this.fits.push(product(dgp.fitWeights.rowRange(0, basis.equations), system.coordinates));
    }
  }

  draw(stream: Stream, statistics: Vector): bool {
    const instruments = this.statistic.instruments;
    const v = drawWeights(stream, this.problem.test.weights, this.clusterCoordinates.cols);
    // Q E*    (m x l)
    const coordinates = Matrix.over(apply(this.clusterCoordinates, v), this.series.rows, instruments.q.rows);
    // M_W E* is E* less the fixed effects and Q'(Q E*).
    const scores = addProduct(this.absorbedTotals(v), -1, coordinates, this.statistic.ofInstruments);
    const onExcluded = coordinates.block(0, instruments.exogenous, coordinates.rows, instruments.excluded.rows);
    const start = mark();
    for (let c = 0; c < statistics.length; c++) {
      const loadings = this.loadings[c];
      const drawn = addProduct(this.fits[c].clone(), 1, loadings, onExcluded);
      statistics.set(c, this.statistic.of(drawn, product(loadings, scores)));
      release(start);
    }
    return true;
  }

  /** Returns the totals Q_V,g x_g, where x is each series of E* less its fixed effects    (m x (l - k) C) */
  absorbedTotals(v: Vector): Matrix {
    const table = this.problem.table;
    const m = this.series.rows;
    if (table.rows > 0) return Matrix.over(applyTransposed(asMatrix(table), v), m, table.cols / m);
    const sums = this.statistic.sums;
    const instruments = this.statistic.instruments;
    const excluded = instruments.excluded;
    const totals = Matrix.uninitialized(m, excluded.rows * sums.count);
    // Effects that are nested in the clusters are absent from E* as they are from E.
    const byRows = sums.ways.length > 1 || this.effects.dummies.sets > 0;
    const multipliers = byRows ? gather(v, sums.ways[0].numbers) : v;
    for (let i = 0; i < totals.rows; i++) {
      const target = Matrix.over(totals.row(i), excluded.rows, sums.count);
      if (byRows) {
        const x = multiply(this.series.row(i), multipliers);
        this.effects.absorb(x, Vector.zeros(this.effects.dummies.count));
        sums.setTotals(target, excluded, x);
      } else {
        const first = i * instruments.q.rows + instruments.exogenous;
        weighColumnsInto(target, this.clusterCoordinates.rowRange(first, excluded.rows), v);
      }
    }
    return totals;
  }
}

/** Returns a row for each of the `clusters` multipliers: the totals of a draw in which it is one and the others are zero. */
export function tabulateClusteredIv(problem: ClusteredIvProblem, clusters: i32): Dense {
  const draws = new ClusteredDraws(problem);
  const v = Vector.zeros(clusters);
  const table = Matrix.uninitialized(clusters, draws.absorbedTotals(v).flat().length);
  const start = mark();
  for (let g = 0; g < clusters; g++) {
    v.fill(0).set(g, 1);
    table.row(g).copyFrom(draws.absorbedTotals(v).flat());
    release(start);
  }
  return toDense(table);
}

/** Returns the bootstrap statistics, with a row for each draw and a column for each null. */
export function clusteredIvDraws(problem: ClusteredIvProblem, span: Span): Block {
  return replicate(new ClusteredDraws(problem), span);
}
