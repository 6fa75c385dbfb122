import { OptionError } from "../../core/errors.ts";
import { refuseUnused } from "../../core/options.ts";
import { denseOfRows } from "../../engine/dense.ts";
import type { Job } from "../../engine/job.ts";
import { drawAll } from "../../resampling/draws.ts";
import { kernelSystem } from "../../timeseries/dynamics.ts";
import type { ImpulseResponse, ImpulseResponseOptions } from "../../timeseries/responses.ts";
import { systemResponses } from "../../timeseries/system-responses.ts";
import { restrictedCount } from "../../timeseries/terms.ts";
import type { Vecm } from "./vecm.ts";

/** Each draw estimates beta again, at the same rank and under the same restrictions. */
export function vecmResponses(fit: Vecm, options: ImpulseResponseOptions): Job<ImpulseResponse> {
  if (options?.biasCorrection) refuseUnused("impulseResponse", options, ["biasCorrection"], "a VAR");
  if (options?.identification === "long-run")
    throw new OptionError(
      "invalid-option",
      "impulseResponse: the long-run effects of a VECM have a reduced rank, so they cannot be made triangular. Use a VAR of differences.",
    );
  const model = {
    data: { system: kernelSystem(fit), restricted: restrictedCount(fit) },
    rank: fit.rank,
    onVectors: denseOfRows(fit.restrictions.beta, fit.beta.length),
    onLoadings: denseOfRows(fit.restrictions.alpha, fit.alpha.length),
  };
  return systemResponses(fit, options, {
    draw: (settings, span) => drawAll("vecmResponseDraws", { ...settings, model }, span),
    warnings: fit.warnings,
  });
}
