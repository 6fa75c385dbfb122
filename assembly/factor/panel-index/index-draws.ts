// The bootstrap of a panel index (Zirogiannis and Tripodis 2013, section 4.7), in the symbols of index-model.ts. The
// paper draws samples from its units, fits each, and compares the indices, but gives no details. Here a sample is
// either J whole units drawn with replacement, or a simulation of the fitted model, which also serves units that differ
// or are linked. Its estimates then smooth the original data, so that every draw has an index for each of the original
// units. A unit that is drawn brings its gaps along, and a simulation has gaps exactly where the data do.
// If the data were standardized, so is each sample, and its means and scales then apply to the original data too.
import { asMatrix, asVector } from "../../core/boundary";
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { estimateIndex, IndexProblem } from "./index-em";
import { IndexSample } from "./index-sample";
import { indicatorScaling, rescaled } from "./index-scaling";
import { IndexSmoother, Periods } from "./index-smoother";
import { IndexScheme } from "./kinds";
import { groupRows, UnitGroup } from "./unit-group";

/** A standardized indicator that varies less than this in a draw is constant there, but for rounding. */
const LEAST_DEVIATION: f64 = 1e-8;

export class IndexBootstrap {
  /** Its parameters are the estimates, from which the search of each draw starts. */
  fit!: IndexProblem;
  scheme: IndexScheme;
}

class IndexDraws extends Replication {
  constructor(
    private readonly problem: IndexProblem,
    private readonly original: IndexSample,
    private readonly scheme: IndexScheme,
  ) {
    super(problem.parameters.length + problem.form.units * problem.y.cols);
  }

  private drawSample(stream: Stream): IndexSample {
    const form = this.problem.form;
    const y = this.original.y;
    const rows = groupRows(form);
    const sample = Matrix.uninitialized(y.rows, y.cols);
    for (let first = 0; first < y.rows; first += rows) {
      const target = sample.rowRange(first, rows);
      // Only separable units are drawn whole, and each of those is a group.
      if (this.scheme === IndexScheme.Units) target.copyFrom(y.rowRange(rows * stream.below(form.units), rows));
      else
        new UnitGroup(form, asVector(this.problem.parameters), first).simulate(target, y.rowRange(first, rows), stream);
    }
    return new IndexSample(sample);
  }

  /** A draw holds all parameters, and then the index (J x n) that they give for the original data. */
  draw(stream: Stream, statistics: Vector): bool {
    const problem = this.problem;
    const cursor = new Cursor(statistics);
    const parameters = cursor.vector(problem.parameters.length).copyFrom(asVector(problem.parameters));
    let sample = this.drawSample(stream);
    let original = this.original;
    const p = sample.y.rows / problem.form.units;
    if (!sample.hasEveryIndicator(p)) return false;
    if (problem.standardized) {
      const scaling = indicatorScaling(sample.y, p);
      for (let i = 0; i < p; i++) if (!(scaling.deviations.get(i) > LEAST_DEVIATION)) return false;
      sample = new IndexSample(rescaled(sample.y, scaling));
      original = new IndexSample(rescaled(original.y, scaling));
    }
    if (estimateIndex(problem, sample, parameters) === null) return false;
    const moments = IndexSmoother.of(problem.form, original, parameters).smooth(parameters, Periods.Dependent);
    if (moments === null) return false;
    cursor.putMatrix(moments.means);
    return true;
  }
}

export function panelIndexDraws(bootstrap: IndexBootstrap, span: Span): Block {
  const original = new IndexSample(asMatrix(bootstrap.fit.y));
  return replicate(new IndexDraws(bootstrap.fit, original, bootstrap.scheme), span);
}
