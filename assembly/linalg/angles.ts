import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Basis } from "./basis";
import { rowProducts } from "./long-rows";
import { singularValues } from "./svd";

/**
 * The principal angles between the spans of two sets of rows, smallest first (Bjorck and Golub 1973). Cosines alone would
 * lose the small angles and sines alone the large ones, so each angle is found from both.
 */
export function principalAngles(a: Matrix, b: Matrix): Vector {
  const first = Basis.spanning(a);
  const second = Basis.spanning(b);
  const larger = first.size > second.size ? first : second;
  const smaller = (larger === first ? second : first).rows;
  const angles = Vector.uninitialized(smaller.rows);
  if (smaller.rows === 0) return angles;
  // With orthonormal rows U and V, the cosines are the singular values of U V', and the sines those of U - U V'V.
  const cosines = singularValues(rowProducts(smaller, larger.rows)).values;
  const sines = singularValues(larger.residualsOf(smaller)).values;
  for (let i = 0; i < angles.length; i++) angles.set(i, Math.atan2(sines.get(angles.length - 1 - i), cosines.get(i)));
  return angles;
}
