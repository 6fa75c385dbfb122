// The loop over draws. A kernel that takes a problem and a Span and returns a Block can be split among workers.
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

export class Block {
  /** A row for each draw. */
  values!: Dense;
  /** The attempts that failed and were drawn again. */
  failed: i32;
  /** Whether a draw kept failing, which leaves the values incomplete. */
  exhausted: bool;
}

/** The stream of the span's draw i. */
export function streamOf(span: Span, i: i32): Stream {
  return new Stream(<u64>span.seed, <u64>(span.first + i));
}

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

export function toBlock(values: Matrix): Block {
  return { values: toDense(values), failed: 0, exhausted: false };
}
