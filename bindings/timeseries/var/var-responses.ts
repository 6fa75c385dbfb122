import { NumericalError } from "../../core/errors.ts";
import { refuseUnused } from "../../core/options.ts";
import type { Job } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { drawAll } from "../../resampling/draws.ts";
import { kernelSystem } from "../dynamics.ts";
import type { ImpulseResponse, ImpulseResponseOptions } from "../responses.ts";
import { systemResponses } from "../system-responses.ts";
import type { VectorAutoregression } from "./vector-autoregression.ts";

export function varResponses(fit: VectorAutoregression, options: ImpulseResponseOptions): Job<ImpulseResponse> {
  const { identification, biasCorrection, draws } = options ?? {};
  if (identification === "long-run" && !fit.stable)
    throw new NumericalError(
      "not-stationary",
      `Long-run effects need a stable VAR, but its largest root is ${fit.roots[0].toFixed(3)}. Fit it to differences.`,
    );
  if (draws === 0 && biasCorrection) refuseUnused("impulseResponse", options, ["biasCorrection"], "a bootstrap");
  const data = kernelSystem(fit);
  const corrects = biasCorrection && fit.stable;
  return systemResponses(fit, options, {
    *draw(settings, span) {
      const problem = { ...settings, data, meanSlopes: new Float64Array(0) };
      if (!corrects) return yield* drawAll("varResponseDraws", problem, span);
      const first = yield* drawAll("varSlopeDraws", problem, { ...span, first: span.count }, { more: true });
      const second = yield* drawAll(
        "varResponseDraws",
        { ...problem, meanSlopes: engine.run((kernels) => kernels.columnMeans(first.values)) },
        span,
      );
      return { ...second, failed: first.failed + second.failed };
    },
    standardErrors: (choice) => engine.run((kernels) => kernels.responseErrors(data, choice)),
    warnings: biasCorrection && !corrects ? ["The VAR is not stable, so its bias is not corrected."] : [],
  });
}
