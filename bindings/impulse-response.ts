import type { Vecm } from "./cointegration/vecm.ts";
import { vecmResponses } from "./cointegration/vecm-responses.ts";
import { DataError } from "./core/errors.ts";
import { describe } from "./core/wording.ts";
import { type Job, runJob } from "./engine/job.ts";
import type { Autoregression } from "./timeseries/autoregression.ts";
import { autoregressionResponses } from "./timeseries/autoregression-responses.ts";
import type { ImpulseResponse, ImpulseResponseOptions } from "./timeseries/responses.ts";
import { varResponses } from "./timeseries/var-responses.ts";
import type { VectorAutoregression } from "./timeseries/vector-autoregression.ts";

/** The results that {@link impulseResponse} takes. */
export type Shockable = Autoregression | VectorAutoregression | Vecm;

export function impulseResponseJob(fit: Shockable, options: ImpulseResponseOptions = {}): Job<ImpulseResponse> {
  switch (fit?.kind) {
    case "autoregression":
      return autoregressionResponses(fit, options);
    case "vector-autoregression":
      return varResponses(fit, options);
    case "vecm":
      return vecmResponses(fit, options);
    default:
      throw new DataError(
        "invalid-data",
        `impulseResponse takes a fitted model that has shocks, not ${describe(fit)}.`,
      );
  }
}

/**
 * How each series of a model moves after each shock, and each shock's share of its variance, with bootstrap bands.
 * @example impulseResponse(autoregression(inflation, { seed: 1 }), { horizon: 12 }).responses[0].upper;
 */
export function impulseResponse(fit: Shockable, options: ImpulseResponseOptions = {}): ImpulseResponse {
  return runJob(impulseResponseJob(fit, options), options);
}
