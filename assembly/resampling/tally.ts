// What a bootstrap p-value is made of. Tallies of separate blocks add up.
import { mark, release } from "../core/arena";
import { asMatrix, asVector, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Tails } from "./kinds";

/** Discrete multipliers can reproduce the sample. Rounding must not decide such a tie. */
const TIE: f64 = 1e-9;
export const TALLY_WIDTH = 3;

/**
 * Adds to `tally` the numbers of draws that are not NaN, that are at least the statistic, and that are at most it.
 * Symmetric tails compare absolute values.
 */
export function addToTally(tally: Vector, draws: Vector, statistic: f64, tails: Tails): void {
  const folded = tails === Tails.Symmetric;
  if (folded) statistic = abs(statistic);
  const slack = isFinite(statistic) ? TIE * abs(statistic) : 0;
  const least = statistic - slack;
  const most = statistic + slack;
  let valid = 0;
  let above = 0;
  let below = 0;
  for (let at = draws.data, end = draws.at(draws.length); at < end; at += 8) {
    const draw = folded ? abs(load<f64>(at)) : load<f64>(at);
    valid += i32(!isNaN(draw));
    above += i32(draw >= least);
    below += i32(draw <= most);
  }
  tally.add(0, valid);
  tally.add(1, above);
  tally.add(2, below);
}

/** A row for each statistic, whose draws are a column. */
export function tallyDraws(draws: Dense, statistics: Float64Array, tails: Tails): Dense {
  const tallies = Matrix.zeros(statistics.length, TALLY_WIDTH);
  const start = mark();
  for (let j = 0; j < tallies.rows; j++) {
    addToTally(tallies.row(j), asMatrix(draws).column(j), asVector(statistics).get(j), tails);
    release(start);
  }
  return toDense(tallies);
}
