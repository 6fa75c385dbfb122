import { Tails } from "../../assembly/resampling/kinds.ts";
import { NumericalError } from "../core/errors.ts";
import type { Dense } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";

/** The numbers of draws that have a statistic, that are at least the sample's, and that are at most it. */
export type Tally = readonly [valid: number, above: number, below: number];

export interface PValue {
  readonly pValue: number;
  readonly simulationError: number;
}

export function talliesOf({ rows, values }: Dense): Tally[] {
  return Array.from({ length: rows }, (_, i) => [values[3 * i], values[3 * i + 1], values[3 * i + 2]]);
}

/** A tally for each statistic, whose draws are a column. */
export function tally(draws: Dense, statistics: ArrayLike<number>, tails: Tails): Tally[] {
  return talliesOf(engine.run((kernels) => kernels.tallyDraws(draws, Float64Array.from(statistics), tails)));
}

/** The sample counts as one more draw, so that rejecting at p <= significance has the right size for any number of draws. */
export function toPValue([valid, above, below]: Tally, tails: Tails): PValue {
  if (valid === 0)
    throw new NumericalError("failed-draws", "No bootstrap draw has a statistic. The sample is too small.");
  const sides = tails === Tails.Equal ? 2 : 1;
  const share = (1 + (tails === Tails.Equal ? Math.min(above, below) : above)) / (1 + valid);
  return { pValue: Math.min(sides * share, 1), simulationError: sides * Math.sqrt((share * (1 - share)) / valid) };
}
