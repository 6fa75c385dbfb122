// The first step of Doz, Giannone and Reichlin (2011), for the model in structure.ts: the factors are principal
// components, and the parameters come from regressions on them. The smoother is their second step. The search for the
// maximum of the likelihood starts here too.
//
// Their first step takes a balanced panel and one block. Here gaps are filled before the components are taken, and
// each block's components come from what the earlier blocks leave unexplained.
import { mark, release } from "../../core/arena";
import { positionsOf, range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Cholesky } from "../../linalg/cholesky";
import { addToDiagonal, mirrorLower, scaleMatrix, transpose } from "../../linalg/elementwise";
import { principalAxes } from "../../linalg/principal-axes";
import { addProduct, gram, outerProduct } from "../../linalg/products";
import { scale } from "../../linalg/vectors";
import { Parameters } from "./parameters";
import { MIN_START_VARIANCE, SeriesFits } from "./series-fits";
import { Block, MONTHS_PER_QUARTER, Structure } from "./structure";

/** This keeps the moments of the factors' lags invertible. The factors have unit variance. */
const RIDGE: f64 = 1e-8;
/** A component of standardized series with a variance below this is rounding error. */
const MIN_COMPONENT_VARIANCE: f64 = 1e-8;

@final
export class TwoStep {
  readonly parameters: Parameters;
  /** The first block whose series have fewer independent components than it has factors, or -1. */
  failedBlock: i32 = -1;

  constructor(
    private readonly structure: Structure,
    private readonly y: Matrix,
  ) {
    this.parameters = Parameters.zeros(structure);
    const start = mark();
    this.estimate();
    release(start);
  }

  private estimate(): void {
    const structure = this.structure;
    const residuals = fillGaps(structure, this.y);
    const factors = Matrix.zeros(this.y.rows, structure.factors);
    for (let b = 0; b < structure.blocks.length; b++) {
      const block = structure.blocks[b];
      const blockFactors = factors.block(0, block.first, factors.rows, block.size);
      if (!extractComponents(residuals, informativeMembers(structure, block), blockFactors)) {
        this.failedBlock = b;
        return;
      }
      this.fitAutoregression(block, blockFactors);
    }
    const fits = new SeriesFits(structure, this.y, factors);
    for (let i = 0; i < structure.series; i++) fits.fit(i, this.parameters);
  }

  /** Solves the Yule-Walker equations, whose solution is always stable. `f` holds the block's k factors (T x k). */
  private fitAutoregression(block: Block, f: Matrix): void {
    const size = block.size;
    const lagged = size * block.lags;
    // The rows (f_t, g_t), with g_t = (f_{t-1}, ..., f_{t-p}) and zeros outside the sample, give the autocovariances C.
    const stacked = Matrix.zeros(f.rows + block.lags, size + lagged);
    for (let lag = 0; lag <= block.lags; lag++) stacked.block(lag, lag * size, f.rows, size).copyFrom(f);
    const moments = addToDiagonal(scaleMatrix(gram(stacked), 1 / <f64>f.rows), RIDGE);
    // A = C_fg C_gg^-1    (k x k p),    Q = C_ff - A C_gf    (k x k)
    const cross = moments.block(size, 0, lagged, size);
    const coefficients = transpose(new Cholesky(moments.block(size, size, lagged, lagged)).solve(cross.clone()));
    const shocks = addProduct(moments.block(0, 0, size, size).clone(), -1, coefficients, cross);
    this.parameters.coefficients.place(block.current, block.lagged, coefficients);
    this.parameters.shocks.place(block.current, block.current, addToDiagonal(mirrorLower(shocks), MIN_START_VARIANCE));
  }
}

/** A quarterly value fills its three months; other gaps take the mean, which is zero. */
function fillGaps(structure: Structure, y: Matrix): Matrix {
  const filled = Matrix.zeros(y.rows, y.cols);
  for (let t = 0; t < y.rows; t++) {
    for (let i = 0; i < y.cols; i++) {
      if (isNaN(y.get(t, i))) continue;
      for (let s = structure.isQuarterly[i] ? t + 1 - MONTHS_PER_QUARTER : t; s <= t; s++)
        filled.set(s, i, y.get(t, i));
    }
  }
  return filled;
}

/** The block's monthly series, or all of its series if those are too few. */
function informativeMembers(structure: Structure, block: Block): Int32Array {
  const flags = new Int32Array(structure.series);
  for (let k = 0; k < block.members.length; k++)
    flags[block.members[k]] = i32(!structure.isQuarterly[block.members[k]]);
  const monthly = positionsOf(flags);
  return monthly.length > block.size ? monthly : block.members;
}

/**
 * Writes the members' leading principal components, with unit variance, to `factors`, and takes them out of `residuals`.
 * Returns false if the members have too few components.
 */
function extractComponents(residuals: Matrix, members: Int32Array, factors: Matrix): bool {
  const months = range(residuals.rows);
  const x = residuals.select(months, members);
  const pairs = principalAxes(transpose(x), factors.cols);
  if (!(pairs.values.get(factors.cols - 1) > MIN_COMPONENT_VARIANCE * <f64>x.rows)) return false;
  // With the eigenvectors of X'X as the rows of V, the scores are X V' (T x k), and X - X V'V is left.
  const scores = outerProduct(x, pairs.vectors);
  residuals.place(months, members, addProduct(x, -1, scores, pairs.vectors));
  for (let j = 0; j < factors.cols; j++) {
    factors.setColumn(j, scale(scores.column(j), sqrt(<f64>x.rows / pairs.values.get(j))));
  }
  return true;
}
