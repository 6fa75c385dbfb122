// The jackknife-corrected trace statistics of Chambers (2015). The T periods of the regression are cut into m blocks of
// l = T / m periods. S_r is the trace statistic of the rank r in the whole sample, and S_rj is that in block j, where
// all coefficients are estimated afresh. For p series and k lags in levels:
//
//   RA_r = S_r (T - p k) / T,    RA_rj = S_rj (l - p k) / l      (11)
//   J    = (m S_r  - mean_j S_rj)  / (m - 1)                     (10)
//   J1   = (m RA_r - mean_j S_rj)  / (m - 1)                     (Section 3.2)
//   J2   = (m RA_r - mean_j RA_rj) / (m - 1)                     (Section 3.2)
//
// It is the regression's variables that are cut, and not the series, so each block takes its lags from the one before
// and loses no periods. The paper's Z2 runs to dy_{t-k}; ours ends at dy_{t-k+1}, as its equation (2) requires.
import { asMatrix, asVector, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Accuracy } from "../accuracy";
import { periodsOf, shortRunCount, VecmData, vecmDesign } from "../design";
import { ReducedRank, traceStatistic } from "../reduced-rank";
import { reinselAhnFactor } from "./johansen";

export class JackknifeRecord {
  /** RA_r, J, J1 and J2, each for r = 0, ..., p - 1. */
  reinselAhn!: Float64Array;
  j!: Float64Array;
  j1!: Float64Array;
  j2!: Float64Array;
  /** The first block whose variables are collinear, which leaves J, J1 and J2 undefined; or -1. */
  collinearBlock: i32;
}

/**
 * Returns S_rj, with a row for each block and a column for each rank. A block whose variables are collinear has NaN.
 */
function blockTraces(data: VecmData, blocks: i32): Matrix {
  const p = data.system.y.rows;
  const design = vecmDesign(data, asMatrix(data.system.y));
  const length = design.cols / blocks;
  const traces = Matrix.uninitialized(blocks, p);
  for (let j = 0; j < blocks; j++) {
    const variables = design.block(0, j * length, design.rows, length);
    const regression = ReducedRank.of(variables, shortRunCount(data), p, Accuracy.Full);
    const ratios = regression === null ? Vector.uninitialized(p).fill(NaN) : regression.varianceRatios(Accuracy.Full);
    for (let rank = 0; rank < p; rank++) traces.set(j, rank, traceStatistic(ratios, rank, length));
  }
  return traces;
}

/** Equation (10), which cancels a bias of the order 1 / T. */
function jackknife(whole: f64, blockMean: f64, m: f64): f64 {
  return (m * whole - blockMean) / (m - 1);
}

/** `wholeTraces` are S_r for r = 0, ..., p - 1. The number of blocks must divide T. */
export function jackknifeStatistics(data: VecmData, wholeTraces: Float64Array, blocks: i32): JackknifeRecord {
  const traces = asVector(wholeTraces);
  const byBlock = blockTraces(data, blocks);
  const m = <f64>blocks;
  const wholeFactor = reinselAhnFactor(data, periodsOf(data));
  const blockFactor = reinselAhnFactor(data, periodsOf(data) / blocks);
  const reinselAhn = Vector.uninitialized(traces.length);
  const j = Vector.uninitialized(traces.length);
  const j1 = Vector.uninitialized(traces.length);
  const j2 = Vector.uninitialized(traces.length);
  for (let rank = 0; rank < traces.length; rank++) {
    let total: f64 = 0;
    for (let block = 0; block < blocks; block++) total += byBlock.get(block, rank);
    const blockMean = total / m;
    const corrected = traces.get(rank) / wholeFactor;
    reinselAhn.set(rank, corrected);
    j.set(rank, jackknife(traces.get(rank), blockMean, m));
    j1.set(rank, jackknife(corrected, blockMean, m));
    j2.set(rank, jackknife(corrected, blockMean / blockFactor, m));
  }
  let collinearBlock = -1;
  for (let block = blocks - 1; block >= 0; block--) if (isNaN(byBlock.get(block, 0))) collinearBlock = block;
  return { reinselAhn: toArray(reinselAhn), j: toArray(j), j1: toArray(j1), j2: toArray(j2), collinearBlock };
}
