// The log-likelihood of one binary observation, log F(v), and its derivative m(v) = F'(v) / F(v), where F is the normal
// or the logistic distribution function. Each m solves a simple differential equation:
//
//   probit   m' = -m^2 - v m        logit   m' = m^2 - m
//
// That gives the Taylor series of m, and of log F, at any point. A table of these series on a grid of nodes
// replaces erfc, exp and log in the hot loop. Both functions travel in one SIMD vector, log F first and m second.
import { LOG_TWO_PI } from "../../core/constants";
import { multiplyAdd } from "../../linalg/contiguous";
import { Family } from "./kinds";

/** The table covers -REACH < v < REACH. Values beyond are computed directly. */
const REACH = 8;
const NODES_PER_UNIT = 16;
const NODES = 2 * REACH * NODES_PER_UNIT + 1;
/** The terms of each series. Within half a step of a node, the next term is below rounding. */
const TERMS = 8;
/** A term holds a coefficient of log F and then one of m. */
const TERM_BYTES = 16;
const M_OFFSET = 8;
const NODE_BYTES = TERMS * TERM_BYTES;
const TABLE_BYTES = NODES * NODE_BYTES;

/** The probit's table and then the logit's. Each is filled when it is first used. */
const TABLES = memory.data(2 * TABLE_BYTES, 16);

/** Below this, the series of Phi reaches rounding error within SERIES_TERMS terms. Above it, the continued fraction is quick. */
const SERIES_REACH: f64 = 1.5;
const SERIES_TERMS = 40;
/** The continued fraction reaches rounding error at a depth of LEAST_DEPTH + DEPTH_SCALE / x^2. */
const LEAST_DEPTH = 12;
const DEPTH_SCALE: f64 = 400;

function normalDensity(x: f64): f64 {
  return Math.exp(-0.5 * (x * x + LOG_TWO_PI));
}

/** phi(x) / (1 - Phi(x)), for x >= 0. The plain ratio would be 0 / 0 far in the tail. */
function normalHazard(x: f64): f64 {
  if (x < SERIES_REACH) {
    // Phi(x) = 1/2 + phi(x) (x + x^3 / 3 + x^5 / (3 5) + ...)
    let total: f64 = 0;
    for (let k = 0, term = x; k < SERIES_TERMS; k++, term *= (x * x) / <f64>(2 * k + 1)) total += term;
    return 1 / (0.5 / normalDensity(x) - total);
  }
  // Laplace's continued fraction is x + 1 / (x + 2 / (x + 3 / (x + ...))).
  let fraction = x;
  for (let k = LEAST_DEPTH + <i32>(DEPTH_SCALE / (x * x)); k > 0; k--) fraction = x + <f64>k / fraction;
  return fraction;
}

/** log F(v) and m(v) without the table, in forms that neither overflow nor cancel. */
function exactLink(family: Family, v: f64): v128 {
  const x = abs(v);
  if (family === Family.Logit) {
    const decay = Math.exp(-x);
    return f64x2(min(v, 0) - Math.log1p(decay), (v < 0 ? 1 : decay) / (1 + decay));
  }
  const hazard = normalHazard(x);
  if (v < 0) return f64x2(-0.5 * (x * x + LOG_TWO_PI) - Math.log(hazard), hazard);
  const tail = normalDensity(x) / hazard;
  return f64x2(Math.log1p(-tail), normalDensity(x) / (1 - tail));
}

/** m_k, the coefficient of the k-th power in a node's series of m. */
@inline
function coefficientOfM(node: usize, k: i32): f64 {
  return load<f64>(node + k * TERM_BYTES, M_OFFSET);
}

/** Writes the Taylor coefficients at v. Those of power k + 1 are those of power k in m and in m', divided by k + 1. */
function buildNode(family: Family, v: f64, node: usize): void {
  v128.store(node, exactLink(family, v));
  for (let k = 0; k + 1 < TERMS; k++) {
    // The k-th coefficient of m^2 is sum_i m_i m_{k-i}, and that of v m is v m_k + m_{k-1}.
    let square: f64 = 0;
    for (let i = 0; i <= k; i++) square += coefficientOfM(node, i) * coefficientOfM(node, k - i);
    const current = coefficientOfM(node, k);
    const previous = k > 0 ? coefficientOfM(node, k - 1) : 0;
    const derivative = family === Family.Logit ? square - current : -square - v * current - previous;
    v128.store(node + (k + 1) * TERM_BYTES, f64x2(current / <f64>(k + 1), derivative / <f64>(k + 1)));
  }
}

@final
export class BinaryLink {
  private readonly table: usize;

  /** The family is Probit or Logit. */
  constructor(private readonly family: Family) {
    const table = TABLES + usize(family === Family.Logit) * TABLE_BYTES;
    this.table = table;
    // A filled table starts with log F(-REACH), which is not zero.
    const filled = load<f64>(table) !== 0;
    for (let i = 0; i < NODES && !filled; i++)
      buildNode(family, <f64>i / NODES_PER_UNIT - REACH, table + i * NODE_BYTES);
  }

  /** log F(v) and m(v), by Horner's rule on the series of the nearest node. */
  @inline
  at(v: f64): v128 {
    if (!(abs(v) < REACH)) return exactLink(this.family, v);
    const steps = nearest(v * NODES_PER_UNIT);
    const offset = f64x2.splat(v - steps / NODES_PER_UNIT);
    const node = this.table + <usize>(<i32>steps + REACH * NODES_PER_UNIT) * NODE_BYTES;
    let both = multiplyAdd(v128.load(node, 6 * TERM_BYTES), offset, v128.load(node, 7 * TERM_BYTES));
    both = multiplyAdd(v128.load(node, 5 * TERM_BYTES), offset, both);
    both = multiplyAdd(v128.load(node, 4 * TERM_BYTES), offset, both);
    both = multiplyAdd(v128.load(node, 3 * TERM_BYTES), offset, both);
    both = multiplyAdd(v128.load(node, 2 * TERM_BYTES), offset, both);
    both = multiplyAdd(v128.load(node, TERM_BYTES), offset, both);
    return multiplyAdd(v128.load(node), offset, both);
  }

  /** -m'(v), from m = m(v). Rounding could make it negative far in a tail. */
  @inline
  curvature(v: f64, m: f64): f64 {
    return max(this.family === Family.Logit ? m * (1 - m) : m * (m + v), 0);
  }
}
