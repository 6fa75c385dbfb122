// The restricted wild cluster bootstrap where cluster totals of the regressors are not enough: with fixed effects that
// cut across the clusters, or with two-way clusters. The symbols and the draws' layout are those of wild-cluster.ts.
//
// With two-way clusters, a draw has one multiplier for each cluster of the first dimension, and its statistics have the
// two-way covariance of ../covariance.ts (MacKinnon, Nielsen and Webb 2021).
//
// For an estimate a'y and residuals u, a draw has the error a'u* and the scores a_g'(M u*)_g, where M takes out the
// regressors and the effects. Both are linear in the multipliers v. So if the clusters are few, the response to each
// multiplier is tabulated once, and a draw only combines the table's rows. Otherwise each draw applies M.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { weighColumns } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { applyTransposed } from "../../linalg/matrix-vector";
import { product } from "../../linalg/products";
import { dot, gather, multiply, norm, scale } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Clusters } from "../../resampling/clusters";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { drawWeights } from "../../resampling/weights";
import { inverseForm } from "../../statistics/wald";
import { Effects, EffectsRecord, WITHOUT_LEVERAGES } from "../absorb";
import { clusterTotals, twoWayFactor } from "../covariance";
import { WildTerm } from "./kinds";
import { restrictedResiduals, WildClusterProblem } from "./wild-cluster";

export class RefittedWildProblem {
  /** Its variables are weighed and absorbed. If there is a table, they need not be given. */
  model!: WildClusterProblem;
  effects!: EffectsRecord;
  /** Each row's cluster, in one way or in the three of a two-way covariance. The first are the model's. */
  clusterings!: Int32Array[];
  /** The number of clusters in each of those. */
  counts!: Int32Array;
  /** The sample's standard errors, without the small-sample factor that all their terms share    (k) */
  standardErrors!: Float64Array;
  /** What `tabulateWild` gives, or a matrix with no rows. */
  table!: Dense;
}

/** The weight of each squared score in a variance, after a zero for the estimate's error. */
function scoreWeights(counts: Int32Array): Vector {
  let length = 1;
  for (let way = 0; way < counts.length; way++) length += counts[way];
  const weights = Vector.zeros(length);
  for (let way = 0, at = 1; way < counts.length; at += counts[way++])
    weights.part(at, counts[way]).fill(counts.length > 1 ? twoWayFactor(way, counts[way]) : 1);
  return weights;
}

@final
class WildResponse {
  private readonly basis: Basis;
  private readonly effects: Effects;
  private readonly clusterings: Clusters[] = [];
  /** The rows of A, scaled to length one, and then those of R A    ((k + restrictions) x n) */
  private readonly influences: Vector[] = [];
  /** e, the change s a of each coefficient, and then the residuals under any joint null. */
  private readonly residuals: Vector[] = [];

  constructor(problem: RefittedWildProblem) {
    const model = problem.model;
    const basis = Basis.spanning(asMatrix(model.regressors));
    this.basis = basis;
    this.effects = new Effects(problem.effects, WITHOUT_LEVERAGES);
    const e = asVector(model.outcome).clone();
    for (let way = 0; way < problem.counts.length; way++)
      this.clusterings.push(new Clusters(problem.clusterings[way], e.length));
    const estimates = basis.regress(e);
    const influence = basis.influence(basis.size);
    this.residuals.push(e);
    for (let j = 0; j < influence.rows; j++) {
      const length = norm(influence.row(j));
      const a = scale(influence.row(j).clone(), 1 / length);
      this.influences.push(a);
      this.residuals.push(scale(a.clone(), problem.standardErrors[j] / length));
    }
    if (model.values.length > 0) {
      const joint = product(asMatrix(model.restrictions), influence);
      for (let i = 0; i < joint.rows; i++) this.influences.push(joint.row(i));
      this.residuals.push(restrictedResiduals(model, joint, estimates, e));
    }
  }

  /**
   * Writes the error and then the scores, for the multipliers v, in 2 k + restrictions rows: of each coefficient with e,
   * of each with its change, and of each restriction with the residuals under the joint null.
   */
  respond(v: Vector, response: Matrix): void {
    const k = this.basis.size;
    const numbers = this.clusterings[0].numbers;
    const multipliers = numbers.length > 0 ? gather(v, numbers) : v;
    const start = mark();
    for (let source = 0, row = 0; source < this.residuals.length; source++) {
      const u = multiply(this.residuals[source], multipliers);
      const refitted = u.clone();
      this.effects.absorb(refitted, Vector.zeros(this.effects.dummies.count));
      this.basis.removeFrom(refitted);
      const end = source === 0 ? k : source <= k ? source : this.influences.length;
      for (let j = max(source - 1, 0); j < end; j++, row++) {
        const a = this.influences[j];
        response.set(row, 0, dot(a, u));
        for (let way = 0, at = 1; way < this.clusterings.length; at += this.clusterings[way++].count) {
          const scores = clusterTotals(this.clusterings[way], Matrix.ofRow(a), refitted);
          response.block(row, at, 1, scores.cols).copyFrom(scores);
        }
      }
      release(start);
    }
  }
}

function responseRows(problem: RefittedWildProblem): i32 {
  return 2 * problem.standardErrors.length + problem.model.values.length;
}

class RefittedWild extends Replication {
  private readonly response: WildResponse | null;
  private readonly scoreWeights: Vector;

  constructor(private readonly problem: RefittedWildProblem) {
    super(WildTerm.Count * problem.standardErrors.length + 1);
    this.response = problem.table.rows > 0 ? null : new WildResponse(problem);
    this.scoreWeights = scoreWeights(problem.counts);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const problem = this.problem;
    const k = problem.standardErrors.length;
    const v = drawWeights(stream, problem.model.weights, problem.counts[0]);
    const scores = Matrix.uninitialized(responseRows(problem), this.scoreWeights.length);
    const response = this.response;
    if (response === null) scores.flat().copyFrom(applyTransposed(asMatrix(problem.table), v));
    else response.respond(v, scores);
    const weighted = weighColumns(scores, this.scoreWeights);
    for (let j = 0; j < k; j++) {
      const terms = statistics.part(WildTerm.Count * j, WildTerm.Count);
      terms.set(WildTerm.N0, scores.get(j, 0));
      terms.set(WildTerm.N1, scores.get(k + j, 0));
      terms.set(WildTerm.S00, dot(weighted.row(j), scores.row(j)));
      terms.set(WildTerm.S01, dot(weighted.row(j), scores.row(k + j)));
      terms.set(WildTerm.S11, dot(weighted.row(k + j), scores.row(k + j)));
    }
    const joint = scores.rowRange(2 * k, scores.rows - 2 * k);
    const covariance = rowProducts(weighted.rowRange(2 * k, joint.rows), joint);
    statistics.set(this.width - 1, joint.rows > 0 ? inverseForm(joint.column(0), covariance) : 0);
    return true;
  }
}

/** A row for each cluster, with the response to a multiplier of one there and of zero elsewhere. */
export function tabulateWild(problem: RefittedWildProblem): Dense {
  const response = new WildResponse(problem);
  const rows = responseRows(problem);
  const cols = scoreWeights(problem.counts).length;
  const table = Matrix.uninitialized(problem.counts[0], rows * cols);
  const start = mark();
  for (let g = 0; g < table.rows; g++) {
    const v = Vector.zeros(table.rows);
    v.set(g, 1);
    response.respond(v, Matrix.over(table.row(g), rows, cols));
    release(start);
  }
  return toDense(table);
}

/** Returns a row for each draw, laid out as `WildTerm` says. */
export function refittedWildDraws(problem: RefittedWildProblem, span: Span): Block {
  return replicate(new RefittedWild(problem), span);
}
