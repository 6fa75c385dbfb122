import { NumericalError } from "../../core/errors.ts";
import { refuseUnused } from "../../core/options.ts";
import type { Block, Job, Span } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { drawAll } from "../../resampling/draws.ts";
import { kernelSystem } from "../dynamics.ts";
import type { ImpulseResponse, ImpulseResponseOptions } from "../responses.ts";
import { systemResponseDefaults, systemResponses } from "../system-responses.ts";
import type { VectorAutoregression } from "./vector-autoregression.ts";

type VarDrawProblem = Parameters<Kernels["varResponseDraws"]>[0];

/** Kilian's (1998) two bootstraps. The first estimates the bias, on the streams after those of the second, so that the two are independent. */
function* biasCorrectedDraws(problem: VarDrawProblem, span: Span): Job<Block> {
  const slopes = yield* drawAll("varSlopeDraws", problem, { ...span, first: span.count }, { more: true });
  const meanSlopes = engine.run((kernels) => kernels.columnMeans(slopes.values));
  const responses = yield* drawAll("varResponseDraws", { ...problem, meanSlopes }, span);
  return { ...responses, failed: slopes.failed + responses.failed };
}

/** The responses of a VAR, with bands by the bootstrap or, if there are no draws, by the delta method. */
export function varResponses(fit: VectorAutoregression, options: ImpulseResponseOptions): Job<ImpulseResponse> {
  // The options are checked later, by systemResponses, so they may not even be an object here.
  const { identification, biasCorrection = systemResponseDefaults.biasCorrection, draws } = options ?? {};
  if (identification === "long-run" && !fit.stable)
    throw new NumericalError(
      "not-stationary",
      `Long-run effects need a stable VAR, but its largest root is ${fit.roots[0].toFixed(3)}. Fit it to differences.`,
    );
  if (draws === 0 && biasCorrection) refuseUnused("impulseResponse", options, ["biasCorrection"], "a bootstrap");
  const data = kernelSystem(fit);
  // With no lags there are no slopes, and so no bias to correct.
  const corrects = biasCorrection && fit.stable && fit.lags > 0;
  return systemResponses(fit, options, {
    draw: (settings, span) => {
      const problem = { ...settings, data, meanSlopes: new Float64Array(0) };
      return corrects ? biasCorrectedDraws(problem, span) : drawAll("varResponseDraws", problem, span);
    },
    standardErrors: (choice) => engine.run((kernels) => kernels.responseErrors(data, choice)),
    warnings: [
      ...fit.warnings,
      ...(biasCorrection && !fit.stable ? ["The VAR is not stable, so its bias is not corrected."] : []),
    ],
  });
}
