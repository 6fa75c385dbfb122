import { asVector, toArray } from "../../assembly/core/boundary";
import { scale } from "../../assembly/linalg/vectors";

export function twice(x: Float64Array): Float64Array {
  return toArray(scale(asVector(x).clone(), 2));
}
