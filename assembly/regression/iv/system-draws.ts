// Bootstrap draws of whole systems, in the symbols of system.ts: the residual bootstraps of the statistics that need
// every observation, and the pairs bootstrap of Davidson and MacKinnon (2008), equations (9) and (10).
import { mark, release } from "../../core/arena";
import { asMatrix } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { addMatrix, scaleMatrix, stack } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { product } from "../../linalg/products";
import { smallSandwich } from "../../linalg/small";
import { Stream } from "../../random/stream";
import { Scheme, Weights } from "../../resampling/kinds";
import { Replication, Span } from "../../resampling/replicate";
import { Resampler } from "../../resampling/resampler";
import { IvHypotheses } from "./hypothesis";
import { NullsServed, ResidualBasis } from "./residual-basis";
import { IvSystem } from "./system";

/**
 * Returns the statistics of a residual bootstrap, with a row for each draw and a column for each null.
 * A bootstrap sample is Y* = [0 F] + E* L', where E* and L are those of residual-basis.ts.
 */
export function drawSystems(hypotheses: IvHypotheses, span: Span): Matrix {
  const sample = hypotheses.sample.system;
  const instruments = sample.instruments;
  const k = instruments.exogenous;
  const l = instruments.q.rows;
  const variables = sample.pV.rows;
  const basis = new ResidualBasis(hypotheses, hypotheses.count > 1 ? NullsServed.All : NullsServed.First);
  // For each null: L ((1 + g) x m), and [0 F]'Q_V' ((1 + g) x (l - k)).
  const loadings: Matrix[] = [];
  const fitCoordinates: Matrix[] = [];
  for (let c = 0; c < hypotheses.count; c++) {
    const dgp = hypotheses.dgpAt(hypotheses.nullAt(c));
    loadings.push(basis.loadings(dgp));
    fitCoordinates.push(product(dgp.fitWeights, sample.coordinates));
  }
  const statistics = Matrix.uninitialized(span.count, hypotheses.count);
  const draws = basis.draws(span);
  const start = mark();
  for (let i = 0; i < span.count; i++) {
    // E*'Q' (m x l), and E*'M_W E* = E*'E* - (E*'Q')(E*'Q')' (m x m).
    const basisCoordinates = draws.products(i);
    const basisMW = addMatrix(scaleMatrix(rowGram(basisCoordinates), -1), 1, draws.gram(i));
    const resampled = draws.errors(i);
    const afterDraw = mark();
    for (let c = 0; c < hypotheses.count; c++) {
      // K = L E*'Q', the coordinates of the disturbances    ((1 + g) x l)
      const disturbances = product(loadings[c], basisCoordinates);
      // C = Y*'Q_V' adds the last l - k columns of K to the fit's.
      const coordinates = addMatrix(fitCoordinates[c].clone(), 1, disturbances.block(0, k, variables, l - k));
      // M_W Y* = E* L' - Q'K', so D = [-K L].
      const residualLoadings = Matrix.uninitialized(variables, l + basis.size);
      scaleMatrix(residualLoadings.block(0, 0, variables, l).copyFrom(disturbances), -1);
      residualLoadings.block(0, l, variables, basis.size).copyFrom(loadings[c]);
      const mW = smallSandwich(loadings[c], basisMW);
      const system = new IvSystem(instruments, mW, coordinates, residualLoadings, resampled);
      statistics.set(i, c, hypotheses.statistic.of(system));
      release(afterDraw);
    }
    release(start);
  }
  return statistics;
}

/**
 * Resamples the rows of [W, y1 - Y2 beta, Y2], with beta at its estimate, so that each draw tests that estimate.
 * A draw leaves out the instruments that it makes collinear, as can happen to dummies. It fails if fewer than g
 * excluded instruments remain, or if its other variables are collinear.
 */
export class PairsDraws extends Replication {
  /** Z, the excluded instruments and the system's variables, as rows    ((l + 1 + g) x n) */
  private readonly data: Matrix;
  private readonly resampler: Resampler;

  constructor(private readonly hypotheses: IvHypotheses) {
    super(1);
    const system = hypotheses.sample.system;
    const transform = hypotheses.unrestrictedTransform();
    const variables = Matrix.uninitialized(transform.rows, system.instruments.q.cols);
    for (let i = 0; i < transform.rows; i++) variables.row(i).copyFrom(system.values(transform.row(i)));
    const model = hypotheses.problem.model;
    this.data = stack(stack(asMatrix(model.exogenous), asMatrix(model.instruments)), variables);
    // The iid scheme ignores the kind of weights.
    this.resampler = new Resampler(Scheme.Iid, Weights.Rademacher, variables.cols);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const instruments = this.hypotheses.sample.system.instruments;
    const l = instruments.q.rows;
    const data = this.resampler.draw(this.data, stream);
    const variables = data.rowRange(l, data.rows - l);
    const basis = Basis.spanning(data.rowRange(0, instruments.exogenous), data.rows);
    const exogenous = basis.size;
    // The variables join the basis only to check that they are independent given Z*. The instruments then take their place.
    if (basis.addAll(variables) >= 0) return false;
    basis.size = exogenous;
    for (let i = instruments.exogenous; i < l; i++) basis.add(data.row(i));
    if (basis.size - exogenous < variables.rows - 1) return false;
    const statistic = this.hypotheses.statistic.of(IvSystem.of(basis, exogenous, instruments.absorbed, variables));
    statistics.set(0, statistic);
    return isFinite(statistic);
  }
}
