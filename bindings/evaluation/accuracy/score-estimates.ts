import { DataError } from "../../core/errors.ts";
import { type Data, makePanel, toSeries } from "../../data/panel.ts";
import { toTable } from "../../data/table.ts";

/** The result of {@link scoreEstimates}. An error is the estimate less the actual value. */
export interface EstimateScores {
  readonly count: number;
  readonly meanError: number;
  readonly meanAbsoluteError: number;
  readonly rootMeanSquaredError: number;
  /** The same for errors in percent of each actual value, unless one is zero. */
  readonly percent?: {
    readonly meanError: number;
    readonly meanAbsoluteError: number;
    readonly rootMeanSquaredError: number;
  };
}

export function errorScores(errors: readonly number[]): NonNullable<EstimateScores["percent"]> {
  const mean = (term: (error: number) => number): number =>
    errors.reduce((total, error) => total + term(error), 0) / errors.length;
  return {
    meanError: mean((error) => error),
    meanAbsoluteError: mean(Math.abs),
    rootMeanSquaredError: Math.sqrt(mean((error) => error * error)),
  };
}

/**
 * How far estimates are from actual values, over the periods that have both. Slice either to score a part of the sample.
 * @example scoreEstimates(disaggregate(annual, { frequency: "quarterly" }).series, quarterly).percent?.rootMeanSquaredError;
 */
export function scoreEstimates(estimates: Data, actual: Data): EstimateScores {
  const { y } = toTable(
    makePanel(
      [estimates, actual].map((data, j) => ({
        ...toSeries(data, "scoreEstimates"),
        name: j === 0 ? "estimates" : "actual",
      })),
    ),
  );
  const pairs = Array.from({ length: y.rows }, (_, t) => [
    y.values[2 * t] - y.values[2 * t + 1],
    y.values[2 * t + 1],
  ]).filter(([error]) => !Number.isNaN(error));
  if (pairs.length === 0)
    throw new DataError("too-few-rows", "The estimates and the actual values have no period in common.");
  return {
    count: pairs.length,
    ...errorScores(pairs.map(([error]) => error)),
    ...(pairs.every(([, value]) => value !== 0) && {
      percent: errorScores(pairs.map(([error, value]) => (100 * error) / value)),
    }),
  };
}
