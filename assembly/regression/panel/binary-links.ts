// log F(v) and its derivative m, for the normal and the logistic F. Each m solves a simple differential equation,
// which gives its Taylor series at any point; a table of these replaces erfc, exp and log in the hot loop.
import { LOG_TWO_PI } from "../../core/constants";
import { multiplyAdd } from "../../linalg/contiguous";

const REACH = 8;
const NODES_PER_UNIT = 16;
const NODES = 2 * REACH * NODES_PER_UNIT + 1;
/** Within half a step of a node, the next term is below rounding. */
const TERMS = 8;
const TABLE_BYTES = NODES * TERMS * 16;

/** For each link, node and power: the coefficients of log F and of m, side by side. */
const TABLES = memory.data(2 * TABLE_BYTES, 16);

function normalDensity(x: f64): f64 {
  return Math.exp(-0.5 * (x * x + LOG_TWO_PI));
}

/** phi(x) / (1 - Phi(x)) for x >= 0: by the series of Phi near zero, and beyond by Laplace's continued fraction. */
function normalHazard(x: f64): f64 {
  if (x < 1.5) {
    let total: f64 = 0;
    for (let k = 0, term = x; k < 40; k++, term *= (x * x) / <f64>(2 * k + 1)) total += term;
    return 1 / (0.5 / normalDensity(x) - total);
  }
  let fraction = x;
  for (let k = 12 + <i32>(400 / (x * x)); k > 0; k--) fraction = x + <f64>k / fraction;
  return fraction;
}

function exactLink(logistic: bool, v: f64): v128 {
  const x = abs(v);
  if (logistic) {
    const odds = Math.exp(-x);
    return f64x2(min(v, 0) - Math.log1p(odds), (v < 0 ? 1 : odds) / (1 + odds));
  }
  const hazard = normalHazard(x);
  if (v < 0) return f64x2(-0.5 * (x * x + LOG_TWO_PI) - Math.log(hazard), hazard);
  const tail = normalDensity(x) / hazard;
  return f64x2(Math.log1p(-tail), normalDensity(x) / (1 - tail));
}

/** The logistic has m' = m^2 - m, and the normal m' = -m^2 - v m. */
function buildNode(logistic: bool, v: f64, node: usize): void {
  v128.store(node, exactLink(logistic, v));
  for (let k = 0; k + 1 < TERMS; k++) {
    let square: f64 = 0;
    for (let i = 0; i <= k; i++) square += load<f64>(node + (i << 4), 8) * load<f64>(node + ((k - i) << 4), 8);
    const own = load<f64>(node + (k << 4), 8);
    const previous = k > 0 ? load<f64>(node + ((k - 1) << 4), 8) : 0;
    const derivative = logistic ? square - own : -square - v * own - previous;
    v128.store(node + ((k + 1) << 4), f64x2(own / <f64>(k + 1), derivative / <f64>(k + 1)));
  }
}

@final
export class BinaryLink {
  private readonly table: usize;

  constructor(private readonly logistic: bool) {
    const table = TABLES + usize(logistic) * TABLE_BYTES;
    this.table = table;
    const built = load<f64>(table) !== 0;
    for (let i = 0; i < NODES && !built; i++)
      buildNode(logistic, <f64>i / NODES_PER_UNIT - REACH, table + i * TERMS * 16);
  }

  /** log F(v) and m(v). */
  @inline
  at(v: f64): v128 {
    if (!(abs(v) < REACH)) return exactLink(this.logistic, v);
    const steps = nearest(v * NODES_PER_UNIT);
    const offset = f64x2.splat(v - steps / NODES_PER_UNIT);
    const node = this.table + <usize>(<i32>steps + REACH * NODES_PER_UNIT) * (TERMS * 16);
    let both = multiplyAdd(v128.load(node, 96), offset, v128.load(node, 112));
    both = multiplyAdd(v128.load(node, 80), offset, both);
    both = multiplyAdd(v128.load(node, 64), offset, both);
    both = multiplyAdd(v128.load(node, 48), offset, both);
    both = multiplyAdd(v128.load(node, 32), offset, both);
    both = multiplyAdd(v128.load(node, 16), offset, both);
    return multiplyAdd(v128.load(node), offset, both);
  }

  /** -m'(v) */
  @inline
  curvature(v: f64, m: f64): f64 {
    return max(this.logistic ? m * (1 - m) : m * (m + v), 0);
  }
}
