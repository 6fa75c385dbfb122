// Draws of whole systems, for the statistics that need each observation, and for the pairs bootstrap.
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
import { ErrorPool } from "./pool";
import { IvSystem } from "./system";

/** A row for each draw, and a column for each null. */
export function drawSystems(hypotheses: IvHypotheses, span: Span): Matrix {
  const sample = hypotheses.sample.system;
  const instruments = sample.instruments;
  const l = instruments.q.rows;
  const size = sample.p.rows;
  const pool = new ErrorPool(hypotheses, hypotheses.count > 1);
  const loadings: Matrix[] = [];
  const fits: Matrix[] = [];
  for (let c = 0; c < hypotheses.count; c++) {
    const population = hypotheses.population(hypotheses.nullAt(c));
    loadings.push(pool.loadings(population));
    fits.push(product(population.fit, sample.coordinates));
  }
  const statistics = Matrix.uninitialized(span.count, hypotheses.count);
  const draws = pool.draws(span);
  const start = mark();
  for (let i = 0; i < span.count; i++) {
    const products = draws.products(i);
    const outsideGram = addMatrix(scaleMatrix(rowGram(products), -1), 1, draws.gram(i));
    const errors = draws.errors(i);
    const afterDraw = mark();
    for (let c = 0; c < hypotheses.count; c++) {
      const sums = product(loadings[c], products);
      const coordinates = addMatrix(fits[c].clone(), 1, sums.block(0, instruments.exogenous, size, fits[c].cols));
      const outside = Matrix.uninitialized(size, l + pool.size);
      scaleMatrix(outside.block(0, 0, size, l).copyFrom(sums), -1);
      outside.block(0, l, size, pool.size).copyFrom(loadings[c]);
      const system = new IvSystem(instruments, smallSandwich(loadings[c], outsideGram), coordinates, outside, errors);
      statistics.set(i, c, hypotheses.tester.of(system));
      release(afterDraw);
    }
    release(start);
  }
  return statistics;
}

/** Instruments that a draw makes collinear are left out of it. */
export class PairsDraws extends Replication {
  private readonly rows: Matrix;
  private readonly resampler: Resampler;

  constructor(private readonly hypotheses: IvHypotheses) {
    super(1);
    const system = hypotheses.sample.system;
    const shift = hypotheses.shiftToEstimate();
    const variables = Matrix.uninitialized(shift.rows, system.instruments.q.cols);
    for (let i = 0; i < shift.rows; i++) variables.row(i).copyFrom(system.combine(shift.row(i), 1));
    const model = hypotheses.problem.model;
    this.rows = stack(stack(asMatrix(model.exogenous), asMatrix(model.instruments)), variables);
    this.resampler = new Resampler(Scheme.Iid, Weights.Rademacher, variables.cols);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const instruments = this.hypotheses.sample.system.instruments;
    const l = instruments.q.rows;
    const rows = this.resampler.draw(this.rows, stream);
    const variables = rows.rowRange(l, rows.rows - l);
    const basis = Basis.spanning(rows.rowRange(0, instruments.exogenous), rows.rows);
    const exogenous = basis.size;
    if (basis.addAll(variables) >= 0) return false;
    basis.size = exogenous;
    for (let i = instruments.exogenous; i < l; i++) basis.add(rows.row(i));
    if (basis.size - exogenous < variables.rows - 1) return false;
    statistics.set(0, this.hypotheses.tester.of(IvSystem.of(basis, exogenous, variables)));
    return isFinite(statistics.get(0));
  }
}
