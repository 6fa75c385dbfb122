// Series with the same free loadings and white errors share one eigendecomposition, and are drawn side by side.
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

@final
export class SharedRegressions {
  /** For each of the model's linked groups: one more than the number of its pattern, or zero if it is drawn alone. */
  readonly patternOf: Int32Array;
  private readonly patterns: Catalog = new Catalog();
  private readonly members: Int32Array[] = [];

  constructor(private readonly model: IdentifiedModel) {
    const patternOf = new Int32Array(model.linked.length);
    this.patternOf = patternOf;
    const shares = model.regressorPrecisions[0] > 0 && model.shape.errorLags === 0 && model.errorBlocks.length === 0;
    for (let g = 0; shares && g < patternOf.length; g++) {
      const linked = model.linked[g];
      if (linked.ties.rows === 0 && !linked.signs.includes(1) && !linked.signs.includes(-1))
        patternOf[g] = 1 + this.patterns.numberOf(linked.regressors);
    }
    for (let p = 1; p <= this.patterns.size; p++) {
      const series = new Int32Array(patternOf.length);
      let count = 0;
      for (let g = 0; g < patternOf.length; g++) if (patternOf[g] === p) series[count++] = model.linked[g].owners[0];
      if (count === 1) patternOf[patternOf.indexOf(p)] = 0;
      this.members.push(series.slice(0, count > 1 ? count : 0));
    }
  }

  /** `cross` has the fixed loadings taken off. */
  draw(stream: Stream, state: FactorState, gram: Matrix, cross: Matrix): void {
    for (let p = 0; p < this.members.length; p++) {
      const regressors = this.patterns.list(p);
      const series = this.members[p];
      if (series.length === 0) continue;
      // Along these axes both the prior and the data leave the loadings independent.
      const deviations = gather(asVector(this.model.regressorPrecisions), regressors);
      for (let c = 0; c < deviations.length; c++) deviations.set(c, 1 / sqrt(deviations.get(c)));
      const pairs = symmetricEigen(scaleBothSides(gram.select(regressors, regressors), deviations));
      const axes = weighColumns(pairs.vectors, deviations);
      const found = combineRows(axes, cross.select(regressors, series));
      const noise = Matrix.over(normals(stream, found.rows * found.cols), found.rows, found.cols);
      for (let m = 0; m < series.length; m++) {
        const weight = 1 / state.variances.get(series[m]);
        for (let c = 0; c < found.rows; c++) {
          const variance = 1 / (weight * max(pairs.values.get(c), 0) + this.model.seriesPrecisions[series[m]]);
          found.set(c, m, variance * weight * found.get(c, m) + sqrt(variance) * noise.get(c, m));
        }
      }
      state.loadings.place(regressors, series, combineRows(transpose(axes), found));
    }
  }
}
