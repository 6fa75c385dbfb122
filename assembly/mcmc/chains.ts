// The loop over the sweeps of a Markov chain. Each chain counts as one replication of a Span and has its own
// stream of random numbers, so that chains can be split among workers.
import { mark, release } from "../core/arena";
import { toDense } from "../core/boundary";
import { progress } from "../core/host";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { sum } from "../linalg/vectors";
import { Stream } from "../random/stream";
import { Block, Span, streamOf } from "../resampling/replicate";

const SWEEPS_PER_REPORT = 50;

export class Schedule {
  burnIn: i32;
  /** The number of draws kept from each chain, one in every `thin` sweeps. */
  draws: i32;
  thin: i32;
  /** How many numbers a draw holds. */
  width: i32;
}

/** A sampler must allocate its state in its constructor, since what its methods allocate is freed after each call. */
export abstract class Sampler {
  /** Draws every block of parameters once. Returns false if rounding has left a conditional distribution undefined. */
  abstract sweep(stream: Stream): bool;
  /** Writes the numbers that are kept of the current state. */
  abstract record(stream: Stream, draw: Vector): void;
}

/**
 * Runs the chains of a span: `while (chains.next()) chains.run(new SomeSampler(chains.stream))`.
 * Each row of the resulting block holds one chain's draws, one after another.
 */
@final
export class Chains {
  stream!: Stream;
  private readonly values: Matrix;
  private readonly start: usize;
  private chain: i32 = -1;
  private sweeps: i32 = 0;
  private broken: bool = false;

  constructor(
    private readonly schedule: Schedule,
    private readonly span: Span,
  ) {
    this.values = Matrix.uninitialized(span.count, schedule.draws * schedule.width);
    this.start = mark();
  }

  next(): bool {
    release(this.start);
    this.stream = streamOf(this.span, ++this.chain);
    return this.chain < this.span.count && !this.broken;
  }

  /** The present chain's number among all chains of the seed. */
  get number(): i32 {
    return this.span.first + this.chain;
  }

  run(sampler: Sampler): void {
    const schedule = this.schedule;
    const start = mark();
    this.advance(sampler, schedule.burnIn);
    for (let d = 0; d < schedule.draws && this.advance(sampler, schedule.thin); d++) {
      const draw = this.values.row(this.chain).part(d * schedule.width, schedule.width);
      sampler.record(this.stream, draw);
      this.broken = !isFinite(sum(draw));
      release(start);
    }
  }

  private advance(sampler: Sampler, sweeps: i32): bool {
    const start = mark();
    for (; sweeps > 0 && !this.broken; sweeps--) {
      this.broken = !sampler.sweep(this.stream);
      release(start);
      if (++this.sweeps % SWEEPS_PER_REPORT === 0) progress(this.sweeps, NaN);
    }
    return !this.broken;
  }

  toBlock(): Block {
    return {
      values: toDense(this.values.rowRange(0, this.broken ? 0 : this.span.count)),
      failed: 0,
      exhausted: this.broken,
    };
  }
}
