import { EPSILON } from "../core/constants";
import { descendingOrder } from "../core/indices";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dotAt, rotateAt } from "./contiguous";
import { gatherRows, scaleToUnit, transpose } from "./elementwise";
import { completeBasis } from "./orthogonalize";
import { product } from "./products";
import { PivotedQR } from "./qr";
import { dominantSign, gather, norm, scale } from "./vectors";

const MAX_SWEEPS = 60;
/** Rows shorter than this, in a matrix scaled to one, count as zero: their products underflow. */
const NEGLIGIBLE: f64 = 1e-140;

/** A = left' diag(values) right. The min(rows, cols) singular vectors are rows, largest value first. */
export class SingularValues {
  constructor(
    readonly left: Matrix,
    readonly values: Vector,
    readonly right: Matrix,
    readonly converged: bool,
  ) {}
}

/** The one-sided Jacobi method on the R of a pivoted QR, which keeps small singular values accurate (Drmac and Veselic 2008). */
export function singularValues(a: Matrix): SingularValues {
  const wide = a.rows < a.cols;
  const tall = wide ? transpose(a) : a.clone();
  const n = tall.cols;
  const unit = scaleToUnit(tall);
  const qr = new PivotedQR(tall);
  const r = qr.upper();
  const rotations = Matrix.identity(n);
  let converged = false;
  for (let sweep = 0; sweep < MAX_SWEEPS && !converged; sweep++) converged = !sweepRows(r, rotations);

  // The rotations J have made the rows of J R orthogonal, so J R = diag(values) V', and the tall matrix is (Q J') diag(values) V'.
  const lengths = Vector.zeros(n);
  for (let i = 0; i < n; i++) lengths.set(i, norm(r.row(i)));
  const order = descendingOrder(lengths);
  const values = gather(lengths, order);
  const short = Matrix.uninitialized(n, n);
  let rank = 0;
  for (; rank < n && values.get(rank) > NEGLIGIBLE; rank++) {
    for (let j = 0; j < n; j++) short.set(rank, qr.permutation[j], r.get(order[rank], j) / values.get(rank));
  }
  completeBasis(short, rank);
  const long = product(gatherRows(rotations, order), qr.basis());

  const left = wide ? short : long;
  const right = wide ? long : short;
  for (let i = 0; i < n; i++) {
    const sign = dominantSign(right.row(i));
    scale(left.row(i), sign);
    scale(right.row(i), sign);
  }
  return new SingularValues(left, scale(values, unit), right, converged);
}

/** Rotates each pair of rows to be orthogonal, and `rotations` alike. Returns whether any pair moved. */
function sweepRows(r: Matrix, rotations: Matrix): bool {
  const n = r.rows;
  const tolerance = 2 * EPSILON * sqrt(<f64>n);
  let moved = false;
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n; j++) {
      const first = dotAt(n, r.at(i), r.at(i));
      const second = dotAt(n, r.at(j), r.at(j));
      const cross = dotAt(n, r.at(i), r.at(j));
      if (min(first, second) <= NEGLIGIBLE * NEGLIGIBLE) continue;
      if (abs(cross) <= tolerance * sqrt(first) * sqrt(second)) continue;
      const cotangent = (second - first) / (2 * cross);
      const tangent = copysign(1 / (abs(cotangent) + Math.hypot(1, cotangent)), cotangent);
      const c = 1 / sqrt(1 + tangent * tangent);
      rotateAt(n, r.at(i), r.at(j), c, c * tangent);
      rotateAt(n, rotations.at(i), rotations.at(j), c, c * tangent);
      moved = true;
    }
  }
  return moved;
}
