// The responses of an echelon or a static factor model, with bands from refits on bootstrap samples.

import { StructuralScheme } from "../../../assembly/factor/echelon/kinds.ts";
import { NumericalError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  integer,
  keyOf,
  oneOf,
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
import { checkChosen, cumulationsOf, shockPosition, sizeRule, UNSCALED } from "../../timeseries/response-choice.ts";
import { type ImpulseResponse, toPaths } from "../../timeseries/responses.ts";
import { usualBlockLength } from "../../timeseries/system-responses.ts";
import { type PanelResponseOptions, panelResponseDefaults, panelResponseRules } from "../series-responses.ts";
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
  /**
   * `"residuals"` draws blocks of the model's errors, and builds the series from them. `"separate-blocks"`, the paper's,
   * draws blocks of the series, whose joins bias persistent responses. Default: `"residuals"`, unless `blockLength` is
   * given.
   */
  readonly scheme?: "residuals" | "separate-blocks";
  /**
   * The number of periods in each block. Default: 5.03 times the fourth root of the periods for residuals, and an eighth
   * of the periods for separate blocks.
   */
  readonly blockLength?: number;
  /**
   * How the draws become bands. The paper's `"percentile"` bands carry the estimates' bias twice, and so may lie beside
   * them. Default: `"symmetric-basic"`.
   */
  readonly interval?: "percentile" | "basic" | "symmetric-basic" | "normal";
  /** The coverage of the bands. Default: 0.95. */
  readonly level?: number;
  /** The number of bootstrap draws, each of which fits the model again. Zero skips the bands. Default: 199. */
  readonly draws?: number;
}

const SCHEMES = { residuals: StructuralScheme.Residuals, "separate-blocks": StructuralScheme.SeparateBlocks };

export const structuralResponseRules: Rules<StructuralResponseOptions> = {
  ...panelResponseRules,
  ...drawRules,
  size: sizeRule,
  percent: flag,
  scheme: keyOf(SCHEMES),
  interval: oneOf("percentile", "basic", "symmetric-basic", "normal"),
  blockLength: integer(1, 1_000_000),
  level: probability,
};

export const structuralResponseDefaults = {
  ...panelResponseDefaults,
  draws: 199,
  percent: false,
  interval: "symmetric-basic",
  level: DEFAULT_LEVEL,
} as const satisfies Defaults<StructuralResponseOptions>;

/**
 * The EM of a draw need not be more exact than this, since the error that remains is far below the width of the bands.
 */
const DRAW_TOLERANCE = 1e-6;
/**
 * By default there are as many separate blocks as in Koistinen and Funovits (2022), whose 416 months make eight of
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
    start: fit.start,
    tolerance: Math.max(fit.settings.tolerance, DRAW_TOLERANCE),
  });
  return { echelon: { settings, estimates }, staticShape: null };
}

function blocksOf(options: StructuralResponseOptions, periods: number): Pick<Problem, "scheme" | "blockLength"> {
  const {
    scheme = options.blockLength === undefined ? "residuals" : "separate-blocks",
    blockLength = scheme === "residuals" ? usualBlockLength(periods) : Math.ceil(periods / USUAL_BLOCKS),
  } = options;
  if (2 * blockLength > periods)
    throw new OptionError(
      "invalid-option",
      phrase`impulseResponse: ${theOption("blockLength")} can be at most half the periods, ${periods >> 1}.`,
    );
  return { scheme: SCHEMES[scheme], blockLength };
}

export function* structuralResponses(fit: Fit, options: StructuralResponseOptions): Job<ImpulseResponse> {
  checkOptions("impulseResponse", options, structuralResponseRules);
  const x = seriesInRows(fit.data);
  const settings = withDefaults(options, structuralResponseDefaults);
  const { horizon, percent, level, interval } = settings;
  const blocks = blocksOf(options, x.cols);
  const span = spanOf(settings);
  checkEnoughDraws("impulseResponse", span.count, level, tailsOf(interval));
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
  const problem = { x, ...kernelModel(fit), series, choice, size: options.size ?? UNSCALED, ...blocks };
  const estimates = engine.run((kernels) => kernels.structuralResponses(problem));
  if (!estimates)
    throw new NumericalError(
      "overflow",
      "The responses are not finite. The model is explosive: use a shorter horizon.",
    );
  const { values: draws, failed } = yield* drawAll("structuralDraws", problem, span);
  const bounds = span.count > 0 ? bootstrapBounds(estimates, draws, { interval, level }) : undefined;
  return {
    kind: "impulse-response",
    responses: toPaths(shocks, names, { estimates, lower: bounds?.lower, upper: bounds?.upper }),
    identification: "cholesky",
    cumulative: choice.cumulations.some(Boolean),
    horizon,
    interval,
    level,
    ...recordOf(span, failed),
    warnings: [...fit.warnings, ...failureWarnings(failed, "constant or collinear series")],
  };
}
