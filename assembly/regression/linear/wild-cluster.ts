// The restricted wild cluster bootstrap (Cameron, Gelbach and Miller 2008), on cluster totals as in Roodman et al. (2019).
// Where a'y estimates a coefficient, and its null value is d below the estimate, the restricted residuals are e + d a / a'a.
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

/** A draw keeps this many numbers for each coefficient: t* = (n0 + z n1) / sqrt(s00 + 2 z s01 + z^2 s11), where t = z. */
const TERMS = 5;

export class WildClusterProblem {
  regressors!: Dense;
  outcome!: Float64Array;
  clusters!: Int32Array;
  weights: Weights;
  /** R and its values, for one joint test; there may be no rows. */
  restrictions!: Dense;
  values!: Float64Array;
}

/** The cluster totals of a u, and of Q u, for a linear estimate a'y and errors u. */
class Totals {
  constructor(
    readonly scores: Vector,
    readonly projections: Matrix,
  ) {}

  /** The clusters' scores a_g'(u_g v_g - Q_g'shift) in the draw v, where `shift` is Q (u v) and `own` is Q_g a_g. */
  drawScores(v: Vector, shift: Vector, own: Matrix): Vector {
    return addScaled(multiply(this.scores, v), -1, applyTransposed(own, shift));
  }
}

class WildCluster extends Replication {
  private readonly q: Matrix;
  private readonly clusters: Clusters;
  /** For each coefficient, the totals of the residuals and of the change in them for each unit of t. */
  private readonly level: Totals[] = [];
  private readonly slope: Totals[] = [];
  /** For each coefficient, Q_g a_g is the slope's projections divided by this. */
  private readonly units: f64[] = [];
  /** For each restriction, the totals of the restricted residuals, and Q_g a_g. */
  private readonly joint: Totals[] = [];
  private readonly jointOwn: Matrix[] = [];

  constructor(private readonly problem: WildClusterProblem) {
    super(TERMS * problem.regressors.rows + 1);
    const basis = Basis.spanning(asMatrix(problem.regressors));
    this.q = basis.rows;
    this.clusters = new Clusters(problem.clusters, problem.outcome.length);
    const e = asVector(problem.outcome).clone();
    const estimates = basis.regress(e);
    const influence = basis.influence(basis.size);
    const projections = this.project(e);
    for (let j = 0; j < influence.rows; j++) {
      const a = scale(influence.row(j).clone(), 1 / norm(influence.row(j)));
      const level = new Totals(this.total(a, e), projections);
      const unit = norm(level.scores);
      const change = scale(a.clone(), unit);
      this.level.push(level);
      this.slope.push(new Totals(this.total(a, change), this.project(change)));
      this.units.push(unit);
    }
    if (problem.values.length > 0) this.prepareJoint(influence, estimates, e);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const v = drawWeights(stream, this.problem.weights, this.clusters.count);
    const shift = apply(this.level[0].projections, v);
    for (let j = 0; j < this.level.length; j++) {
      const slope = this.slope[j];
      const inverse = this.units[j] > 0 ? 1 / this.units[j] : 0;
      const s0 = this.level[j].drawScores(v, scale(shift.clone(), inverse), slope.projections);
      const s1 = slope.drawScores(v, scale(apply(slope.projections, v), inverse), slope.projections);
      const terms = statistics.part(TERMS * j, TERMS);
      terms.set(0, dot(this.level[j].scores, v));
      terms.set(1, dot(slope.scores, v));
      terms.set(2, dot(s0, s0));
      terms.set(3, dot(s0, s1));
      terms.set(4, dot(s1, s1));
    }
    statistics.set(this.width - 1, this.joint.length > 0 ? this.drawWald(v) : 0);
    return true;
  }

  private total(a: Vector, u: Vector): Vector {
    return this.clusters.totals(Matrix.ofRow(multiply(a, u))).row(0);
  }

  private project(u: Vector): Matrix {
    return this.clusters.totals(weighColumns(this.q, u));
  }

  private prepareJoint(influence: Matrix, estimates: Vector, e: Vector): void {
    const r = asMatrix(this.problem.restrictions);
    const a = product(r, influence);
    const gaps = difference(apply(r, estimates), asVector(this.problem.values));
    const restricted = addScaled(applyTransposed(a, new Cholesky(rowGram(a)).solveVector(gaps)), 1, e);
    const projections = this.project(restricted);
    for (let i = 0; i < a.rows; i++) {
      this.joint.push(new Totals(this.total(a.row(i), restricted), projections));
      this.jointOwn.push(this.project(a.row(i)));
    }
  }

  private drawWald(v: Vector): f64 {
    const shift = apply(this.joint[0].projections, v);
    const gaps = Vector.uninitialized(this.joint.length);
    const scores = Matrix.uninitialized(gaps.length, v.length);
    for (let i = 0; i < gaps.length; i++) {
      gaps.set(i, dot(this.joint[i].scores, v));
      scores.row(i).copyFrom(this.joint[i].drawScores(v, shift, this.jointOwn[i]));
    }
    return inverseForm(gaps, rowGram(scores));
  }
}

/** Five terms for each coefficient, then the joint Wald statistic. No statistic has a small-sample factor. */
export function wildClusterDraws(problem: WildClusterProblem, span: Span): Block {
  return replicate(new WildCluster(problem), span);
}

/** A tally for each null value of a coefficient, given by its t statistic, from that coefficient's five terms. */
export function tallyWildCluster(termRecord: Dense, statistics: Float64Array): Dense {
  const terms = asMatrix(termRecord);
  const tallies = Matrix.zeros(statistics.length, TALLY_WIDTH);
  const draws = Vector.uninitialized(terms.rows);
  for (let c = 0; c < statistics.length; c++) {
    const z = statistics[c];
    for (let i = 0; i < terms.rows; i++) {
      const squares = terms.get(i, 2) + z * (2 * terms.get(i, 3) + z * terms.get(i, 4));
      draws.set(i, (terms.get(i, 0) + z * terms.get(i, 1)) / sqrt(max(squares, 0)));
    }
    addToTally(tallies.row(c), draws, z, Tails.Symmetric);
  }
  return toDense(tallies);
}
