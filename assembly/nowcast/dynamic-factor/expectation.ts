// The E-step for the model in structure.ts: one pass of the smoother, and the sums of the moments that the M-step and
// the score need. The complete data are the observed values, the factors, and the latent months x of the quarterly series.
//
// The usual EM for this model, as in statsmodels' DynamicFactorMQ, counts the terms u among the complete data instead.
// Then x = lambda'f + u holds exactly under the old loadings, and EM can never move them.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { copy } from "../../core/vector";
import { addScaledAt } from "../../linalg/contiguous";
import { addMatrix, mirrorLower } from "../../linalg/elementwise";
import { addRankOne } from "../../linalg/matrix-vector";
import { addGram, crossProduct, sandwich } from "../../linalg/products";
import { FilterPass } from "../../statespace/filter";
import { Smoother, WITH_COVARIANCES } from "../../statespace/smoother";
import { BlockRegression } from "./block-regression";
import { UNLINKED } from "./links";
import { Parameters } from "./parameters";
import { Group, Pattern, Patterns } from "./patterns";
import { LinkMoments, SeriesRegression } from "./series-regression";
import { addLatent, toStateForm } from "./state-form";
import { StateLayout } from "./state-layout";

/** Returns null where the likelihood is not defined. */
export function expect(
  patterns: Patterns,
  layout: StateLayout,
  parameters: Parameters,
  settling: f64,
): Expectation | null {
  const form = toStateForm(patterns, layout, parameters);
  if (form === null) return null;
  form.model.settling = settling;
  const pass = new FilterPass(form.model);
  const logLikelihood = pass.means.logLikelihood + form.remainder;
  return isFinite(logLikelihood) ? new Expectation(patterns, layout, parameters, logLikelihood, pass) : null;
}

@final
export class Expectation {
  /** Row t is E[a_t | y] for the core states a_t, which begin with f_t (T x core). */
  private readonly means: Matrix;
  /** E[a a'] of the core states in the first month, and its sum over the later ones. */
  private readonly first: Matrix;
  private readonly later: Matrix;
  /** A row for each link, with the sums over its months of E[g g'], x_t E[g] and x_{t-d} E[g], where g = (f_t, f_{t-d}). */
  private readonly factorMoments: Matrix;
  private readonly currentMoments: Matrix;
  private readonly earlierMoments: Matrix;

  constructor(
    private readonly patterns: Patterns,
    private readonly layout: StateLayout,
    readonly parameters: Parameters,
    readonly logLikelihood: f64,
    pass: FilterPass,
  ) {
    const core = layout.structure.coreStates;
    const pair = 2 * layout.structure.factors;
    this.means = Matrix.uninitialized(patterns.y.rows, core);
    this.first = Matrix.zeros(core, core);
    this.later = Matrix.zeros(core, core);
    this.factorMoments = Matrix.zeros(patterns.links.length, pair * pair);
    this.currentMoments = Matrix.zeros(patterns.links.length, pair);
    this.earlierMoments = Matrix.zeros(patterns.links.length, pair);
    this.accumulate(pass);
  }

  private accumulate(pass: FilterPass): void {
    const patterns = this.patterns;
    const pair = this.currentMoments.cols;
    // For each pattern, the sums of Var[g] of its groups, one below the other.
    const variances = new StaticArray<Matrix>(patterns.all.length);
    for (let k = 0; k < variances.length; k++)
      variances[k] = Matrix.zeros(patterns.groupDistances[k].length * pair, pair);
    const smoother = new Smoother(pass, WITH_COVARIANCES);
    for (let t = this.means.rows - 1; t >= 0; t--) {
      smoother.retreat(t);
      this.addMonth(t, smoother, variances[patterns.ofMonth[t]]);
    }
    // E[a a'] = Var[a] + E[a] E[a]'
    addRankOne(this.first, 1, this.means.row(0), this.means.row(0));
    addGram(this.later, 1, this.means.rowRange(1, this.means.rows - 1));
    for (let k = 0; k < variances.length; k++) {
      const pattern = patterns.all[k];
      for (let g = 0; g < pattern.groups.length; g++)
        this.addGroup(pattern, pattern.groups[g], variances[k].rowRange(g * pair, pair));
    }
  }

  /** Keeps month t's smoothed mean, and adds its Var[a] and each group's Var[g] to their sums. */
  private addMonth(t: i32, smoother: Smoother, variances: Matrix): void {
    const start = mark();
    const r = this.layout.structure.factors;
    const v = smoother.covariance;
    copy(this.means.cols, smoother.mean.data, this.means.at(t));
    addMatrix(t === 0 ? this.first : this.later, 1, v.block(0, 0, this.first.rows, this.first.rows));
    const distances = this.patterns.distancesAt(t);
    for (let g = 0; g < distances.length; g++) {
      const lagged = this.layout.offset(t, distances[g]);
      const top = 2 * r * g;
      // Only the lower triangle is summed, since `monthlyLinks` mirrors it.
      addMatrix(variances.block(top, 0, r, r), 1, v.block(0, 0, r, r));
      addMatrix(variances.block(top + r, 0, r, r), 1, v.block(lagged, 0, r, r));
      addMatrix(variances.block(top + r, r, r, r), 1, v.block(lagged, lagged, r, r));
    }
    release(start);
  }

  /** Completes E[g g'] = Var[g] + E[g] E[g]' for a group, and adds it and the products with x to each of the group's links. */
  private addGroup(pattern: Pattern, group: Group, variance: Matrix): void {
    const start = mark();
    const r = this.layout.structure.factors;
    // E[g]' in each of the pattern's months    (months x 2 r)
    const g = Matrix.uninitialized(pattern.months.length, 2 * r);
    for (let row = 0; row < g.rows; row++) {
      copy(r, this.means.at(pattern.months[row]), g.at(row));
      copy(r, this.means.at(pattern.months[row] - group.distance), g.at(row, r));
    }
    const moments = addGram(variance, 1, g);
    const current = crossProduct(group.current, g);
    const earlier = crossProduct(group.earlier, g);
    for (let j = 0; j < group.links.length; j++) {
      const link = group.links[j];
      addScaledAt(this.factorMoments.cols, this.factorMoments.at(link), 1, moments.data);
      addScaledAt(g.cols, this.currentMoments.at(link), 1, current.at(j));
      addScaledAt(g.cols, this.earlierMoments.at(link), 1, earlier.at(j));
    }
    release(start);
  }

  /** Row t is E[f_t | y] (T x r). */
  get factors(): Matrix {
    return this.means.block(0, 0, this.means.rows, this.layout.structure.factors);
  }

  blockRegression(b: i32): BlockRegression {
    const structure = this.layout.structure;
    return new BlockRegression(structure.blocks[b], structure.factors, this.first, this.later, this.means.rows - 1);
  }

  /** The regression of series i, set to its present loadings. */
  seriesRegression(i: i32): SeriesRegression {
    const k = this.layout.structure.quarterly.indexOf(i);
    const regression = new SeriesRegression(k < 0 ? this.monthlyLinks(i) : this.latentLinks(k));
    regression.setLoadings(this.parameters.loadings.row(i));
    return regression;
  }

  /** The moments of v = (f_t, x_t, f_{t-d}, x_{t-d}) for each link of monthly series i, whose x are data. */
  private monthlyLinks(i: i32): StaticArray<LinkMoments> {
    const r = this.layout.structure.factors;
    const positions = this.patterns.linksOf[i];
    const links = new StaticArray<LinkMoments>(positions.length);
    for (let k = 0; k < links.length; k++) {
      const at = positions[k];
      const link = this.patterns.links[at];
      const factors = Matrix.over(this.factorMoments.row(at), 2 * r, 2 * r);
      const moments = Matrix.uninitialized(2 * r + 2, 2 * r + 2);
      // The lower triangle of the sum of E[v v'], in which x_t is at r, and x_{t-d} at 2 r + 1.    (2 r + 2 x 2 r + 2)
      for (let j = 0; j < r; j++) {
        copy(r, factors.at(j), moments.at(j));
        copy(r, factors.at(r + j), moments.at(r + 1 + j));
        moments.set(r + 1 + j, r, this.currentMoments.get(at, r + j));
        copy(r, factors.at(r + j, r), moments.at(r + 1 + j, r + 1));
      }
      copy(r, this.currentMoments.at(at), moments.at(r));
      copy(r, this.earlierMoments.at(at), moments.at(2 * r + 1));
      copy(r, this.earlierMoments.at(at, r), moments.at(2 * r + 1, r + 1));
      moments.set(r, r, link.currentSquares);
      moments.set(2 * r + 1, r, link.products);
      moments.set(2 * r + 1, 2 * r + 1, link.earlierSquares);
      links[k] = new LinkMoments(link.distance, link.count, mirrorLower(moments));
    }
    return links;
  }

  /** The same for quarterly series k. Its latent x has a value in every month, so all but the first have links of distance 1. */
  private latentLinks(k: i32): StaticArray<LinkMoments> {
    const structure = this.layout.structure;
    const r = structure.factors;
    // v = M a, so E[v v'] = M E[a a'] M'.    (M is 2 r + 2 x core)
    const fromStates = Matrix.zeros(2 * r + 2, structure.coreStates);
    for (let lag = 0; lag < 2; lag++) {
      for (let j = 0; j < r; j++) fromStates.set(lag * (r + 1) + j, lag * r + j, 1);
      addLatent(fromStates.row(lag * (r + 1) + r), structure, this.parameters, k, lag, 1);
    }
    const links = new StaticArray<LinkMoments>(2);
    links[0] = new LinkMoments(UNLINKED, 1, sandwich(fromStates, this.first));
    links[1] = new LinkMoments(1, this.means.rows - 1, sandwich(fromStates, this.later));
    return links;
  }
}
