// What the two samplers of this folder share: how their chains start, and what the search for peaks asks of them.
import { asMatrix, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { centerRows } from "../../linalg/elementwise";
import { rowSquares } from "../../linalg/long-rows";
import { addScaled, norm, scale } from "../../linalg/vectors";
import { Sampler } from "../../mcmc/chains";
import { normal, normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { autocorrelation } from "../../statistics/autocorrelation";
import { lagResiduals } from "../../statistics/var-recursion";
import { residualsOf } from "./gibbs-errors";
import { FactorState, START_NOISE } from "./gibbs-state";

/** Paths that are correlated by more than this are the same to the search. */
export const SAME_PATH: f64 = 0.95;

/** In each round of this many chains, every peak gets one, and the highest gets the rest. */
const CHAINS_PER_ROUND = 4;

export abstract class FactorSampler extends Sampler {
  /** The series (N x T). */
  x!: Matrix;
  /** The present draw, and the part of it that both models have. */
  row!: Vector;
  state!: FactorState;

  /**
   * Returns an estimate, from the present draw, of the log of the posterior mass around it: the log posterior density,
   * less the log density of the parameters given the factors. The second term allows for the width of the peak.
   */
  abstract height(): f64;

  /** Whether two sets of factors, each centered and of length one, are those of one peak. */
  abstract isSamePeak(paths: Matrix, others: Matrix): bool;

  /** Returns the series that may load on factor j. */
  abstract seriesOf(j: i32): Int32Array;

  /** Mends the rest of the state after the path of factor j has been replaced. */
  protected abstract adoptFactor(j: i32): void;

  /** Returns the share of each series' variance that the factors explain, or zero where they add to it. */
  explainedShares(): Vector {
    const errors = rowSquares(centerRows(residualsOf(this.x, this.state.loadings, this.state.regressors())));
    const shares = rowSquares(centerRows(this.x.clone()));
    for (let i = 0; i < shares.length; i++) shares.set(i, max(1 - errors.get(i) / shares.get(i), 0));
    return shares;
  }

  /** Goes on from a draw. */
  resume(row: Vector): void {
    this.row.copyFrom(row);
  }

  /** Replaces factor j by a path over the periods of the data, which is scaled so that its shocks have about unit variance. */
  replaceFactor(j: i32, path: Vector): void {
    const factor = this.state.factors.row(j).fill(0);
    factor.part(this.state.shape.presample, path.length).copyFrom(path);
    const persistence = this.state.shape.lags > 0 ? autocorrelation(path, 1) : 0;
    scale(factor, sqrt(<f64>path.length / (1 - persistence * persistence)) / norm(path));
    this.adoptFactor(j);
  }

  /**
   * Starts a chain near one of the peaks, which are in descending order. The start is much further from the peak than
   * posterior draws are: each factor is rescaled, mixed with the others and given noise, and each variance is rescaled.
   */
  scatterAround(peaks: Dense, chain: i32, stream: Stream): void {
    this.resume(asMatrix(peaks).row(chain % CHAINS_PER_ROUND < peaks.rows ? chain % CHAINS_PER_ROUND : 0));
    const state = this.state;
    const factors = state.factors;
    const before = factors.clone();
    const shocks = lagResiduals(factors, state.slopes, state.shape.lags);
    const mixingNoise = START_NOISE / sqrt(<f64>factors.rows);
    for (let j = 0; j < factors.rows; j++) {
      const factor = scale(factors.row(j), Math.exp(START_NOISE * normal(stream)));
      for (let m = 0; m < factors.rows; m++) {
        const ratio = min(norm(before.row(j)) / norm(before.row(m)), norm(shocks.row(j)) / norm(shocks.row(m)));
        if (m !== j) addScaled(factor, mixingNoise * ratio * normal(stream), before.row(m));
      }
      addScaled(factor, (START_NOISE * norm(shocks.row(j))) / sqrt(<f64>shocks.cols), normals(stream, factors.cols));
    }
    for (let i = 0; i < state.variances.length; i++)
      state.variances.set(i, state.variances.get(i) * Math.exp(START_NOISE * normal(stream)));
  }
}
