// Maximum likelihood under beta = H phi and alpha = A psi (Johansen and Juselius 1990).
import { Matrix } from "../../core/matrix";
import { Basis, complementOf } from "../../linalg/basis";
import { stack } from "../../linalg/elementwise";
import { crossProduct, product } from "../../linalg/products";
import { ErrorCorrection } from "../error-correction";
import { ReducedRank, traceOf } from "../reduced-rank";

/** Rows that each vector, or each column of loadings, is orthogonal to. There may be none. */
@final
export class Restrictions {
  /** Orthonormal rows that span what is left: H' and A'. */
  readonly vectorSpan: Matrix;
  readonly loadingSpan: Matrix;

  constructor(
    readonly onVectors: Matrix,
    readonly onLoadings: Matrix,
  ) {
    this.vectorSpan = complementOf(onVectors);
    this.loadingSpan = complementOf(onLoadings);
  }

  /** The equations that do not correct are conditioned on. */
  reduce(core: ReducedRank): ReducedRank {
    const variables = stack(
      stack(product(this.onLoadings, core.r0), product(this.vectorSpan, core.r1)),
      product(this.loadingSpan, core.r0),
    );
    return <ReducedRank>ReducedRank.of(variables, this.onLoadings.rows, this.loadingSpan.rows, true);
  }

  /** The likelihood ratio statistic at a rank. */
  statistic(core: ReducedRank, rank: i32, periods: f64): f64 {
    const free = traceOf(core.odds(false).part(0, rank), 0, periods);
    return max(free - traceOf(this.reduce(core).odds(false).part(0, rank), 0, periods), 0);
  }

  fit(core: ReducedRank, rank: i32, periods: f64): ErrorCorrection {
    const reduced = this.reduce(core);
    const phi = reduced.vectors(reduced.errors).rowRange(0, rank);
    const psi = Basis.spanning(product(phi, reduced.r1)).regressRows(reduced.r0.clone());
    return ErrorCorrection.given(core, crossProduct(this.loadingSpan, psi), product(phi, this.vectorSpan), periods);
  }
}
