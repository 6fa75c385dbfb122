import { DataError } from "./core/errors.ts";
import { describe } from "./core/wording.ts";
import { type Job, runJob } from "./engine/job.ts";
import type { Autoregression } from "./timeseries/autoregression.ts";
import { autoregressionResponses } from "./timeseries/autoregression-responses.ts";
import type { ImpulseResponse, ImpulseResponseOptions } from "./timeseries/responses.ts";

/** The results that {@link impulseResponse} takes. */
export type Shockable = Autoregression;

export function impulseResponseJob(fit: Shockable, options: ImpulseResponseOptions = {}): Job<ImpulseResponse> {
  switch (fit?.kind) {
    case "autoregression":
      return autoregressionResponses(fit, options);
    default:
      throw new DataError(
        "invalid-data",
        `impulseResponse takes a fitted model that has shocks, not ${describe(fit)}.`,
      );
  }
}

/**
 * How each series of a model moves after each shock, with bootstrap bands.
 * @example impulseResponse(autoregression(inflation, { seed: 1 }), { horizon: 12 }).responses[0].upper;
 */
export function impulseResponse(fit: Shockable, options: ImpulseResponseOptions = {}): ImpulseResponse {
  return runJob(impulseResponseJob(fit, options), options);
}
