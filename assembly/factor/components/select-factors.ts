// The number of factors by the criteria of Bai and Ng (2002), for N series over T periods. With V(k) the mean squared residual
// after k principal components, and k from 0 to kmax,
//   IC(k) = log V(k) + k g,    PC(k) = V(k) + k V(kmax) g.
// The three penalties g are, with C = min(N, T),
//   g1 = (N + T) / (N T) log(N T / (N + T)),    g2 = (N + T) / (N T) log C,    g3 = log(C) / C.
// Alessi, Barigozzi and Capasso (2010) multiply g1 or g2 by a constant, which is tuned on subpanels as in stable-choice.ts.
import { mark, release } from "../../core/arena";
import { asVector, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { gatherRows } from "../../linalg/elementwise";
import { principalAxes } from "../../linalg/principal-axes";
import { sum } from "../../linalg/vectors";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { StableChoice, stableChoice } from "../stable-choice";
import { isClear, Vote, votingOrders } from "../vote";
import { BaiNgCriterion } from "./kinds";
import { PanelData, scaledPanel } from "./scaled-panel";

/** g1, g2 or g3. */
function penaltyOf(criterion: BaiNgCriterion, series: f64, periods: f64): f64 {
  const rate = (periods + series) / (periods * series);
  const shorter = min(periods, series);
  if (criterion === BaiNgCriterion.IC1 || criterion === BaiNgCriterion.PC1) return -rate * Math.log(rate);
  if (criterion === BaiNgCriterion.IC2 || criterion === BaiNgCriterion.PC2) return Math.log(shorter) * rate;
  return Math.log(shorter) * (1 / shorter);
}

/** The sum of the eigenvalues after the first k. */
function remainder(eigenvalues: Vector, k: i32): f64 {
  return sum(eigenvalues.part(k, eigenvalues.length - k));
}

/** Returns a row for each BaiNgCriterion and a column for each k. `eigenvalues` are all those of X X' / (T - 1). */
export function baiNgCriteria(eigenvalues: Float64Array, periods: f64, series: f64, maxFactors: i32): Dense {
  // V(k) = (T - 1) / (N T) times the sum of the eigenvalues that are left out.
  const v = Vector.uninitialized(maxFactors + 1);
  for (let k = 0; k <= maxFactors; k++)
    v.set(k, (remainder(asVector(eigenvalues), k) * (periods - 1)) / (periods * series));
  const criteria = Matrix.uninitialized(BaiNgCriterion.PC3 + 1, maxFactors + 1);
  for (let criterion = 0; criterion < criteria.rows; criterion++) {
    const g = penaltyOf(criterion, series, periods);
    for (let k = 0; k <= maxFactors; k++) {
      const penalty = <f64>k * g;
      const value =
        criterion < BaiNgCriterion.PC1 ? Math.log(v.get(k)) + penalty : v.get(k) + v.get(maxFactors) * penalty;
      criteria.set(criterion, k, value);
    }
  }
  return toDense(criteria);
}

export class BaiNgTuning {
  /** IC1 or IC2. */
  criterion: BaiNgCriterion;
  maxFactors: i32;
  /** The number of series in each subpanel. The last is the whole panel. */
  sizes!: Int32Array;
  stableSteps: i32;
  /** The number of sets of subpanels that vote. With one, those of the seed decide alone. */
  orderings: i32;
  seed: f64;
}

export class TunedChoice {
  choice!: StableChoice;
  /** How many orderings chose 0, 1, ... factors. It is empty if there was no vote. */
  votes!: Int32Array;
}

/** The choice where subpanel j is the leading series of the order `first + j`, over all periods. */
function choiceOf(x: Matrix, orders: Int32Array[], first: i32, tuning: BaiNgTuning): StableChoice {
  const unexplained = Matrix.uninitialized(tuning.sizes.length, tuning.maxFactors + 1);
  const penalties = Vector.uninitialized(tuning.sizes.length);
  const start = mark();
  for (let j = 0; j < tuning.sizes.length; j++) {
    const size = tuning.sizes[j];
    // V_j(k) comes from the eigenvalues of the subpanel's X X'.
    const eigenvalues = principalAxes(gatherRows(x, orders[first + j].subarray(0, size)), 0).values;
    for (let k = 0; k <= tuning.maxFactors; k++)
      unexplained.set(j, k, remainder(eigenvalues, k) / (<f64>size * <f64>x.cols));
    penalties.set(j, penaltyOf(tuning.criterion, size, x.cols));
    release(start);
  }
  return stableChoice(unexplained, penalties, tuning.stableSteps);
}

/** The tuned choice. Each subpanel is a random sample of the series, drawn apart from the others. */
export function tuneBaiNg(data: PanelData, tuning: BaiNgTuning): TunedChoice {
  const x = scaledPanel(data);
  const subpanels = tuning.sizes.length;
  const shuffles: Int32Array[] = [];
  for (let j = 0; j < subpanels; j++) shuffles.push(shuffled(new Stream(<u64>tuning.seed, j), x.rows));
  const own = choiceOf(x, shuffles, 0, tuning);
  const vote = new Vote(tuning.maxFactors);
  if (tuning.orderings > 1 && !isClear(own, tuning.maxFactors, tuning.stableSteps)) {
    const orders = votingOrders(x, tuning.orderings * subpanels);
    for (let r = 0; r < tuning.orderings; r++) vote.add(choiceOf(x, orders, r * subpanels, tuning));
  }
  return { choice: vote.outcome(own), votes: vote.counts() };
}
