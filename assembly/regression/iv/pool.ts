import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { centerRows } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { addScaled, norm } from "../../linalg/vectors";
import { Scheme } from "../../resampling/kinds";
import { ProjectedDraws } from "../../resampling/projected-draws";
import { Span } from "../../resampling/replicate";
import { Resampler } from "../../resampling/resampler";
import { IvHypotheses } from "./hypothesis";
import { IvStatistic } from "./kinds";
import { Population } from "./worlds";

/** The errors under any null lie in the span of those under this many. */
const PROBES = 4;

/**
 * The fewest series of which the errors under every null are combinations. Resampling them once gives
 * the draws of all nulls, with common random numbers.
 */
@final
export class ErrorPool {
  /** The variables of a draw that its statistic needs. */
  readonly variables: i32;
  /** Orthonormal weights on P Y and M Y, side by side, with a row for each series. */
  private readonly span: Matrix;

  /** With `anyNull` false, the pool serves the problem's first null only. */
  constructor(
    private readonly hypotheses: IvHypotheses,
    anyNull: bool,
  ) {
    const size = hypotheses.tester.contrast.length;
    const variables = hypotheses.problem.statistic === IvStatistic.AndersonRubin ? 1 : size;
    const basis = new Basis(2 * size, 2 * size);
    const probes = anyNull ? PROBES : 1;
    for (let probe = 0; probe < probes; probe++) {
      const errors = sideBySide(hypotheses.population(anyNull ? probeAt(hypotheses, probe) : hypotheses.nullAt(0)));
      for (let i = 0; i < variables; i++) basis.add(errors.row(i));
    }
    this.variables = variables;
    this.span = basis.rows;
  }

  get size(): i32 {
    return this.span.rows;
  }

  /** The population's errors as combinations of the pool's series. */
  loadings(population: Population): Matrix {
    return rowProducts(sideBySide(population).rowRange(0, this.variables), this.span);
  }

  draws(span: Span): ProjectedDraws {
    const problem = this.hypotheses.problem;
    const system = this.hypotheses.sample.system;
    const size = system.p.rows;
    const q = system.instruments.q;
    const series = Matrix.uninitialized(this.size, q.cols);
    for (let i = 0; i < this.size; i++) {
      const weights = this.span.row(i);
      addScaled(
        series.row(i).copyFrom(system.combine(weights.part(0, size), 0)),
        1,
        system.residual(weights.part(size, size)),
      );
    }
    const resampler = new Resampler(problem.wild ? Scheme.Wild : Scheme.Iid, problem.weights, q.cols);
    return new ProjectedDraws(problem.wild ? series : centerRows(series), q, resampler, span);
  }
}

/** Nulls on both sides of least squares, at distances of the order of the coefficient's unit. */
function probeAt(hypotheses: IvHypotheses, probe: i32): Vector {
  const contrast = hypotheses.tester.contrast;
  const center = hypotheses.valueAt(Vector.zeros(contrast.length));
  return Vector.uninitialized(1).fill(center + (<f64>probe - 1.3) * norm(contrast));
}

function sideBySide(population: Population): Matrix {
  const size = population.inside.rows;
  const both = Matrix.uninitialized(size, 2 * size);
  both.block(0, 0, size, size).copyFrom(population.inside);
  both.block(0, size, size, size).copyFrom(population.outside);
  return both;
}
