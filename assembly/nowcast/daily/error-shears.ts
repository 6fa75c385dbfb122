// A move of Sigma that needs no imputed errors. A series that is seen on one day in thirty has most of its errors
// imputed from the last Sigma, so the draws of daily-errors.ts alone would creep.
//
// The companions of series i are the earlier series that come out on every day on which it does. Let W be the identity,
// but with row i holding weights a for the companions and w > 0 for i itself. The move takes Sigma^-1 = Psi Psi' to
// W'Sigma^-1 W. On a day that shows i it takes P = Sigma_oo^-1 to W'P W, and on any other it leaves P as it is. So
// theta = (a, w) has, with the Jacobian and the Haar measure da dw / w (Liu and Sabatti 2000), the density
//   w^power exp(-theta'A theta / 2 + c'theta)    in a and log w.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { rowGram } from "../../linalg/long-rows";
import { smallCholesky } from "../../linalg/small";
import { solveLowerVector } from "../../linalg/triangular";
import { addScaled, dot, scale } from "../../linalg/vectors";
import { Conditionals } from "../../mcmc/conditionals";
import { ScaleMove } from "../../mcmc/scale-move";
import { Stream } from "../../random/stream";
import { DailyModel, DailyPrior, degreesOf } from "./daily-model";
import { ReleaseDays } from "./release-days";

/** For each series, its companions and then itself. */
export function companionsOf(model: DailyModel): Int32Array[] {
  const companions: Int32Array[] = [];
  for (let i = 0; i < model.prior.scales.length; i++) {
    const found = new Int32Array(i + 1);
    let count = 0;
    for (let j = 0; j <= i; j++) {
      let always = true;
      for (let p = 0; p < model.patterns.length && always; p++)
        always = !model.patterns[p].series.includes(i) || model.patterns[p].series.includes(j);
      if (always) found[count++] = j;
    }
    companions.push(found.subarray(0, count));
  }
  return companions;
}

/** M <- W'M, where the last of `rows` is row i. */
function shearRows(m: Matrix, rows: Int32Array, theta: Vector): void {
  const last = rows.length - 1;
  for (let k = 0; k < last; k++) addScaled(m.row(rows[k]), theta.get(k), m.row(rows[last]));
  scale(m.row(rows[last]), theta.get(last));
}

/** M <- M W */
function shearColumns(m: Matrix, columns: Int32Array, theta: Vector): void {
  const last = columns.length - 1;
  for (let row = 0; row < m.rows; row++) {
    const value = m.get(row, columns[last]);
    for (let k = 0; k < last; k++) m.add(row, columns[k], theta.get(k) * value);
    m.set(row, columns[last], theta.get(last) * value);
  }
}

/** The conditional of theta for one series. */
@final
class Shear {
  private power: f64 = 0;
  /** A and c */
  private readonly precision: Matrix;
  private readonly linear: Vector;

  constructor(private readonly members: Int32Array) {
    this.precision = Matrix.zeros(members.length, members.length);
    this.linear = Vector.zeros(members.length);
  }

  /**
   * Under both priors the elements of Psi are independent, with the log densities -psi_jk^2 / (2 D_jk) and a power of
   * the diagonal. For the Wishart 1 / D_jk = scales_j. Row i of Psi is multiplied by w, and a_j times it is added to row j.
   */
  addPrior(prior: DailyPrior, psi: Matrix, links: Matrix): void {
    const last = this.members.length - 1;
    const i = this.members[last];
    const searches = prior.linkSlab > 0;
    this.power += searches ? 2 * prior.linkShape + <f64>(psi.rows - 1 - i) : degreesOf(prior, i);
    for (let m = 0; m <= last; m++) {
      const j = this.members[m];
      for (let k = i; k < psi.rows; k++) {
        let weight = prior.scales[j];
        if (searches) weight = j === k ? 2 * prior.linkRate : 1 / (links.get(j, k) ? prior.linkSlab : prior.linkSpike);
        this.precision.add(m, m, weight * psi.get(i, k) * psi.get(i, k));
        if (m < last) this.linear.add(m, -weight * psi.get(i, k) * psi.get(j, k));
      }
    }
  }

  /** The days add days log w - trace(P W M W') / 2, where M is the sum of their u u', and the members are at `places` in it. */
  addDays(days: ReleaseDays, squares: Matrix, places: Int32Array): void {
    const i = places[places.length - 1];
    const own = days.precision.get(i, i);
    this.power += <f64>days.residuals.cols;
    for (let m = 0; m < places.length; m++) {
      const row = squares.row(places[m]);
      for (let k = 0; k < places.length; k++) this.precision.add(m, k, own * row.get(places[k]));
      this.linear.add(m, own * row.get(i) - dot(days.precision.row(i), row));
    }
  }

  /** Draws w with a integrated out, and then a given w. With A = L L', the exponent is -|L'theta - L^-1 c|^2 / 2. */
  draw(stream: Stream): Vector | null {
    const last = this.members.length - 1;
    const lower = smallCholesky(this.precision, 0);
    if (lower === null) return null;
    const whitened = solveLowerVector(lower, this.linear);
    const move = new ScaleMove();
    move.power = this.power;
    move.quadratic = lower.get(last, last) * lower.get(last, last);
    move.linear = lower.get(last, last) * whitened.get(last);
    const theta = Vector.uninitialized(last + 1).fill(move.draw(stream));
    const given = addScaled(whitened.part(0, last), -theta.get(last), lower.row(last).part(0, last));
    new Conditionals(stream).factoredNormal(theta.part(0, last), lower.block(0, 0, last, last), given);
    return theta;
  }
}

/** The positions of the members among a pattern's series, or null if it does not show the last of them. */
function placesIn(series: Int32Array, members: Int32Array): Int32Array | null {
  if (!series.includes(members[members.length - 1])) return null;
  const places = new Int32Array(members.length);
  for (let m = 0; m < members.length; m++) places[m] = series.indexOf(members[m]);
  return places;
}

/** Moves each series in turn, and keeps Psi and the patterns' precisions up to date. */
export function shearErrors(
  stream: Stream,
  prior: DailyPrior,
  companions: Int32Array[],
  patterns: ReleaseDays[],
  psi: Matrix,
  links: Matrix,
): bool {
  const squares: Matrix[] = [];
  for (let p = 0; p < patterns.length; p++) squares.push(rowGram(patterns[p].residuals));
  const places = new StaticArray<Int32Array | null>(patterns.length);
  for (let i = 0; i < companions.length; i++) {
    const shear = new Shear(companions[i]);
    shear.addPrior(prior, psi, links);
    for (let p = 0; p < patterns.length; p++) {
      const within = placesIn(patterns[p].series, companions[i]);
      places[p] = within;
      if (within) shear.addDays(patterns[p], squares[p], within);
    }
    const theta = shear.draw(stream);
    if (theta === null) return false;
    shearRows(psi, companions[i], theta);
    for (let p = 0; p < patterns.length; p++) {
      const within = places[p];
      if (within === null) continue;
      shearRows(patterns[p].precision, within, theta);
      shearColumns(patterns[p].precision, within, theta);
    }
  }
  return true;
}
