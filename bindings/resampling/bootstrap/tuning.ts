// The block length and the sieve's order, as they are given or chosen from the data. The data have a row for each series.
import { Scheme } from "../../../assembly/resampling/kinds.ts";
import { OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { checkEnoughRows } from "../../data/sample.ts";
import type { Dense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";

/** A block length that is chosen from the data leaves at least this many blocks. */
const FEWEST_BLOCKS = 3;
/** AIC chooses the sieve's order from at most this many lags. */
const MOST_SIEVE_LAGS = 40;

export function chooseBlockLength(scheme: Scheme, data: Dense, given: number | undefined): number {
  if (given !== undefined && given > data.cols / 2)
    throw new OptionError(
      "invalid-option",
      phrase`bootstrap: ${theOption("blockLength")} can be at most half of the ${data.cols} rows.`,
    );
  const suggested = (): number => engine.run((kernels) => kernels.suggestBlockLength(data, scheme));
  const length = given ?? Math.max(Math.min(suggested(), data.cols / FEWEST_BLOCKS), 1);
  if (scheme === Scheme.DependentWild) checkCells(data.cols * length, "The multipliers' correlations");
  // A mean length or a bandwidth need not be a whole number.
  return scheme === Scheme.Block || scheme === Scheme.BlockWild ? Math.round(length) : length;
}

/**
 * The most lags that AIC may choose: 2 n^(1/3) for n periods, but few enough that an equation's coefficients are at most a
 * quarter of the periods. Whole numbers are compared, so that no rounding of a cube root decides it.
 */
function maxSieveLags(series: number, periods: number): number {
  const allows = (lags: number): boolean => lags ** 3 <= 8 * periods && 4 * lags * series <= periods;
  let most = 1;
  while (most < MOST_SIEVE_LAGS && allows(most + 1)) most++;
  return most;
}

export function chooseSieveLags(data: Dense, given: number | undefined): number {
  checkEnoughRows("The sieve", data.cols, ((given ?? 1) + 1) * (data.rows + 1));
  return given ?? engine.run((kernels) => kernels.suggestSieveOrder(data, maxSieveLags(data.rows, data.cols)));
}
