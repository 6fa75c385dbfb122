// The random numbers of a Monte Carlo trial. Each request has a stream of its own, which the seed, the trial and the
// number of the request determine, so that a trial's numbers do not depend on the thread that runs it.
import { toArray } from "../../core/boundary";
import { gamma } from "../../random/gamma";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";

export class Source {
  seed: f64;
  trial: i32;
  /** The number of the request. It counts from 1, which keeps these streams apart from those of a bootstrap. */
  part: i32;
}

function streamAt(source: Source): Stream {
  return new Stream(<u64>source.seed, ((<u64>source.part) << 32) | <u64>source.trial);
}

export function uniformNumbers(source: Source, count: i32): Float64Array {
  const stream = streamAt(source);
  const uniforms = new Float64Array(count);
  for (let i = 0; i < count; i++) uniforms[i] = stream.uniform();
  return uniforms;
}

/** Draws shocks of variance one: normal ones if `degrees` is infinite, and otherwise from Student's t. */
export function unitShocks(source: Source, count: i32, degrees: f64): Float64Array {
  const stream = streamAt(source);
  const shocks = normals(stream, count);
  // With v degrees of freedom, t = z sqrt(v / chi2) has the variance v / (v - 2), so the shock is
  //   z sqrt((v - 2) / chi2).
  for (let i = 0; degrees < Infinity && i < count; i++) {
    const chiSquared = 2 * gamma(stream, degrees / 2);
    shocks.set(i, shocks.get(i) * sqrt((degrees - 2) / chiSquared));
  }
  return toArray(shocks);
}
