// Standard normal draws by the ziggurat (Marsaglia and Tsang 2000), with the layer taken from
// other bits than the abscissa (Doornik 2005).
import { Vector } from "../core/vector";
import { Stream, UNIT } from "./stream";

const LAYERS = 256;
/** Where the tail begins, and the area of each layer under exp(-x^2 / 2). */
const TAIL_START: f64 = 3.654152885361009;
const LAYER_AREA: f64 = 0.004928673233974658;

/** Layer i reaches out to WIDTHS[i], and lies wholly under the density up to WIDTHS[i + 1]. */
const WIDTHS = memory.data((LAYERS + 1) * 8, 8);

@inline
function width(layer: i32): f64 {
  return load<f64>(WIDTHS + ((<usize>layer) << 3));
}

function density(x: f64): f64 {
  return Math.exp(-0.5 * x * x);
}

function buildLayers(): void {
  store<f64>(WIDTHS, LAYER_AREA / density(TAIL_START));
  let x = TAIL_START;
  for (let layer = 1; layer < LAYERS; layer++) {
    store<f64>(WIDTHS + ((<usize>layer) << 3), x);
    x = sqrt(-2 * Math.log(LAYER_AREA / x + density(x)));
  }
}
buildLayers();

function drawTail(stream: Stream): f64 {
  while (true) {
    const excess = -Math.log(stream.uniform()) / TAIL_START;
    if (-2 * Math.log(stream.uniform()) > excess * excess) return TAIL_START + excess;
  }
}

/** Settles a point x that fell outside the part of its layer which lies wholly under the density; NaN rejects it. */
function drawEdge(stream: Stream, layer: i32, x: f64): f64 {
  if (layer === 0) return copysign(drawTail(stream), x);
  const bottom = density(width(layer));
  return bottom + stream.uniform() * (density(width(layer + 1)) - bottom) < density(x) ? x : NaN;
}

@inline
export function normal(stream: Stream): f64 {
  while (true) {
    const bits = stream.bits();
    const layer = <i32>bits & (LAYERS - 1);
    const x = <f64>(<i64>bits >> 10) * UNIT * width(layer);
    if (abs(x) < width(layer + 1)) return x;
    const settled = drawEdge(stream, layer, x);
    if (!isNaN(settled)) return settled;
  }
}

/** Overwrites x with independent draws; returns x. */
export function fillNormals(stream: Stream, x: Vector): Vector {
  for (let at = x.data, end = x.at(x.length); at < end; at += 8) store<f64>(at, normal(stream));
  return x;
}

/** Returns `count` independent draws. */
export function normals(stream: Stream, count: i32): Vector {
  return fillNormals(stream, Vector.uninitialized(count));
}
