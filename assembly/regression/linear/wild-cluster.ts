// The restricted wild cluster bootstrap of Cameron, Gelbach and Miller (2008) for y = X beta + u, computed from
// cluster totals as in Roodman et al. (2019), so that no draw refits the regression. There are n observations,
// k regressors and G clusters. Q (k x n) has orthonormal rows that span X, and e is the least-squares residual.
//
// A draw multiplies the residuals u of the fit under the null by one weight v_g for each cluster: u*_g = v_g u_g.
// For an estimate a'y, where a subscript g picks the observations of cluster g,
//
//   its error in the draw is     a'u* = sum_g v_g a_g'u_g,
//   the score of cluster g is    v_g a_g'u_g - (Q_g a_g)'(Q u*),   with Q u* = sum_g v_g Q_g u_g,
//
// and t* is the error over the root of the sum of the squared scores.
//
// For one coefficient, let a be its row of (X'X)^-1 X' scaled to length one, and s^2 = sum_g (a_g'e_g)^2. The null at
// which the sample's t statistic is z has the residuals u = e + z s a. The error and the scores are thus linear in z,
// and the five numbers of `WildTerm` give t* under every null. No statistic here has a small-sample factor, which
// would be the same for the sample and for the draws.
//
// The variables may be weighed, and rid of fixed effects that are nested in the clusters: u* then has none of those either.
import { asMatrix, asVector, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { weighColumns } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { product } from "../../linalg/products";
import { addScaled, difference, dot, multiply, norm, scale } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Clusters } from "../../resampling/clusters";
import { Tails, Weights } from "../../resampling/kinds";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { addToTally, TALLY_WIDTH } from "../../resampling/tally";
import { drawWeights } from "../../resampling/weights";
import { inverseForm } from "../../statistics/wald";
import { WildTerm } from "./kinds";

export class WildClusterProblem {
  /** X' (k x n). */
  regressors!: Dense;
  outcome!: Float64Array;
  /** Each observation's cluster, numbered from 0. If it is empty, each observation is its own cluster. */
  clusters!: Int32Array;
  weights: Weights;
  /** R and r of the joint null R beta = r. They have no rows if there is no joint test. */
  restrictions!: Dense;
  values!: Float64Array;
}

/** u = e + (R A)'(R A A'R')^-1 (R b - r), the residuals under the joint null, where `a` is R A    (n) */
export function restrictedResiduals(problem: WildClusterProblem, a: Matrix, estimates: Vector, e: Vector): Vector {
  const discrepancies = difference(apply(asMatrix(problem.restrictions), estimates), asVector(problem.values));
  const multipliers = new Cholesky(rowGram(a)).solveVector(discrepancies);
  return addScaled(applyTransposed(a, multipliers), 1, e);
}

/** What the draws need of an estimate a'y and of residuals u. */
class ClusterTotals {
  constructor(
    /** a_g'u_g for each cluster    (G) */
    readonly scores: Vector,
    /** Q_g u_g for each cluster    (k x G) */
    readonly coordinates: Matrix,
  ) {}

  /** The scores v_g a_g'u_g - (Q_g a_g)'(Q u*) of a draw, given Q u* (k) and the Q_g a_g (k x G). */
  drawScores(v: Vector, drawCoordinates: Vector, influenceCoordinates: Matrix): Vector {
    return addScaled(multiply(this.scores, v), -1, applyTransposed(influenceCoordinates, drawCoordinates));
  }
}

class WildCluster extends Replication {
  private readonly q: Matrix;
  private readonly clusters: Clusters;
  /** For each coefficient: the totals of the two parts, e and s a, of its restricted residuals e + z s a; and s. */
  private readonly ofResiduals: ClusterTotals[] = [];
  private readonly ofChange: ClusterTotals[] = [];
  private readonly standardErrors: f64[] = [];
  /** For each restriction of the joint null: the totals of the restricted residuals, and the Q_g a_g. */
  private readonly ofJointResiduals: ClusterTotals[] = [];
  private readonly jointInfluenceCoordinates: Matrix[] = [];

  constructor(private readonly problem: WildClusterProblem) {
    super(WildTerm.Count * problem.regressors.rows + 1);
    const basis = Basis.spanning(asMatrix(problem.regressors));
    this.q = basis.rows;
    this.clusters = new Clusters(problem.clusters, problem.outcome.length);
    const e = asVector(problem.outcome).clone();
    const estimates = basis.regress(e);
    // A = (X'X)^-1 X'    (k x n)
    const influence = basis.influence(basis.size);
    const residualCoordinates = this.coordinatesOf(e);
    for (let j = 0; j < influence.rows; j++) {
      const a = scale(influence.row(j).clone(), 1 / norm(influence.row(j)));
      const ofResiduals = new ClusterTotals(this.scoresOf(a, e), residualCoordinates);
      const s = norm(ofResiduals.scores);
      const change = scale(a.clone(), s);
      this.ofResiduals.push(ofResiduals);
      this.ofChange.push(new ClusterTotals(this.scoresOf(a, change), this.coordinatesOf(change)));
      this.standardErrors.push(s);
    }
    if (problem.values.length > 0) this.imposeJointNull(influence, estimates, e);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const v = drawWeights(stream, this.problem.weights, this.clusters.count);
    // Q e* is the same for every coefficient.
    const drawCoordinates = apply(this.ofResiduals[0].coordinates, v);
    for (let j = 0; j < this.ofResiduals.length; j++) {
      const ofResiduals = this.ofResiduals[j];
      const ofChange = this.ofChange[j];
      // The change's coordinates are s Q_g a_g. They stand in for Q_g a_g, and Q u* is divided by s to make up for it.
      const inverse = this.standardErrors[j] > 0 ? 1 / this.standardErrors[j] : 0;
      const changeCoordinates = apply(ofChange.coordinates, v);
      // The clusters' scores are s0 + z s1    (G)
      const s0 = ofResiduals.drawScores(v, scale(drawCoordinates.clone(), inverse), ofChange.coordinates);
      const s1 = ofChange.drawScores(v, scale(changeCoordinates, inverse), ofChange.coordinates);
      const terms = statistics.part(WildTerm.Count * j, WildTerm.Count);
      terms.set(WildTerm.N0, dot(ofResiduals.scores, v));
      terms.set(WildTerm.N1, dot(ofChange.scores, v));
      terms.set(WildTerm.S00, dot(s0, s0));
      terms.set(WildTerm.S01, dot(s0, s1));
      terms.set(WildTerm.S11, dot(s1, s1));
    }
    statistics.set(this.width - 1, this.ofJointResiduals.length > 0 ? this.drawWald(v) : 0);
    return true;
  }

  /** a_g'u_g for each cluster    (G) */
  private scoresOf(a: Vector, u: Vector): Vector {
    return this.clusters.totals(Matrix.ofRow(multiply(a, u))).row(0);
  }

  /** Q_g u_g for each cluster    (k x G) */
  private coordinatesOf(u: Vector): Matrix {
    return this.clusters.totals(weighColumns(this.q, u));
  }

  private imposeJointNull(influence: Matrix, estimates: Vector, e: Vector): void {
    // The rows of R A give the estimates R b = R A y    (restrictions x n)
    const a = product(asMatrix(this.problem.restrictions), influence);
    const restricted = restrictedResiduals(this.problem, a, estimates, e);
    const coordinates = this.coordinatesOf(restricted);
    for (let i = 0; i < a.rows; i++) {
      this.ofJointResiduals.push(new ClusterTotals(this.scoresOf(a.row(i), restricted), coordinates));
      this.jointInfluenceCoordinates.push(this.coordinatesOf(a.row(i)));
    }
  }

  /** W* = d'(S S')^-1 d, where d = R b* - r and S holds the clusters' scores. It is NaN if S S' is singular. */
  private drawWald(v: Vector): f64 {
    const drawCoordinates = apply(this.ofJointResiduals[0].coordinates, v);
    const discrepancies = Vector.uninitialized(this.ofJointResiduals.length);
    const scores = Matrix.uninitialized(discrepancies.length, v.length);
    for (let i = 0; i < discrepancies.length; i++) {
      const totals = this.ofJointResiduals[i];
      discrepancies.set(i, dot(totals.scores, v));
      scores.row(i).copyFrom(totals.drawScores(v, drawCoordinates, this.jointInfluenceCoordinates[i]));
    }
    return inverseForm(discrepancies, rowGram(scores));
  }
}

/** Returns a row for each draw, laid out as `WildTerm` says. */
export function wildClusterDraws(problem: WildClusterProblem, span: Span): Block {
  return replicate(new WildCluster(problem), span);
}

/**
 * Counts the draws with |t*| >= |z| under each of several nulls for one coefficient. `termRecord` holds that
 * coefficient's terms, a row for each draw, and `statistics` holds the sample's t statistic z under each null.
 */
export function tallyWildCluster(termRecord: Dense, statistics: Float64Array): Dense {
  const terms = asMatrix(termRecord);
  const tallies = Matrix.zeros(statistics.length, TALLY_WIDTH);
  const draws = Vector.uninitialized(terms.rows);
  for (let c = 0; c < statistics.length; c++) {
    const z = statistics[c];
    for (let i = 0; i < terms.rows; i++) {
      const error = terms.get(i, WildTerm.N0) + z * terms.get(i, WildTerm.N1);
      const variance =
        terms.get(i, WildTerm.S00) + z * (2 * terms.get(i, WildTerm.S01) + z * terms.get(i, WildTerm.S11));
      draws.set(i, error / sqrt(max(variance, 0)));
    }
    addToTally(tallies.row(c), draws, z, Tails.Symmetric);
  }
  return toDense(tallies);
}
