// The monthly series by frequency, for the approximate likelihood of band-model.ts. The sample is cut into stretches of
// L months, and each stretch of a series is replaced by its orthonormal cosine transform,
//   z_k = sqrt(2 / L) sum_t x_t cos(pi k (t + 1/2) / L),    k = 0, ..., L - 1,    with sqrt(1 / L) for k = 0.
// Then sum x_t^2 = sum z_k^2, and sum x_t x_{t-1} is about sum c_k z_k^2, for c_k = (L cos(pi k / L) - 1) / (L - 1).
// The plain cosine would count a stretch's two ends as each other's equals, and so overstate persistence.
// Neighboring k form a band, which has their mean c. A series counts only in the stretches of which it covers most.
import { Catalog } from "../../core/catalog";
import { positionsOf, range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { weighColumns } from "../../linalg/elementwise";
import { addProduct } from "../../linalg/products";
import { addScaled, multiply } from "../../linalg/vectors";
import { FilledSeries } from "./filled-series";
import { Structure } from "./structure";

/** L is near this. Longer stretches lose fewer links between months, and shorter ones follow late starts more closely. */
const STRETCH_MONTHS: f64 = 48;
/** Each band ends at this share of L. The low bands are narrow, since a persistent series' spectrum is steep there. */
const BAND_ENDS: StaticArray<f64> = [0.02, 0.06, 0.13, 0.23, 0.36, 0.52, 0.72, 1];

@final
export class Band {
  constructor(
    /** c, and the number of frequencies k */
    readonly cosine: f64,
    readonly width: i32,
    /** The z_k of each stretch, one stretch below the other, with zeros for the series that do not count there. */
    readonly values: Matrix,
  ) {}
}

@final
export class Bands {
  /** The positions in the model of the N series that count in some stretch. */
  readonly series: Int32Array;
  readonly filled: FilledSeries;
  readonly all: Band[] = [];
  /** A row for each distinct set of series that count, with a 1 for each of them. The stretches are sorted by these. */
  readonly coverage: Matrix;
  /** The number of stretches with each coverage. */
  readonly stretchCounts: Int32Array;
  /** The months in all the stretches. */
  readonly months: f64;
  /** For each series, the months in which it counts, and the sums of z^2 and c z^2. */
  readonly counts: Vector;
  readonly squares: Vector;
  readonly products: Vector;

  /** `data` (T x series of the model) are standardized. Months in which no monthly series has a value are skipped. */
  constructor(structure: Structure, data: Matrix) {
    const months = observedRows(data.select(range(data.rows), structure.monthly));
    const stretches = max(<i32>nearest(<f64>months.length / STRETCH_MONTHS), 1);
    const length = months.length / stretches;
    // The months that are left over are the earliest.
    const kept = months.subarray(months.length - stretches * length);
    const series = coveringSeries(structure, data, kept, length);
    const y = data.select(kept, series);
    const catalog = new Catalog();
    const coverageOf = new Int32Array(stretches);
    for (let s = 0; s < stretches; s++) coverageOf[s] = catalog.numberOf(coversMost(y.rowRange(s * length, length)));
    this.series = series;
    this.filled = new FilledSeries(y);
    this.coverage = Matrix.zeros(catalog.size, y.cols);
    this.stretchCounts = new Int32Array(catalog.size);
    this.months = <f64>y.rows;
    this.counts = Vector.zeros(y.cols);
    this.squares = Vector.zeros(y.cols);
    this.products = Vector.zeros(y.cols);

    const sorted: Matrix[] = [];
    for (let p = 0; p < catalog.size; p++) {
      const covers = this.coverage.row(p);
      for (let i = 0; i < y.cols; i++) covers.set(i, <f64>catalog.list(p)[i]);
      for (let s = 0; s < stretches; s++) {
        if (coverageOf[s] !== p) continue;
        sorted.push(weighColumns(this.filled.values.rowRange(s * length, length), covers));
        this.stretchCounts[p]++;
        addScaled(this.counts, <f64>length, covers);
      }
    }
    for (let b = 0, first = 0; b < BAND_ENDS.length; b++) {
      const end = <i32>nearest(BAND_ENDS[b] * <f64>length);
      if (end > first) this.addBand(sorted, first, end - first);
      first = end;
    }
  }

  private addBand(stretches: Matrix[], first: i32, width: i32): void {
    const length = <f64>stretches[0].rows;
    const waves = Matrix.uninitialized(width, stretches[0].rows);
    let cosine: f64 = 0;
    for (let k = first; k < first + width; k++) {
      const frequency = (Math.PI * <f64>k) / length;
      const height = sqrt((k === 0 ? 1.0 : 2.0) / length);
      for (let t = 0; t < waves.cols; t++) waves.set(k - first, t, height * Math.cos(frequency * (<f64>t + 0.5)));
      cosine += (length * Math.cos(frequency) - 1) / ((length - 1) * <f64>width);
    }
    const values = Matrix.zeros(width * stretches.length, this.series.length);
    for (let s = 0; s < stretches.length; s++) addProduct(values.rowRange(s * width, width), 1, waves, stretches[s]);
    for (let row = 0; row < values.rows; row++) {
      const squares = multiply(values.row(row), values.row(row));
      addScaled(this.squares, 1, squares);
      addScaled(this.products, cosine, squares);
    }
    this.all.push(new Band(cosine, width, values));
  }
}

function observedRows(y: Matrix): Int32Array {
  const flags = new Int32Array(y.rows);
  for (let t = 0; t < y.rows; t++) for (let i = 0; i < y.cols && !flags[t]; i++) flags[t] = i32(!isNaN(y.get(t, i)));
  return positionsOf(flags);
}

/** Flags the columns that have a value in more than half of the rows. */
function coversMost(y: Matrix): Int32Array {
  const flags = new Int32Array(y.cols);
  for (let t = 0; t < y.rows; t++) for (let i = 0; i < y.cols; i++) flags[i] += i32(!isNaN(y.get(t, i)));
  for (let i = 0; i < y.cols; i++) flags[i] = i32(2 * flags[i] > y.rows);
  return flags;
}

/** The monthly series that cover most of some stretch of the given months. */
function coveringSeries(structure: Structure, data: Matrix, months: Int32Array, length: i32): Int32Array {
  const flags = new Int32Array(data.cols);
  for (let first = 0; first < months.length; first += length) {
    const covers = coversMost(data.select(months.subarray(first, first + length), structure.monthly));
    for (let k = 0; k < covers.length; k++) flags[structure.monthly[k]] |= covers[k];
  }
  return positionsOf(flags);
}
