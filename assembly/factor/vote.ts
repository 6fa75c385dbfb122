// Where a panel has weak factors, the choice of stable-choice.ts depends on which subpanels are drawn. Unless it is clear, it
// is repeated on orderings of the series that depend on the data alone, and the most frequent choice is taken.
import { descendingOrder } from "../core/indices";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dot } from "../linalg/vectors";
import { shuffled } from "../random/positions";
import { Stream } from "../random/stream";
import { StableChoice } from "./stable-choice";

/** A choice can be clear only if the subpanels agree on it over this range of the penalty's scale. */
const CLEAR_RANGE: f64 = 0.2;

/**
 * A choice is clear if it holds over a wide range of scales, and the whole panel keeps no larger number for long enough
 * that another shuffle could choose it.
 */
export function isClear(choice: StableChoice, maxFactors: i32, stableSteps: i32): bool {
  const steps = new Int32Array(maxFactors + 1);
  for (let i = 0; i < choice.choices.length; i++) steps[choice.choices[i]]++;
  for (let k = choice.factors + 1; k < maxFactors; k++) if (steps[k] >= stableSteps) return false;
  return choice.lastStableScale - choice.firstStableScale >= CLEAR_RANGE;
}

/**
 * Fixed shuffles of the series as they rank by their first autocovariance in standard units. They depend neither on the seed
 * nor on the order of the columns.
 */
export function votingOrders(x: Matrix, count: i32): Int32Array[] {
  const persistence = Vector.uninitialized(x.rows);
  for (let i = 0; i < x.rows; i++) persistence.set(i, dot(x.row(i).part(1, x.cols - 1), x.row(i).part(0, x.cols - 1)));
  const ranked = descendingOrder(persistence);
  const orders: Int32Array[] = [];
  for (let r = 0; r < count; r++) {
    const order = shuffled(new Stream(0, r), x.rows);
    for (let i = 0; i < order.length; i++) order[i] = ranked[order[i]];
    orders.push(order);
  }
  return orders;
}

export class Vote {
  private readonly votes: Int32Array;
  private readonly examples: StaticArray<StableChoice | null>;
  private isEmpty: bool = true;

  constructor(maxFactors: i32) {
    this.votes = new Int32Array(maxFactors + 1);
    this.examples = new StaticArray<StableChoice | null>(maxFactors + 1);
  }

  /** Counts one ordering's choice, if it has one. */
  add(choice: StableChoice | null): void {
    if (choice === null) return;
    this.isEmpty = false;
    // An ordering with a stability interval is the better example.
    if (this.votes[choice.factors]++ === 0 || !isNaN(choice.firstStableScale)) this.examples[choice.factors] = choice;
  }

  /** How many orderings chose 0, 1, ... factors. It is empty if none chose. */
  counts(): Int32Array {
    return this.isEmpty ? new Int32Array(0) : this.votes;
  }

  /**
   * The seed's `own` choice if that is stable and the most frequent, and otherwise that of an ordering that voted for the most
   * frequent. A tie goes to the larger number, since a factor too many does less harm than one too few.
   */
  outcome(own: StableChoice): StableChoice {
    const votes = this.votes;
    let winner = 0;
    for (let k = 1; k < votes.length; k++) if (votes[k] >= votes[winner]) winner = k;
    if (this.isEmpty || (own.factors === winner && !isNaN(own.firstStableScale))) return own;
    return this.examples[winner] as StableChoice;
  }
}
