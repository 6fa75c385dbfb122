// The responses of an echelon or a static factor model, with bands from refits on blocks that do not overlap.

import { NumericalError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  integer,
  numberThat,
  probability,
  type Rules,
  withDefaults,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { seriesInRows } from "../../data/complete.ts";
import { indexOfSeries } from "../../data/panel.ts";
import { toNames } from "../../data/sample.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { denseOfRows } from "../../engine/dense.ts";
import type { Job } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { type DrawOptions, drawAll, drawRules, failureWarnings, recordOf, spanOf } from "../../resampling/draws.ts";
import { bootstrapBounds, checkEnoughDraws, tailsOf } from "../../resampling/intervals.ts";
import { type ImpulseResponse, toPaths } from "../../timeseries/responses.ts";
import {
  checkChosen,
  cumulationsOf,
  type PanelResponseOptions,
  panelResponseDefaults,
  panelResponseRules,
  shockPosition,
} from "../series-responses.ts";
import { type EchelonFactorModel, kernelSettings } from "./echelon-factor-model.ts";
import { stackTransposed } from "./echelon-form.ts";
import type { StaticFactorModel } from "./static-factor-model.ts";

/**
 * Options of {@link impulseResponse} for an echelon or a static factor model. By default, `series` names the anchors.
 */
export interface StructuralResponseOptions extends PanelResponseOptions, DrawOptions {
  /**
   * Scales each shock to this impact on its own anchor, in that series' units. Default: shocks of one standard
   * deviation.
   */
  readonly size?: number;
  /** Multiplies by 100 the responses of series that were logged. Default: false. */
  readonly percent?: boolean;
  /** The number of periods in each block of the bootstrap. Default: an eighth of all periods. */
  readonly blockLength?: number;
  /** The coverage of the bands. Default: 0.95. */
  readonly level?: number;
  /** The number of bootstrap draws, each of which fits the model again. Zero skips the bands. Default: 199. */
  readonly draws?: number;
}

export const structuralResponseRules: Rules<StructuralResponseOptions> = {
  ...panelResponseRules,
  ...drawRules,
  size: numberThat("a number other than zero", (value) => value !== 0),
  percent: flag,
  blockLength: integer(1, 1_000_000),
  level: probability,
};

export const structuralResponseDefaults = {
  ...panelResponseDefaults,
  draws: 199,
  percent: false,
  level: DEFAULT_LEVEL,
} as const satisfies Defaults<StructuralResponseOptions>;

/**
 * The EM of a draw need not be more exact than this, since the error that remains is far below the width of the bands.
 */
const DRAW_TOLERANCE = 1e-6;
/**
 * By default the sample is cut into as many blocks as in Koistinen and Funovits (2022), whose 416 months make eight of
 * 52.
 */
const USUAL_BLOCKS = 8;

type Fit = EchelonFactorModel | StaticFactorModel;
type Problem = Parameters<Kernels["structuralResponses"]>[0];

function kernelModel(fit: Fit): Pick<Problem, "echelon" | "staticShape"> {
  const shocks = fit.anchors.length;
  const lags = fit.lagMatrices.length;
  if (fit.kind === "static-factor-model")
    return { echelon: null, staticShape: { factors: fit.factors.series.length, shocks, lags } };
  const slopes = fit.anchors.map((_, k) => fit.lagMatrices.flatMap((matrix) => matrix[k]));
  const estimates = {
    loadings: stackTransposed(fit.loadingMatrices),
    slopes: denseOfRows(slopes, shocks * lags),
    shocks: denseOfRows(fit.shockCovariance, shocks),
    variances: Float64Array.from(fit.noiseVariances),
  };
  const settings = kernelSettings(fit, {
    ...fit.settings,
    tolerance: Math.max(fit.settings.tolerance, DRAW_TOLERANCE),
  });
  return { echelon: { settings, estimates }, staticShape: null };
}

export function* structuralResponses(fit: Fit, options: StructuralResponseOptions): Job<ImpulseResponse> {
  checkOptions("impulseResponse", options, structuralResponseRules);
  const x = seriesInRows(fit.data);
  const settings = withDefaults(options, structuralResponseDefaults);
  const { horizon, percent, level, blockLength = Math.ceil(x.cols / USUAL_BLOCKS) } = settings;
  if (2 * blockLength > x.cols)
    throw new OptionError(
      "invalid-option",
      phrase`impulseResponse: ${theOption("blockLength")} can be at most half the periods, ${x.cols >> 1}.`,
    );
  const span = spanOf(settings);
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
  // The kernels read a size of zero as one standard deviation.
  const problem = { x, ...kernelModel(fit), series, choice, size: options.size ?? 0, blockLength };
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
