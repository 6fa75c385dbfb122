// Gamma draws (Marsaglia and Tsang 2000), and the distributions that are made from them.
import { Matrix } from "../core/matrix";
import { normal } from "./normal";
import { Stream } from "./stream";

/** The paper's squeeze: u < 1 - SQUEEZE z^4 accepts most proposals without a logarithm. */
const SQUEEZE: f64 = 0.0331;

/** For a shape of at least one, the draw is d (1 + c z)^3 for a standard normal z that passes a rejection test. */
function gammaByRejection(stream: Stream, shape: f64): f64 {
  const d = shape - 1.0 / 3;
  const c = 1 / sqrt(9 * d);
  while (true) {
    const z = normal(stream);
    const root = 1 + c * z;
    if (root <= 0) continue;
    const v = root * root * root;
    const u = stream.uniform();
    if (u < 1 - SQUEEZE * z * z * z * z || Math.log(u) < 0.5 * z * z + d * (1 - v + Math.log(v))) return d * v;
  }
}

/** The log of a gamma draw, which is finite even where a small shape makes the draw underflow. */
export function logOfGamma(stream: Stream, shape: f64): f64 {
  if (shape >= 1) return Math.log(gammaByRejection(stream, shape));
  // Gamma(a) has the law of Gamma(a + 1) u^(1 / a), for a uniform u.
  return Math.log(gammaByRejection(stream, shape + 1)) + Math.log(stream.uniform()) / shape;
}

/** A draw from the gamma distribution with a scale of one. */
export function gamma(stream: Stream, shape: f64): f64 {
  if (shape === 1) return -Math.log(stream.uniform());
  return shape > 1 ? gammaByRejection(stream, shape) : Math.exp(logOfGamma(stream, shape));
}

export function inverseGamma(stream: Stream, shape: f64, scale: f64): f64 {
  return scale / gamma(stream, shape);
}

/** X / (X + Y) for gamma draws X and Y of the shapes a and b, computed from their logs. */
export function beta(stream: Stream, a: f64, b: f64): f64 {
  return 1 / (1 + Math.exp(logOfGamma(stream, b) - logOfGamma(stream, a)));
}

/** An upper triangular U for which U U' is Wishart with the identity as its scale (Bartlett 1933). */
export function wishartRoot(stream: Stream, size: i32, degrees: f64): Matrix {
  const root = Matrix.zeros(size, size);
  for (let i = 0; i < size; i++) {
    root.set(i, i, sqrt(2 * gamma(stream, 0.5 * (degrees - <f64>(size - 1 - i)))));
    for (let j = i + 1; j < size; j++) root.set(i, j, normal(stream));
  }
  return root;
}
