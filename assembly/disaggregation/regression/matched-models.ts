// Models of the short periods whose sums have the autocovariances of a model of the totals (Wei and Stram 1990; Hotta and Vasconcellos 1999).
import { asVector, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { generalEigenvalues } from "../../linalg/general-eigen";
import { LU } from "../../linalg/lu";
import { product } from "../../linalg/products";
import { dot, scale } from "../../linalg/vectors";
import { Arma, movingAverageOf, multiplyPolynomials } from "../../statistics/arma";
import { companion } from "../../statistics/companion";

export class ArmaRecord {
  ar!: Float64Array;
  ma!: Float64Array;
}

/**
 * The d-th differences of the totals are (1 + L + ... + L^(m - 1))^(d + 1) w, seen every m periods. Element (j, k) is how their autocovariance
 * at lag j depends on that of w's moving average at lag k, given w's autoregression.
 */
function aggregationEffects(ar: Vector, ratio: i32, differences: i32, size: i32): Matrix | null {
  let filter = Vector.uninitialized(1).fill(1);
  for (let j = 0; j <= differences; j++) filter = multiplyPolynomials(filter, Vector.uninitialized(ratio).fill(1));
  const own = new Arma(ar, Vector.zeros(0)).autocovariances(size * (ratio + 1) + filter.length);
  if (own === null) return null;
  const effects = Matrix.zeros(size, size);
  for (let gap = 1 - filter.length; gap < filter.length; gap++) {
    const overlap = filter.length - abs(gap);
    const weight = dot(filter.part(0, overlap), filter.part(abs(gap), overlap));
    for (let j = 0; j < size; j++)
      for (let k = 1 - size; k < size; k++) effects.add(j, abs(k), weight * own.get(abs(j * ratio + gap + k)));
  }
  return effects;
}

/** The autoregression whose roots are the m-th roots of the given one's. Null if a negative root has none that is real. */
function rootAutoregression(ar: Vector, ratio: i32): Vector | null {
  if (ar.length === 0) return ar;
  const roots = generalEigenvalues(companion(Matrix.ofRow(ar), ar.length));
  let polynomial = Vector.uninitialized(1).fill(1);
  for (let j = 0; j < ar.length; j++) {
    const real = roots.real.get(j);
    const imaginary = roots.imaginary.get(j);
    if (imaginary === 0 && real < 0 && ratio % 2 === 0) return null;
    if (imaginary < 0) continue;
    const modulus = Math.pow(Math.hypot(real, imaginary), 1 / <f64>ratio);
    const factor = Vector.uninitialized(imaginary > 0 ? 3 : 2).fill(modulus * modulus);
    factor.set(0, 1);
    factor.set(
      1,
      imaginary > 0 ? -2 * modulus * Math.cos(Math.atan2(imaginary, real) / <f64>ratio) : -copysign(modulus, real),
    );
    polynomial = multiplyPolynomials(polynomial, factor);
  }
  return scale(polynomial.part(1, ar.length), -1);
}

function toRecord(ar: Vector, autocovariances: Vector): ArmaRecord | null {
  const weights = movingAverageOf(autocovariances);
  if (weights === null) return null;
  return { ar: toArray(ar), ma: toArray(scale(weights.part(1, weights.length - 1), 1 / weights.get(0))) };
}

/** Null if no model of the short periods has such totals. */
export function matchArima(totals: ArmaRecord, ratio: i32, differences: i32): ArmaRecord | null {
  const size = max(totals.ar.length + differences, totals.ma.length) + 1;
  const ar = rootAutoregression(asVector(totals.ar), ratio);
  const wanted = new Arma(asVector(totals.ar), asVector(totals.ma)).autocovariances(size);
  const effects = ar ? aggregationEffects(ar, ratio, differences, size) : null;
  if (ar === null || wanted === null || effects === null) return null;
  return toRecord(ar, new LU(effects).solve(Matrix.over(wanted, size, 1)).flat());
}

/** `variances` are those of the totals' irregular, level and slope. Ones that would be negative become zero. */
export function matchLocalTrend(variances: Float64Array, ratio: i32): ArmaRecord | null {
  // The autocovariances of second differences, for a unit of each variance.
  const unit = Matrix.zeros(3, 3);
  for (let j = 0; j < 3; j++)
    for (let lag = 0; lag + j < 3; lag++)
      unit.set(lag, j, j === 0 ? (lag === 0 ? 6 : lag === 1 ? -4 : 1) : j === 1 ? 2 - 3 * lag : 1);
  const own = new LU(product(changetype<Matrix>(aggregationEffects(Vector.zeros(0), ratio, 2, 3)), unit)).solve(
    product(unit, Matrix.over(asVector(variances), 3, 1)),
  );
  for (let j = 0; j < 3; j++) own.set(j, 0, max(own.get(j, 0), 0));
  return toRecord(Vector.zeros(0), product(unit, own).flat());
}
