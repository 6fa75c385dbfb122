// The E-step. The complete data are the factors and the quarterly series' latent months x.
// Were they the residuals u instead, x = lambda'f + u would hold exactly and EM could never move lambda.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { copy } from "../../core/vector";
import { addScaledAt } from "../../linalg/contiguous";
import { addMatrix, mirrorLower } from "../../linalg/elementwise";
import { addRankOne } from "../../linalg/matrix-vector";
import { addGram, crossProduct, sandwich } from "../../linalg/products";
import { FilterPass } from "../../statespace/filter";
import { Smoother } from "../../statespace/smoother";
import { BlockRegression } from "./block-regression";
import { FRESH } from "./links";
import { Parameters } from "./parameters";
import { Group, Pattern, Patterns } from "./patterns";
import { LinkMoments, SeriesRegression } from "./series-regression";
import { addLatent, toStateForm } from "./state-form";
import { StateLayout } from "./state-layout";

/** Returns null where the likelihood is not defined. */
export function expect(patterns: Patterns, layout: StateLayout, parameters: Parameters): Expectation | null {
  const form = toStateForm(patterns, layout, parameters);
  if (form === null) return null;
  const pass = new FilterPass(form.model);
  const logLikelihood = pass.means.logLikelihood + form.remainder;
  return isFinite(logLikelihood) ? new Expectation(patterns, layout, parameters, logLikelihood, pass) : null;
}

@final
export class Expectation {
  /** Row t begins with E[f_t | y] and the other core states. */
  private readonly means: Matrix;
  /** E[a a'] of the core states in the first month, and its sum over the later ones. */
  private readonly first: Matrix;
  private readonly later: Matrix;
  /** For each link, with g = (f_t, f_{t-d}): the sums of E[g g'], x_t E[g] and x_{t-d} E[g]. */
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
    const smoother = new Smoother(pass, true);
    for (let t = this.means.rows - 1; t >= 0; t--) {
      smoother.retreat(t);
      this.addMonth(t, smoother, variances[patterns.ofMonth[t]]);
    }
    addRankOne(this.first, 1, this.means.row(0), this.means.row(0));
    addGram(this.later, 1, this.means.rowRange(1, this.means.rows - 1));
    for (let k = 0; k < variances.length; k++) {
      const pattern = patterns.all[k];
      for (let g = 0; g < pattern.groups.length; g++)
        this.addGroup(pattern, pattern.groups[g], variances[k].rowRange(g * pair, pair));
    }
  }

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
      // The lower triangle is enough.
      addMatrix(variances.block(top, 0, r, r), 1, v.block(0, 0, r, r));
      addMatrix(variances.block(top + r, 0, r, r), 1, v.block(lagged, 0, r, r));
      addMatrix(variances.block(top + r, r, r, r), 1, v.block(lagged, lagged, r, r));
    }
    release(start);
  }

  private addGroup(pattern: Pattern, group: Group, variance: Matrix): void {
    const start = mark();
    const r = this.layout.structure.factors;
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

  private monthlyLinks(i: i32): StaticArray<LinkMoments> {
    const r = this.layout.structure.factors;
    const positions = this.patterns.linksOf[i];
    const links = new StaticArray<LinkMoments>(positions.length);
    for (let k = 0; k < links.length; k++) {
      const at = positions[k];
      const link = this.patterns.links[at];
      const factors = Matrix.over(this.factorMoments.row(at), 2 * r, 2 * r);
      const moments = Matrix.uninitialized(2 * r + 2, 2 * r + 2);
      // Rows f_t, x_t, f_{t-d}, x_{t-d}, as far as the diagonal.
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

  private latentLinks(k: i32): StaticArray<LinkMoments> {
    const structure = this.layout.structure;
    const r = structure.factors;
    const fromStates = Matrix.zeros(2 * r + 2, structure.coreStates);
    for (let lag = 0; lag < 2; lag++) {
      for (let j = 0; j < r; j++) fromStates.set(lag * (r + 1) + j, lag * r + j, 1);
      addLatent(fromStates.row(lag * (r + 1) + r), structure, this.parameters, k, lag, 1);
    }
    const links = new StaticArray<LinkMoments>(2);
    links[0] = new LinkMoments(FRESH, 1, sandwich(fromStates, this.first));
    links[1] = new LinkMoments(1, this.means.rows - 1, sandwich(fromStates, this.later));
    return links;
  }
}
