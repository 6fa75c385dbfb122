import { DataError } from "../../core/errors.ts";
import { type Data, makePanel, toSeries } from "../../data/panel.ts";
import { toTable } from "../../data/table.ts";
import { columnRange } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";

/** The result of {@link scoreEstimates}. An error is the estimate less the actual value. */
export interface EstimateScores {
  readonly count: number;
  readonly meanError: number;
  readonly meanAbsoluteError: number;
  readonly rootMeanSquaredError: number;
  /** The scores of the errors in percent of each actual value. They are absent if an actual value is zero. */
  readonly percent?: {
    readonly meanError: number;
    readonly meanAbsoluteError: number;
    readonly rootMeanSquaredError: number;
  };
}

type ErrorScores = NonNullable<EstimateScores["percent"]>;

/** Keeps those of a kernel's scores that results show. */
function reported({ meanError, meanAbsoluteError, rootMeanSquaredError }: ErrorScores): ErrorScores {
  return { meanError, meanAbsoluteError, rootMeanSquaredError };
}

export function errorScores(errors: ArrayLike<number>): ErrorScores {
  return reported(engine.run((kernels) => kernels.scoreErrors(Float64Array.from(errors))));
}

export function meanSquaredError(errors: ArrayLike<number>): number {
  return engine.run((kernels) => kernels.scoreErrors(Float64Array.from(errors))).meanSquaredError;
}

/**
 * How far estimates are from actual values, over the periods that have both. Slice either to score a part of the
 * sample.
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
  const [estimated, observed] = [0, 1].map((j) => columnRange(y, j, 1).values);
  const { count, inUnits, inPercent } = engine.run((kernels) => kernels.scoreAgainstActual(estimated, observed));
  if (count === 0) throw new DataError("too-few-rows", "The estimates and the actual values have no period in common.");
  return { count, ...reported(inUnits), ...(inPercent && { percent: reported(inPercent) }) };
}
