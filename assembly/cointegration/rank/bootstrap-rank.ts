// The bootstrap rank tests of Cavaliere, Rahbek and Taylor (2010) and of Swensen (2006).
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { product } from "../../linalg/products";
import { fillNormals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { RecursiveProcess, ResamplingChoice } from "../../timeseries/dynamics";
import { ErrorCorrection, johansenOf, sampleJohansen, VecmData } from "../error-correction";
import { traceOf } from "../reduced-rank";

export class RankDrawProblem {
  data!: VecmData;
  rank: i32;
  resampling!: ResamplingChoice;
  /** Starts at zero with no terms, which leaves the statistic's distribution as it is in the similar cases. */
  fromZero: bool;
  /** Swensen's form: the short run and the residuals are those of the full rank. */
  unrestricted: bool;
  /** Draws normal errors in place of residuals. */
  gaussian: bool;
}

class RankDraws extends Replication {
  readonly population: ErrorCorrection;
  private readonly process: RecursiveProcess;
  private readonly root: Matrix;

  constructor(private readonly problem: RankDrawProblem) {
    super(2);
    const system = problem.data.system;
    const periods = <f64>(system.y.cols - system.lags);
    const core = sampleJohansen(problem.data);
    const restricted = ErrorCorrection.atRank(core, problem.rank, periods);
    const source = problem.unrestricted ? ErrorCorrection.atRank(core, core.outcomes, periods) : restricted;
    const population = new ErrorCorrection(restricted.loadings, restricted.vectors, source.shortRun, source.covariance);
    const residuals = source.inLevels(system.lags).residuals(system);
    this.population = population;
    this.root = new Cholesky(source.covariance).lower;
    this.process = new RecursiveProcess(
      system,
      population.inLevels(system.lags),
      residuals,
      problem.resampling,
      problem.fromZero,
    );
  }

  /** The trace and the maximum eigenvalue statistics. */
  draw(stream: Stream, statistics: Vector): bool {
    const data = this.problem.data;
    const periods = data.system.y.cols - data.system.lags;
    const core = johansenOf(
      data,
      this.problem.gaussian ? this.drawGaussian(stream, periods) : this.process.draw(stream),
      false,
    );
    if (core === null) return false;
    const odds = core.odds(false);
    statistics.set(0, traceOf(odds, this.problem.rank, periods));
    statistics.set(1, <f64>periods * Math.log1p(odds.get(this.problem.rank)));
    return isFinite(statistics.get(0));
  }

  private drawGaussian(stream: Stream, periods: i32): Matrix {
    const shocks = Matrix.uninitialized(this.root.rows, periods);
    fillNormals(stream, shocks.flat());
    return this.process.driveBy(product(this.root, shocks));
  }
}

export function rankDraws(problem: RankDrawProblem, span: Span): Block {
  return replicate(new RankDraws(problem), span);
}

/** Of the population that the draws come from, besides its unit roots. */
export function rankDrawRoot(problem: RankDrawProblem): f64 {
  return new RankDraws(problem).population.largestRoot(problem.data.system.lags);
}
