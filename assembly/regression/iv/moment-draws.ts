// Draws of the statistics that need only Y P Y' and Y M Y'. A draw is kept as the lower triangles of those two
// matrices for the pool's series; under any null its own moments are linear in these.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { dotAt } from "../../linalg/contiguous";
import { outerProduct } from "../../linalg/products";
import { Span } from "../../resampling/replicate";
import { IvHypotheses } from "./hypothesis";
import { ErrorPool } from "./pool";
import { andersonRubinFactor } from "./statistics";
import { IvMoments } from "./system";

/** Draws that are evaluated together, so that their moments stay in the cache. */
const CHUNK = 256;

function triangle(size: i32): i32 {
  return (size * (size + 1)) >> 1;
}

/** Row (i, j) of `target` <- the weights on the lower triangle of S that give element (i, j) of A S A'. */
function setSandwichWeights(target: Matrix, a: Matrix): void {
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.rows; j++) {
      for (let s = 0, at = 0; s < a.cols; s++) {
        for (let t = 0; t <= s; t++)
          target.set(i * a.rows + j, at++, a.get(i, s) * a.get(j, t) + (t < s ? a.get(i, t) * a.get(j, s) : 0));
      }
    }
  }
}

@final
export class MomentDraws {
  private readonly pool: ErrorPool;
  /** The coordinates of P Y, which the fit adds to every draw. The first variable alone needs none. */
  private readonly fixed: Matrix;

  constructor(
    private readonly hypotheses: IvHypotheses,
    anyNull: bool,
  ) {
    const pool = new ErrorPool(hypotheses, anyNull);
    const coordinates = hypotheses.sample.system.coordinates;
    this.pool = pool;
    this.fixed = coordinates.rowRange(0, pool.variables === 1 ? 0 : coordinates.rows);
  }

  get width(): i32 {
    return triangle(this.pool.size + this.fixed.rows) + triangle(this.pool.size);
  }

  draw(span: Span): Matrix {
    const m = this.pool.size;
    const fixed = this.fixed;
    const exogenous = this.hypotheses.sample.system.instruments.exogenous;
    const kept = Matrix.uninitialized(span.count, this.width);
    const draws = this.pool.draws(span);
    const start = mark();
    for (let i = 0; i < span.count; i++) {
      const sums = draws.products(i);
      const gram = draws.gram(i);
      let at = 0;
      for (let s = 0; s < m + fixed.rows; s++) {
        const row = s < m ? sums.at(s, exogenous) : fixed.at(s - m);
        for (let t = 0; t <= s; t++)
          kept.set(i, at++, dotAt(fixed.cols, row, t < m ? sums.at(t, exogenous) : fixed.at(t - m)));
      }
      for (let s = 0; s < m; s++) {
        for (let t = 0; t <= s; t++) kept.set(i, at++, gram.get(s, t) - dotAt(sums.cols, sums.at(s), sums.at(t)));
      }
      release(start);
    }
    return kept;
  }

  /** The statistic of each kept draw, under one null. */
  statistics(kept: Matrix, values: Vector): Vector {
    const readout = this.readout(values);
    const instruments = this.hypotheses.sample.system.instruments;
    const size = this.pool.variables;
    const statistics = Vector.uninitialized(kept.rows);
    const factor = andersonRubinFactor(instruments);
    const start = mark();
    for (let first = 0; first < kept.rows; first += CHUNK) {
      const moments = outerProduct(kept.rowRange(first, min(CHUNK, kept.rows - first)), readout);
      if (size === 1) setRatios(statistics.part(first, moments.rows), moments, factor);
      else this.setStatistics(statistics.part(first, moments.rows), moments);
      release(start);
    }
    return statistics;
  }

  private setStatistics(statistics: Vector, moments: Matrix): void {
    const instruments = this.hypotheses.sample.system.instruments;
    const size = this.pool.variables;
    const start = mark();
    for (let i = 0; i < moments.rows; i++) {
      const both = Matrix.over(moments.row(i), 2 * size, size);
      statistics.set(
        i,
        this.hypotheses.tester.of(new IvMoments(instruments, both.rowRange(0, size), both.rowRange(size, size))),
      );
      release(start);
    }
  }

  private readout(values: Vector): Matrix {
    const population = this.hypotheses.population(values);
    const size = this.pool.variables;
    const m = this.pool.size;
    const loadings = Matrix.uninitialized(size, m + this.fixed.rows);
    const errors = loadings.block(0, 0, size, m).copyFrom(this.pool.loadings(population));
    if (size > 1) loadings.block(0, m, size, size).copyFrom(population.fit);
    const readout = Matrix.zeros(2 * size * size, this.width);
    const split = triangle(loadings.cols);
    setSandwichWeights(readout.block(0, 0, size * size, split), loadings);
    setSandwichWeights(readout.block(size * size, split, size * size, triangle(m)), errors);
    return readout;
  }
}

function setRatios(ratios: Vector, moments: Matrix, factor: f64): void {
  for (let i = 0; i < moments.rows; i++) ratios.set(i, factor * (moments.get(i, 0) / moments.get(i, 1)));
}
