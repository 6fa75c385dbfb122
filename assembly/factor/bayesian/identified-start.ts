// The factors around which the chains of an identified model start. Bai and Wang (2012) give no start. Principal
// components span about the right space, but are not the identified factors, so each factor starts as the fit of its
// anchor on them. In a model with several levels, the blocks take their turns, each on what the earlier ones leave.
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Basis } from "../../linalg/basis";
import { gatherRows } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { principalAxes } from "../../linalg/principal-axes";
import { product } from "../../linalg/products";
import { addScaled, scale } from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Scaling } from "../../statistics/scaling";
import { ShockForm } from "./kinds";

const TO_UNIT_VARIANCE = true;
/** Anchors that move alike would start two factors as one. Noise of this standard deviation parts them. */
const SEPARATING_NOISE: f64 = 0.1;

export class StartBlock {
  /** The series that load on the block's factors. */
  series!: Int32Array;
  /** One of those series for each of the block's factors. */
  anchors!: Int32Array;
  /** The number of principal components on which the anchors are fitted. */
  components: i32;
}

/**
 * Returns the factors (k x T). Under Q = I, a block's fits are made orthogonal in their order and get a mean square of
 * one. Otherwise an anchor's loading sets the scale, and each fit keeps the units of its anchor.
 */
export function startingFactors(series: Dense, blocks: StartBlock[], factors: i32, shockForm: ShockForm): Dense {
  const x = asMatrix(series);
  const deviations = Scaling.applyToRows(x, TO_UNIT_VARIANCE).deviations;
  const start = Matrix.uninitialized(factors, x.cols);
  // The stream is fixed, since all chains and seeds share this start.
  const stream = new Stream(0, 1);
  let next = 0;
  for (let b = 0; b < blocks.length; b++) {
    const block = blocks[b];
    const members = gatherRows(x, block.series);
    const axes = principalAxes(members, min(block.components, min(members.rows, members.cols))).vectors;
    // P has the principal components as orthonormal rows, so the fits are x_anchors P'P.
    const components = Basis.spanning(product(axes, members)).rows;
    const fits = product(rowProducts(gatherRows(x, block.anchors), components), components);
    const basis = new Basis(fits.rows, x.cols);
    for (let j = 0; j < fits.rows; j++) {
      while (!basis.add(fits.row(j))) addScaled(fits.row(j), SEPARATING_NOISE, normals(stream, x.cols));
      const factor = start.row(next++);
      if (shockForm === ShockForm.Identity) scale(factor.copyFrom(basis.rows.row(j)), sqrt(<f64>x.cols));
      else scale(factor.copyFrom(fits.row(j)), deviations.get(block.anchors[j]));
    }
    x.place(block.series, range(x.cols), basis.residualsOf(members));
  }
  return toDense(start);
}
