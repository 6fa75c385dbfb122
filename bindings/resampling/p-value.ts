// Bootstrap p-values and critical values, from the counts and quantiles that the kernels take of the draws.
import { Tails, TallyColumn } from "../../assembly/resampling/kinds.ts";
import { NumericalError } from "../core/errors.ts";
import type { CriticalValues, Test } from "../distributions/tails.ts";
import type { Dense } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";

/** The numbers of draws that have a statistic, that are at least the sample's, and that are at most it. */
export type Tally = readonly [valid: number, above: number, below: number];

export interface PValue {
  readonly pValue: number;
  readonly simulationError: number;
}

/** Reads a kernel's tallies, which are rows. */
export function talliesOf({ rows, values }: Dense): Tally[] {
  return Array.from({ length: rows }, (_, i) => {
    const countOf = (column: TallyColumn): number => values[i * TallyColumn.Count + column];
    return [countOf(TallyColumn.Valid), countOf(TallyColumn.Above), countOf(TallyColumn.Below)];
  });
}

export const EMPTY_TALLY: Tally = [0, 0, 0];

/** The tally of two separate sets of draws. */
export function addTallies([valid, above, below]: Tally, [moreValid, moreAbove, moreBelow]: Tally): Tally {
  return [valid + moreValid, above + moreAbove, below + moreBelow];
}

/** Returns a tally for each statistic. The draws of statistic j are column j. */
export function tally(draws: Dense, statistics: ArrayLike<number>, tails: Tails): Tally[] {
  return talliesOf(engine.run((kernels) => kernels.tallyDraws(draws, Float64Array.from(statistics), tails)));
}

/**
 * p = (1 + extreme draws) / (1 + valid draws), which an equal-tailed test takes in the thinner tail and doubles. The sample
 * counts as one more draw, so that rejecting at p <= significance has the right size for any number of draws.
 */
export function toPValue([valid, above, below]: Tally, tails: Tails): PValue {
  if (valid === 0)
    throw new NumericalError("failed-draws", "No bootstrap draw has a statistic. The sample is too small.");
  const sides = tails === Tails.Equal ? 2 : 1;
  const share = (1 + (tails === Tails.Equal ? Math.min(above, below) : above)) / (1 + valid);
  return { pValue: Math.min(sides * share, 1), simulationError: sides * Math.sqrt((share * (1 - share)) / valid) };
}

/** A test whose p-value and critical values are a bootstrap's. */
export interface BootstrapTest extends Test {
  readonly asymptoticPValue?: number;
  /** The standard error of the p-value, from the number of draws. */
  readonly simulationError?: number;
}

const SIGNIFICANCES = [0.1, 0.05, 0.01];
/** B draws are enough for a critical value if significance (B + 1) is at least 1. This much is allowed for rounding. */
const COUNT_TOLERANCE = 1e-9;

/**
 * Adds the bootstrap's p-values and critical values to statistics that reject when they are large. The draws of statistic j
 * are column j. A critical value is infinite if there are too few draws for its significance.
 */
export function bootstrapTests(
  asymptotic: readonly (Test | { readonly statistic: number })[],
  draws: Dense,
): BootstrapTest[] {
  const tallies = tally(
    draws,
    asymptotic.map(({ statistic }) => statistic),
    Tails.Upper,
  );
  const { values } = engine.run((kernels) =>
    kernels.drawQuantiles(
      draws,
      Float64Array.from(SIGNIFICANCES, (share) => 1 - share),
    ),
  );
  return asymptotic.map((test, j) => {
    const [ten, five, one] = SIGNIFICANCES.map((share, i) =>
      share * (draws.rows + 1) < 1 - COUNT_TOLERANCE ? Number.POSITIVE_INFINITY : values[j * SIGNIFICANCES.length + i],
    );
    const criticalValues: CriticalValues = { "10%": ten, "5%": five, "1%": one };
    return {
      ...test,
      ...toPValue(tallies[j], Tails.Upper),
      criticalValues,
      ...("pValue" in test && { asymptoticPValue: test.pValue }),
    };
  });
}
