import { NumericalError } from "../../core/errors.ts";
import { checkOptions } from "../../core/options.ts";
import { testCoefficients } from "../../distributions/coefficient.ts";
import type { Job } from "../../engine/job.ts";
import { drawAll, failureWarnings, recordOf, spanOf } from "../../resampling/draws.ts";
import { bootstrapCoefficients, checkEnoughDraws, tailsOf } from "../../resampling/intervals.ts";
import { DEFAULT_HORIZON, type ImpulseResponse, type ImpulseResponseOptions, responseRules } from "../responses.ts";
import { type Autoregression, problemOf } from "./autoregression.ts";
import { fitOrThrow } from "./autoregression-model.ts";

/** Responses to a unit error, studentized by the delta method, on the same draws as the fit's own intervals. */
export function* autoregressionResponses(fit: Autoregression, options: ImpulseResponseOptions): Job<ImpulseResponse> {
  checkOptions<object>("impulseResponse", options, responseRules);
  const {
    horizon = DEFAULT_HORIZON,
    interval = fit.interval,
    level = fit.level,
    draws: count = fit.draws,
    seed = fit.seed,
  } = options;
  const span = spanOf({ draws: count, seed });
  checkEnoughDraws("impulseResponse", count, level, tailsOf(interval));
  const problem = { ...problemOf(fit), horizon };
  const { statistics } = fitOrThrow(fit.data, problem);
  if (!statistics.every(Number.isFinite))
    throw new NumericalError("overflow", "The responses of this explosive process overflow. Use a shorter horizon.");
  const { values: draws, failed } = yield* drawAll("autoregressionDraws", problem, span);
  const names = new Array<string>(horizon).fill("");
  const path = bootstrapCoefficients(testCoefficients(names, statistics, statistics.subarray(horizon), level), draws, {
    interval,
    level,
  });
  const [lower, upper] = [0, 1].map((end) => [1, ...path.map((response) => response.interval[end])]);
  const { name } = fit.data;
  return {
    kind: "impulse-response",
    responses: [{ shock: name, series: name, estimates: [1, ...path.map(({ estimate }) => estimate)], lower, upper }],
    identification: "unit",
    cumulative: false,
    horizon,
    interval,
    level,
    ...recordOf(span, failed),
    warnings: failureWarnings(failed, "collinear lags or overflow"),
  };
}
