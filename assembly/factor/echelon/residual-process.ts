// The residual bootstrap of a factor model whose states follow a VAR:
//
//   x(t) = L s(t) + e(t),    s(t) = A_1 s(t - 1) + ... + A_p s(t - p) + u(t).
//
// A draw takes e and u from the same circular blocks of periods, and builds s and x from them. The blocks keep the
// errors' correlations, across the series and over time, and their changing variances. The states run on through the
// joins of the blocks. Blocks of x itself would make persistent states jump at each join, and a fit takes those jumps
// for shocks that die out quickly.
//
// For a static model s holds the principal components. For an echelon model it is the filtered state, so that e and u
// are functions of the filter's innovation, and this is the bootstrap of Stoffer and Wall (1991), in blocks.
import { Matrix } from "../../core/matrix";
import { gatherColumnsInto } from "../../linalg/elementwise";
import { addProduct } from "../../linalg/products";
import { drawBlocks } from "../../random/positions";
import { Stream } from "../../random/stream";
import { lagged } from "../../statistics/lags";
import { lagResiduals, VarRecursion } from "../../statistics/var-recursion";

@final
export class ResidualProcess {
  private readonly recursion: VarRecursion;
  /** e (n x T), and u for the periods after the first p. They are not centered, so they carry the constants. */
  private readonly noise: Matrix;
  private readonly shocks: Matrix;

  /** The series (n x T) load on the first rows of the states, one for each column of L. */
  constructor(
    x: Matrix,
    private readonly loadings: Matrix,
    private readonly states: Matrix,
    slopes: Matrix,
  ) {
    this.recursion = new VarRecursion(slopes);
    this.noise = addProduct(x.clone(), -1, loadings, states.rowRange(0, loadings.cols));
    this.shocks = lagResiduals(states, slopes, slopes.cols / slopes.rows);
  }

  /** Returns one sample (n x T), whose first p periods are those of the data. */
  draw(stream: Stream, blockLength: i32): Matrix {
    const recursion = this.recursion;
    const p = recursion.lags;
    const periods = drawBlocks(stream, this.shocks.cols, blockLength);
    const startAndShocks = this.states.clone();
    gatherColumnsInto(lagged(startAndShocks, p, 0), this.shocks, periods);
    const states = recursion.bySeries(recursion.run(recursion.byPeriod(startAndShocks)));
    const sample = this.noise.clone();
    gatherColumnsInto(lagged(sample, p, 0), lagged(this.noise, p, 0), periods);
    return addProduct(sample, 1, this.loadings, states.rowRange(0, this.loadings.cols));
  }
}
