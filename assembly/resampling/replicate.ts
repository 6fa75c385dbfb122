// The loop over the draws of any bootstrap or simulation. Draw i takes its random numbers from the stream (seed, i), so a
// kernel that takes a problem and a Span, and returns a Block, gives the same draws however they are split among workers.
import { mark, release } from "../core/arena";
import { Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Stream } from "../random/stream";

/** A draw that fails this often in a row shows that the scheme does not suit the data. */
const MAX_ATTEMPTS = 30;

/** The draws `first`, ..., `first + count - 1` of a seed. */
export class Span {
  seed: f64;
  first: i32;
  count: i32;
}

/** The outcome of a span of draws. */
export class Block {
  /** A row for each draw. */
  values!: Dense;
  /** The attempts that failed and were drawn again. */
  failed: i32;
  /** Whether one draw failed on every attempt. The block then has no values. */
  exhausted: bool;
}

/** The stream of the span's draw i. */
export function streamOf(span: Span, i: i32): Stream {
  return new Stream(<u64>span.seed, <u64>(span.first + i));
}

/** One draw of a bootstrap, which yields `width` statistics. */
export abstract class Replication {
  constructor(readonly width: i32) {}

  /** Writes the statistics of one draw, or returns false if the draw has none. What it allocates is freed. */
  abstract draw(stream: Stream, statistics: Vector): bool;
}

/** A failed draw is repeated further along its own stream, so the number of draws is always as asked. */
export function replicate(replication: Replication, span: Span): Block {
  const values = Matrix.uninitialized(span.count, replication.width);
  let failed = 0;
  const start = mark();
  for (let i = 0; i < span.count; i++) {
    const stream = streamOf(span, i);
    const afterStream = mark();
    for (let attempt = 1; !replication.draw(stream, values.row(i)); attempt++) {
      failed++;
      if (attempt === MAX_ATTEMPTS) return { values: toDense(values.rowRange(0, 0)), failed, exhausted: true };
      release(afterStream);
    }
    release(start);
  }
  return { values: toDense(values), failed, exhausted: false };
}

/** Wraps the values of a loop in which no draw can fail. */
export function toBlock(values: Matrix): Block {
  return { values: toDense(values), failed: 0, exhausted: false };
}
