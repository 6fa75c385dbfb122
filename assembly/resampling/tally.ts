// The counts of draws from which a bootstrap p-value is computed, as (1 + extreme draws) / (1 + valid draws) (Davison and
// Hinkley 1997). The tallies of separate blocks of draws add up, so the draws themselves need not be kept.
import { mark, release } from "../core/arena";
import { asMatrix, asVector, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Tails, TallyColumn } from "./kinds";

/** A draw within this share of the statistic ties with it. Discrete multipliers can reproduce the sample, and rounding must not decide such a tie. */
const TIE_TOLERANCE: f64 = 1e-9;
export const TALLY_WIDTH: i32 = TallyColumn.Count;

/** Adds the draws to the counts of `TallyColumn` in `tally`. A tie counts on both sides, and symmetric tails compare absolute values. */
export function addToTally(tally: Vector, draws: Vector, statistic: f64, tails: Tails): void {
  const folded = tails === Tails.Symmetric;
  if (folded) statistic = abs(statistic);
  const slack = isFinite(statistic) ? TIE_TOLERANCE * abs(statistic) : 0;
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
  tally.add(TallyColumn.Valid, valid);
  tally.add(TallyColumn.Above, above);
  tally.add(TallyColumn.Below, below);
}

/** Returns a tally for each statistic, as a row. The draws of statistic j are column j. */
export function tallyDraws(draws: Dense, statistics: Float64Array, tails: Tails): Dense {
  const tallies = Matrix.zeros(statistics.length, TALLY_WIDTH);
  const start = mark();
  for (let j = 0; j < tallies.rows; j++) {
    addToTally(tallies.row(j), asMatrix(draws).column(j), asVector(statistics).get(j), tails);
    release(start);
  }
  return toDense(tallies);
}
