// Sums of observations under random signs, by table look-up: the 256 signed sums of each eight observations
// are made once for a batch of draws, so that a draw costs one addition for each eight.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Stream } from "../random/stream";
import { Span, streamOf } from "./replicate";

const WORD = 64;
/** The tables of this many sums fit the second cache. */
const MOST_COLUMNS = 24;

/** `terms` has a row for each of 64 observations. Row 256 g + b of `tables` sums group g under the signs b. */
function buildTables(tables: Matrix, terms: Matrix): void {
  const rowBytes = (<usize>tables.cols) << 3;
  for (let group = 0; group < 8; group++) {
    const table = tables.at(group << 8);
    memory.fill(table, 0, rowBytes);
    for (let bit = 0; bit < 8; bit++) {
      const half = rowBytes << bit;
      for (let column: usize = 0; column < rowBytes; column += 16) {
        const term = v128.load(terms.at(8 * group + bit) + column);
        for (let at = table + column, end = table + half; at < end; at += rowBytes) {
          const sum = v128.load(at);
          v128.store(at, f64x2.add(sum, term));
          v128.store(at + half, f64x2.sub(sum, term));
        }
      }
    }
  }
}

@inline
function entry(tables: usize, rowBytes: usize, bits: u64, group: usize): usize {
  return tables + ((group << 8) + (<usize>(bits >> (group << 3)) & 255)) * rowBytes;
}

/** Adds to each row of `sums` the entries that its stream's next word picks. */
function addWord(sums: Matrix, tables: Matrix, streams: Stream[]): void {
  const rowBytes = (<usize>tables.cols) << 3;
  const base = tables.data;
  for (let i = 0; i < sums.rows; i++) {
    const bits = streams[i].bits();
    const t0 = entry(base, rowBytes, bits, 0);
    const t1 = entry(base, rowBytes, bits, 1);
    const t2 = entry(base, rowBytes, bits, 2);
    const t3 = entry(base, rowBytes, bits, 3);
    const t4 = entry(base, rowBytes, bits, 4);
    const t5 = entry(base, rowBytes, bits, 5);
    const t6 = entry(base, rowBytes, bits, 6);
    const t7 = entry(base, rowBytes, bits, 7);
    const row = sums.at(i);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const low = f64x2.add(
        f64x2.add(v128.load(t0 + at), v128.load(t1 + at)),
        f64x2.add(v128.load(t2 + at), v128.load(t3 + at)),
      );
      const high = f64x2.add(
        f64x2.add(v128.load(t4 + at), v128.load(t5 + at)),
        f64x2.add(v128.load(t6 + at), v128.load(t7 + at)),
      );
      v128.store(row + at, f64x2.add(v128.load(row + at), f64x2.add(low, high)));
    }
  }
}

/**
 * Row i of `sums` <- A diag(v) B' for the Rademacher multipliers v of the span's draw `first + i`, row by row.
 * `sums` has an even number of columns, so its last may be padding.
 */
export function signedProducts(sums: Matrix, a: Matrix, b: Matrix, span: Span, first: i32): void {
  const width = a.rows * b.rows;
  const passes = (sums.cols + MOST_COLUMNS - 1) / MOST_COLUMNS;
  const step = ((sums.cols + passes - 1) / passes + 1) & ~1;
  const start = mark();
  for (let left = 0; left < sums.cols; left += step) {
    const part = Matrix.zeros(sums.rows, min(step, sums.cols - left));
    const terms = Matrix.uninitialized(WORD, part.cols);
    const tables = Matrix.uninitialized(8 << 8, part.cols);
    const streams = new Array<Stream>(sums.rows);
    for (let i = 0; i < sums.rows; i++) streams[i] = streamOf(span, first + i);
    for (let t = 0; t < a.cols; t += WORD) {
      terms.clear();
      for (let j = 0; j < min(part.cols, width - left); j++) {
        const inA = (left + j) / b.rows;
        const inB = (left + j) % b.rows;
        for (let s = 0; s < min(WORD, a.cols - t); s++) terms.set(s, j, a.get(inA, t + s) * b.get(inB, t + s));
      }
      buildTables(tables, terms);
      addWord(part, tables, streams);
    }
    sums.block(0, left, part.rows, part.cols).copyFrom(part);
    release(start);
  }
}
