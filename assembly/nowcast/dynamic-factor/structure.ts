// The dynamic factor model, on standardized data and a monthly clock:
//   x_it = lambda_i'f_t + u_it,   u_it = rho_i u_{i,t-1} + e_it,   f_t = A_1 f_{t-1} + ... + A_p f_{t-p} + w_t.
// A monthly series is x itself. A quarterly one is x_t + 2 x_{t-1} + 3 x_{t-2} + 2 x_{t-3} + x_{t-4}
// in the quarter's last month (Mariano and Murasawa 2003). Blocks of factors are independent.
// With quarterly series, row 0 of the data is a quarter's first month, and that quarter has no value.
import { asMatrix, Dense } from "../../core/boundary";
import { positionsOf, range } from "../../core/indices";

export class StructureRecord {
  /** The number of factors in each block. */
  blockSizes!: Int32Array;
  blockLags!: Int32Array;
  /** A row for each series: 1 for each block that it loads on. */
  membership!: Dense;
  /** Flags the series that are aggregated over the quarter. */
  quarterly!: Int32Array;
  /** False fixes every rho at zero. */
  autoregressive: bool;
}

@final
export class Block {
  constructor(
    readonly first: i32,
    readonly size: i32,
    readonly lags: i32,
    /** The series that load on it. */
    readonly members: Int32Array,
    /** Where its factors stand in f_t. */
    readonly current: Int32Array,
    /** Where its lags stand in (f_{t-1}, ..., f_{t-p}). */
    readonly lagged: Int32Array,
  ) {}
}

@final
export class Structure {
  readonly series: i32;
  readonly factors: i32;
  readonly lags: i32;
  readonly blocks: StaticArray<Block>;
  /** For each series, the factors that it loads on. */
  readonly loadsOn: StaticArray<Int32Array>;
  readonly monthly: Int32Array;
  readonly quarterly: Int32Array;
  readonly isQuarterly: Int32Array;
  readonly autoregressive: bool;

  constructor(record: StructureRecord) {
    const membership = asMatrix(record.membership);
    let factors = 0;
    let lags = 0;
    for (let b = 0; b < membership.cols; b++) {
      factors += record.blockSizes[b];
      lags = max(lags, record.blockLags[b]);
    }
    const blocks = new StaticArray<Block>(membership.cols);
    for (let b = 0, first = 0; b < blocks.length; first += record.blockSizes[b++]) {
      const size = record.blockSizes[b];
      const isMember = new Int32Array(membership.rows);
      for (let i = 0; i < isMember.length; i++) isMember[i] = <i32>membership.get(i, b);
      const lagged = new Int32Array(size * record.blockLags[b]);
      for (let k = 0; k < lagged.length; k++) lagged[k] = (k / size) * factors + first + (k % size);
      blocks[b] = new Block(first, size, record.blockLags[b], positionsOf(isMember), range(size, first), lagged);
    }
    const loadsOn = new StaticArray<Int32Array>(membership.rows);
    for (let i = 0; i < loadsOn.length; i++) {
      const loads = new Int32Array(factors);
      for (let b = 0; b < blocks.length; b++)
        loads.fill(<i32>membership.get(i, b), blocks[b].first, blocks[b].first + blocks[b].size);
      loadsOn[i] = positionsOf(loads);
    }
    this.series = membership.rows;
    this.factors = factors;
    this.lags = lags;
    this.blocks = blocks;
    this.loadsOn = loadsOn;
    this.monthly = positionsOf(record.quarterly, false);
    this.quarterly = positionsOf(record.quarterly);
    this.isQuarterly = record.quarterly;
    this.autoregressive = record.autoregressive;
  }

  // Every period's state begins with f_t, ..., f_{t-p}. Then come u_t of the quarterly series,
  // their u_{t-1}, and their running sums of the aggregate's three earliest terms.

  get factorStates(): i32 {
    return (this.lags + 1) * this.factors;
  }

  /** The state that holds u_{t-lag} of quarterly series k, for a lag of 0 or 1. */
  residualState(k: i32, lag: i32): i32 {
    return this.factorStates + lag * this.quarterly.length + k;
  }

  sumState(k: i32): i32 {
    return this.residualState(k, 2);
  }

  get coreStates(): i32 {
    return this.factorStates + 3 * this.quarterly.length;
  }
}
