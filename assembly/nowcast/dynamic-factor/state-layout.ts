// Which past factors each month's state holds, besides the core states of structure.ts. A link (links.ts) that is
// longer than the VAR's p lags needs the factors of the month in which its gap began, so the state holds those until
// the gap closes. Jungbacker, Koopman and van der Wel (2011) hold the u of each missing series instead, which makes
// the state grow with the panel when many series share a gap.
import { Catalog } from "../../core/catalog";
import { Patterns } from "./patterns";
import { MONTHS_PER_QUARTER, Structure } from "./structure";

/** For each month s, the last month whose state must hold f_s for the links. */
export function holdsForLinks(patterns: Patterns): Int32Array {
  const holdUntil = new Int32Array(patterns.y.rows);
  for (let t = 0; t < holdUntil.length; t++) {
    const distances = patterns.distancesAt(t);
    for (let g = 0; g < distances.length; g++) holdUntil[t - distances[g]] = t;
  }
  return holdUntil;
}

/** Numbers the distinct transitions. Each depends on the month of the quarter, and on the lags held before and after it. */
function numberTransitions(heldLags: StaticArray<Int32Array>, cycle: i32): Int32Array {
  const states = new Catalog();
  const transitions = new Catalog();
  const numbers = new Int32Array(heldLags.length - 1);
  const key = new Int32Array(3);
  for (let t = 0; t < numbers.length; t++) {
    key[0] = t % cycle;
    key[1] = states.numberOf(heldLags[t]);
    key[2] = states.numberOf(heldLags[t + 1]);
    numbers[t] = transitions.numberOf(key);
  }
  return numbers;
}

@final
export class StateLayout {
  /** For each month, and for the one after the last, the lags of f beyond p that follow the core states, in rising order. */
  readonly heldLags: StaticArray<Int32Array>;
  readonly maxStates: i32;
  /** The period, in months, with which the transitions repeat where the data have no gaps. */
  readonly cycle: i32;
  /** For each month, a number that it shares with the months whose transitions are the same. */
  readonly transitionNumbers: Int32Array;

  constructor(
    readonly structure: Structure,
    holdUntil: Int32Array,
  ) {
    const p = structure.lags;
    const heldLags = new StaticArray<Int32Array>(holdUntil.length + 1);
    let most = 0;
    heldLags[0] = new Int32Array(0);
    for (let t = 1; t < heldLags.length; t++) {
      const before = heldLags[t - 1];
      // Lag p and each held lag grow by one, and stay if a link still needs them.
      const lags = new Int32Array(before.length + 1);
      let count = 0;
      for (let k = -1; k < before.length; k++) {
        const lag = (k < 0 ? p : before[k]) + 1;
        if (lag <= t && holdUntil[t - lag] >= t) lags[count++] = lag;
      }
      heldLags[t] = lags.subarray(0, count);
      most = max(most, count);
    }
    this.heldLags = heldLags;
    this.maxStates = structure.coreStates + most * structure.factors;
    const cycle = structure.quarterly.length > 0 ? MONTHS_PER_QUARTER : 1;
    this.cycle = cycle;
    this.transitionNumbers = numberTransitions(heldLags, cycle);
  }

  states(t: i32): i32 {
    return this.structure.coreStates + this.heldLags[t].length * this.structure.factors;
  }

  /** Where f_{t-lag} begins in the state of month t. */
  offset(t: i32, lag: i32): i32 {
    const structure = this.structure;
    if (lag <= structure.lags) return lag * structure.factors;
    const place = this.heldLags[t].indexOf(lag);
    assert(place >= 0);
    return structure.coreStates + place * structure.factors;
  }
}
