// A faster draw of the loadings in section 4.2.5 of Bai and Wang (2012), for series with white, uncorrelated errors and
// no ties or signs. Given the factors, the free loadings of such a series are N(K_i^-1 c_i / sigma_i^2, K_i^-1), where
//
//   K_i = F F' / sigma_i^2 + s_i D,    c_i = F (x_i - F'C_i)
//
// F and c_i have only the rows of those loadings, C_i holds the fixed ones, and s_i D is the diagonal prior precision.
// Series with the same free loadings have the same F and D. With the eigendecomposition D^-1/2 F F' D^-1/2 = V'E V, the
// coordinates a_i in lambda_i = D^-1/2 V'a_i have the diagonal precision E / sigma_i^2 + s_i I. So one decomposition
// serves all these series, in place of a Cholesky factor for each. It needs a proper prior, since D must be invertible.
import { asVector } from "../../core/boundary";
import { Catalog } from "../../core/catalog";
import { Matrix } from "../../core/matrix";
import { scaleBothSides, transpose, weighColumns } from "../../linalg/elementwise";
import { combineRows } from "../../linalg/row-combinations";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { gather } from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { FactorState } from "./gibbs-state";
import { IdentifiedModel } from "./identified-model";

const NO_PATTERN = -1;

@final
export class SharedRegressions {
  /** The distinct lists of regressors with free loadings. */
  private readonly patterns: Catalog = new Catalog();
  /** For each of the model's groups of linked series: its pattern, or NO_PATTERN if it is drawn alone. */
  private readonly patternOf: Int32Array;
  /** For each pattern, the series that are drawn here. There are none if only one has the pattern. */
  private readonly members: Int32Array[] = [];

  constructor(private readonly model: IdentifiedModel) {
    const patternOf = new Int32Array(model.linked.length).fill(NO_PATTERN);
    this.patternOf = patternOf;
    const applies = model.regressorPrecisions[0] > 0 && model.shape.errorLags === 0 && model.errorBlocks.length === 0;
    for (let g = 0; applies && g < patternOf.length; g++) {
      const linked = model.linked[g];
      if (linked.ties.rows === 0 && !linked.signs.includes(1) && !linked.signs.includes(-1))
        patternOf[g] = this.patterns.numberOf(linked.regressors);
    }
    for (let p = 0; p < this.patterns.size; p++) {
      const series = new Int32Array(patternOf.length);
      let count = 0;
      for (let g = 0; g < patternOf.length; g++) if (patternOf[g] === p) series[count++] = model.linked[g].series[0];
      if (count === 1) patternOf[patternOf.indexOf(p)] = NO_PATTERN;
      this.members.push(series.slice(0, count > 1 ? count : 0));
    }
  }

  /** Whether `draw` gives the loadings of the model's group g. */
  @inline
  includes(g: i32): bool {
    return this.patternOf[g] !== NO_PATTERN;
  }

  /** `gram` is F F' (r x r), and the columns of `cross` are c_i (r x N), both for all regressors. */
  draw(stream: Stream, state: FactorState, gram: Matrix, cross: Matrix): void {
    for (let p = 0; p < this.members.length; p++) {
      const regressors = this.patterns.list(p);
      const series = this.members[p];
      if (series.length === 0) continue;
      // D^-1/2
      const deviations = gather(asVector(this.model.regressorPrecisions), regressors);
      for (let c = 0; c < deviations.length; c++) deviations.set(c, 1 / sqrt(deviations.get(c)));
      // V'E V = D^-1/2 F F' D^-1/2, and the axes are the rows of V D^-1/2.
      const pairs = symmetricEigen(scaleBothSides(gram.select(regressors, regressors), deviations));
      const axes = weighColumns(pairs.vectors, deviations);
      // Each series' column holds V D^-1/2 c_i at first, and then its draw of a_i.
      const coordinates = combineRows(axes, cross.select(regressors, series));
      const noise = Matrix.over(normals(stream, regressors.length * series.length), regressors.length, series.length);
      for (let m = 0; m < series.length; m++) {
        const errorPrecision = 1 / state.variances.get(series[m]);
        const priorPrecision = this.model.seriesPrecisions[series[m]];
        for (let c = 0; c < coordinates.rows; c++) {
          const variance = 1 / (errorPrecision * max(pairs.values.get(c), 0) + priorPrecision);
          coordinates.set(c, m, variance * errorPrecision * coordinates.get(c, m) + sqrt(variance) * noise.get(c, m));
        }
      }
      state.loadings.place(regressors, series, combineRows(transpose(axes), coordinates));
    }
  }
}
