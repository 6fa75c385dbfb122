// The resampling schemes that keep a sample's length n and need no model of it. Some draw positions, x*(t) = x(i(t)):
//
//   iid                independent positions (Efron 1979)
//   block              overlapping blocks that wrap around the end (Politis and Romano 1992)
//   separate blocks    blocks that do not overlap (Carlstein 1986)
//   stationary         blocks of geometric length (Politis and Romano 1994)
//
// The others leave each observation in place and draw multipliers, x*(t) = v(t) x(t):
//
//   wild               independent v(t) (Wu 1986)
//   block wild         one multiplier for each block of consecutive periods (Shao 2011)
//   dependent wild     v(s) and v(t) have the correlation w(|s - t| / bandwidth), for a kernel w (Shao 2010)
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { factorBanded } from "../linalg/banded";
import { dotAt, multiplyAdd } from "../linalg/contiguous";
import { gatherColumnsInto, weighColumnsInto } from "../linalg/elementwise";
import { drawBlocks, drawPositions, drawSeparateBlocks, drawStationary } from "../random/positions";
import { Stream } from "../random/stream";
import { Kernel } from "../statistics/kinds";
import { kernelWeight } from "../statistics/long-run";
import { Scheme, Weights } from "./kinds";
import { drawWeights } from "./weights";

/** Parzen's correlations form an all but singular matrix. Those off the diagonal are shrunk by this share, so that it has a Cholesky factor. */
const PARZEN_SHRINKAGE: f64 = 1e-10;

/** Variables are rows, and all share the positions or multipliers of a draw. */
@final
export class Resampler {
  /** The banded Cholesky factor L of the dependent wild scheme's correlations. It is empty for the other schemes. */
  private readonly root: Matrix;

  /** `blockLength` is a mean for the stationary scheme and a bandwidth for the dependent wild one; others round it down. */
  constructor(
    readonly scheme: Scheme,
    readonly weights: Weights,
    private readonly n: i32,
    private readonly blockLength: f64 = 1,
    kernel: Kernel = Kernel.Bartlett,
  ) {
    this.root = scheme === Scheme.DependentWild ? correlationRoot(n, blockLength, kernel) : Matrix.zeros(0, 0);
  }

  /** Whether observations stay in place and are multiplied. */
  get isWild(): bool {
    return this.scheme === Scheme.Wild || this.scheme === Scheme.BlockWild || this.scheme === Scheme.DependentWild;
  }

  /** target <- one draw from `source`; returns the target. */
  drawInto(target: Matrix, source: Matrix, stream: Stream): Matrix {
    if (this.isWild) return weighColumnsInto(target, source, this.multipliers(stream));
    return gatherColumnsInto(target, source, this.positions(stream));
  }

  draw(source: Matrix, stream: Stream): Matrix {
    return this.drawInto(Matrix.uninitialized(source.rows, source.cols), source, stream);
  }

  /** Adds one draw from `source` to `target`. Here both have a row for each period and an even number of columns, as the paths of `VarRecursion` do. */
  addDrawnPeriods(target: Matrix, source: Matrix, stream: Stream): void {
    const rowBytes = (<usize>source.cols) << 3;
    const wild = this.isWild;
    const drawn = wild ? this.multipliers(stream).data : this.positions(stream).dataStart;
    for (let t: usize = 0, to = target.data, first = source.data, n = <usize>this.n; t < n; t++, to += rowBytes) {
      const weight = wild ? v128.load64_splat(drawn + (t << 3)) : f64x2.splat(1);
      const from = first + rowBytes * (wild ? t : load<usize>(drawn + (t << 2)));
      for (let at: usize = 0; at < rowBytes; at += 16)
        v128.store(to + at, multiplyAdd(v128.load(to + at), weight, v128.load(from + at)));
    }
  }

  /** Returns i(t), for a scheme that is not wild. */
  positions(stream: Stream): Int32Array {
    if (this.scheme === Scheme.Block) return drawBlocks(stream, this.n, this.wholeLength);
    if (this.scheme === Scheme.SeparateBlocks) return drawSeparateBlocks(stream, this.n, this.wholeLength);
    if (this.scheme === Scheme.Stationary) return drawStationary(stream, this.n, this.blockLength);
    return drawPositions(stream, this.n);
  }

  /** Returns v(t), for a wild scheme. */
  multipliers(stream: Stream): Vector {
    const v = drawWeights(stream, this.weights, this.n);
    // Both loops run backward, so that they read only what they have not yet overwritten.
    if (this.scheme === Scheme.BlockWild) {
      for (let t = this.n - 1, length = this.wholeLength; t > 0; t--) v.set(t, v.get(t / length));
    } else if (this.scheme === Scheme.DependentWild) {
      // v <- L v, so that E v v' = L L'. The first row of L is a one alone.
      const width = this.root.cols;
      for (let t = this.n - 1; t > 0; t--) {
        const count = min(t + 1, width);
        v.set(t, dotAt(count, this.root.at(t, width - count), v.at(t + 1 - count)));
      }
    }
    return v;
  }

  private get wholeLength(): i32 {
    return <i32>min(max(this.blockLength, 1), <f64>this.n);
  }
}

/** Returns the Cholesky factor of the n x n correlations w(|s - t| / bandwidth), as a band whose rows end on the diagonal. */
function correlationRoot(n: i32, bandwidth: f64, kernel: Kernel): Matrix {
  const width = <i32>min(max(ceil(bandwidth), 1), <f64>n);
  const kept: f64 = kernel === Kernel.Parzen ? 1 - PARZEN_SHRINKAGE : 1;
  const band = Matrix.uninitialized(n, width);
  for (let t = 0; t < n; t++) {
    band.set(t, width - 1, 1);
    for (let lag = 1; lag < width; lag++)
      band.set(t, width - 1 - lag, kept * kernelWeight(kernel, <f64>lag / bandwidth));
  }
  factorBanded(band);
  return band;
}
