// The regression whose residuals `engleGranger` and `shinTest` test, and the choice of its terms.
import { DataError } from "../../core/errors.ts";
import type { Data } from "../../data/panel.ts";
import { denseOfVariables } from "../../data/sample.ts";
import type { Dense } from "../../engine/dense.ts";
import { ols } from "../../regression/linear/ols.ts";
import { seemsToDrift } from "../../timeseries/unit-root/drift.ts";
import { type IntegratedOptions, type LongRunModel, type RelationOptions, toLongRunModel } from "./long-run-model.ts";

/** The outcome and then the regressors, as rows. */
export function seriesOf({ outcome, regressors }: LongRunModel): Dense {
  return denseOfVariables([outcome, ...regressors], outcome.values.length);
}

/** Adds a trend if no terms are given and the series drift, since the test then does not depend on the drift. */
export function toTestedModel(method: string, data: Data, options: RelationOptions & IntegratedOptions): LongRunModel {
  const model = toLongRunModel(method, data, options);
  if (options.deterministic || !seemsToDrift(seriesOf(model))) return model;
  try {
    return toLongRunModel(method, data, { ...options, deterministic: "trend" });
  } catch (error) {
    // The sample has no room for a trend, or a regressor is one.
    if (error instanceof DataError) return model;
    throw error;
  }
}

export function leastSquaresOf({ outcome, regressors, terms }: LongRunModel): ReturnType<typeof ols> {
  const columns = Object.fromEntries([outcome, ...terms, ...regressors].map(({ name, values }) => [name, values]));
  return ols(columns, {
    outcome: outcome.name,
    regressors: [...terms, ...regressors].map(({ name }) => name),
    constant: false,
  });
}
