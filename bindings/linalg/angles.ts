import { type MatrixInput, toDense, toNumbers } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import { checkFinite, checkRows } from "./checks.ts";

/**
 * The principal angles between the column spaces of two matrices, in radians and smallest first.
 * The last says how far apart the spaces are; the first, only whether they share a direction.
 * @example principalAngles([[1], [0]], [[1], [1]]); // [Math.PI / 4]
 */
export function principalAngles(a: MatrixInput, b: MatrixInput): number[] {
  const first = toDense(a, "principalAngles: a");
  const second = checkRows(toDense(b, "principalAngles: b"), first.rows, "principalAngles: b");
  return toNumbers(
    checkFinite(
      engine.run((kernels) => kernels.anglesBetween(first, second)),
      "principalAngles",
    ),
  );
}
