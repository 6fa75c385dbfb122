import { Tails } from "../../assembly/resampling/kinds.ts";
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

/** A test whose p-value and critical values are a bootstrap's. */
export interface BootstrapTest extends Test {
  readonly asymptoticPValue?: number;
  /** The standard error of the p-value, from the number of draws. */
  readonly simulationError?: number;
}

const SIGNIFICANCES = [0.1, 0.05, 0.01];

/** For statistics that reject when large, each with a column of draws. Too few draws for a level make its critical value infinite. */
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
      share * (draws.rows + 1) < 1 - 1e-9 ? Number.POSITIVE_INFINITY : values[3 * j + i],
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
