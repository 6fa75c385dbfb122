// The responses of an echelon or a static factor model, with bands from refits on blocks that do not overlap.

import { NumericalError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { checkOptions, finite, flag, integer, probability, type Rules } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { seriesInRows } from "../../data/complete.ts";
import { indexOfSeries } from "../../data/panel.ts";
import { toNames } from "../../data/sample.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import type { Job } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { type DrawOptions, drawAll, drawRules, failureWarnings, recordOf, spanOf } from "../../resampling/draws.ts";
import { bootstrapBounds, checkEnoughDraws, tailsOf } from "../../resampling/intervals.ts";
import { DEFAULT_HORIZON, type ImpulseResponse, toPaths } from "../../timeseries/responses.ts";
import { shockPosition } from "../favar/favar.ts";
import { checkChosen, cumulationsOf, type PanelResponseOptions, panelResponseRules } from "../series-responses.ts";
import { type EchelonFactorModel, echelonProblem } from "./echelon-factor-model.ts";
import type { StaticFactorModel } from "./static-factor-model.ts";

/** Options of {@link impulseResponse} for an echelon or a static factor model. `series` is the anchors by default, and `draws` 199. */
export interface StructuralResponseOptions extends PanelResponseOptions, DrawOptions {
  /** Scales each shock to this impact on its own anchor, in that series' units. Default: one standard deviation. */
  readonly size?: number;
  /** Multiplies by 100 the responses of series that were logged. Default: false. */
  readonly percent?: boolean;
  /** Default: an eighth of the periods. */
  readonly blockLength?: number;
  /** Default: 0.95. */
  readonly level?: number;
}

const rules: Rules<StructuralResponseOptions> = {
  ...panelResponseRules,
  ...drawRules,
  size: { expected: "a number other than zero", accepts: (value) => finite.accepts(value) && value !== 0 },
  percent: flag,
  blockLength: integer(1, 1_000_000),
  level: probability,
};

/** Draws start at the estimates, and their error is far below the bands' width. */
const DRAW_TOLERANCE = 1e-6;

function parametersOf(fit: EchelonFactorModel): Float64Array {
  const loadings = fit.loadingMatrices.flatMap((matrix) => fit.anchors.flatMap((_, l) => matrix.map((row) => row[l])));
  const slopes = fit.anchors.flatMap((_, k) => fit.lagMatrices.flatMap((matrix) => matrix[k]));
  return Float64Array.from([...loadings, ...slopes, ...fit.shockCovariance.flat(), ...fit.noiseVariances]);
}

export function* structuralResponses(
  fit: EchelonFactorModel | StaticFactorModel,
  options: StructuralResponseOptions,
): Job<ImpulseResponse> {
  checkOptions("impulseResponse", options, rules);
  const x = seriesInRows(fit.data);
  const {
    horizon = DEFAULT_HORIZON,
    size = 0,
    percent = false,
    blockLength = Math.ceil(x.cols / 8),
    level = DEFAULT_LEVEL,
  } = options;
  if (2 * blockLength > x.cols)
    throw new OptionError(
      "invalid-option",
      phrase`impulseResponse: ${theOption("blockLength")} can be at most half the periods, ${x.cols >> 1}.`,
    );
  const span = spanOf({ ...options, draws: options.draws ?? 199 });
  checkEnoughDraws("impulseResponse", span.count, level, tailsOf("percentile"));
  const [names, shocks] = [toNames(options.series ?? fit.anchors), toNames(options.shocks ?? fit.anchors)];
  checkChosen(names, shocks);
  checkCells(
    names.length * shocks.length * (horizon + 1) * Math.max(span.count, 1),
    "With so many series and shocks, the responses of all draws",
  );
  const series = Int32Array.from(names, (name) => indexOfSeries(fit.data, name));
  const choice = {
    horizon,
    shocks: Int32Array.from(shocks, (name) => shockPosition(fit.anchors, name)),
    units: Float64Array.from(series, (i) => (percent && fit.data.series[i].transformation?.includes("log") ? 100 : 1)),
    cumulations: series.map((i) => cumulationsOf(fit.data.series[i], options)),
  };
  const lags = fit.lagMatrices.length;
  const model =
    fit.kind === "echelon-factor-model"
      ? {
          echelon: echelonProblem(x, fit, {
            ...fit.settings,
            tolerance: Math.max(fit.settings.tolerance, DRAW_TOLERANCE),
          }),
          parameters: parametersOf(fit),
          staticFactors: 0,
        }
      : {
          echelon: echelonProblem(
            x,
            { kroneckerIndices: fit.anchors.map(() => lags), lags, loadingLags: 0 },
            { noise: "common", tolerance: 0, maxIterations: 0, accelerate: false },
          ),
          parameters: new Float64Array(0),
          staticFactors: fit.factors.series.length,
        };
  const problem = { ...model, series, choice, size, blockLength };
  const estimates = engine.run((kernels) => kernels.structuralResponses(problem));
  if (!estimates)
    throw new NumericalError(
      "overflow",
      "The responses are not finite. The model is explosive: use a shorter horizon.",
    );
  const { values: draws, failed } = yield* drawAll("structuralDraws", problem, span);
  const bounds = span.count > 0 ? bootstrapBounds(estimates, draws, { interval: "percentile", level }) : undefined;
  return {
    kind: "impulse-response",
    responses: toPaths(shocks, names, { estimates, lower: bounds?.lower, upper: bounds?.upper }),
    identification: "cholesky",
    cumulative: choice.cumulations.some(Boolean),
    horizon,
    interval: "percentile",
    level,
    ...recordOf(span, failed),
    warnings: failureWarnings(failed, "constant or collinear series"),
  };
}
