import { toArray } from "../core/boundary";
import { Vector } from "../core/vector";

/** Sorts x, which holds no NaN, from smallest to largest; returns x. */
export function sort(x: Vector): Vector {
  toArray(x).sort();
  return x;
}

/** Interpolates linearly between order statistics: definition 7 of Hyndman and Fan (1996). */
export function quantile(sorted: Vector, probability: f64): f64 {
  const position = probability * <f64>(sorted.length - 1);
  const below = <i32>position;
  const above = min(below + 1, sorted.length - 1);
  return sorted.get(below) + (position - <f64>below) * (sorted.get(above) - sorted.get(below));
}
