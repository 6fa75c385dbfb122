import { DynamicPanelColumn } from "../../../assembly/regression/panel/kinds.ts";
import { checkOptions, type Defaults, oneOf, type Rules, withDefaults } from "../../core/options.ts";
import type { TableData } from "../../data/columns.ts";
import { testCoefficients } from "../../distributions/coefficient.ts";
import { columnRange } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
  drawDefaults,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
  WEIGHTS,
  type Weights,
  weightsRule,
} from "../../resampling/draws.ts";
import {
  type BootstrappedCoefficient,
  bootstrapCoefficients,
  checkEnoughDraws,
  type IntervalMethod,
  type IntervalOptions,
  intervalDefaults,
  intervalRules,
  tailsOf,
} from "../../resampling/intervals.ts";
import { LAG_SCHEMES } from "../../resampling/lag-schemes.ts";
import { unusedWeightsWarnings } from "../../resampling/unused-weights.ts";
import { readAutoregression } from "./autoregression-rows.ts";
import { type FixedEffect, type LongFormOptions, longFormRules } from "./long-panel.ts";
import type { PanelSample } from "./usable-rows.ts";

/** Options of {@link dynamicPanel}. */
export interface DynamicPanelOptions extends LongFormOptions, IntervalOptions, DrawOptions {
  /** The within estimator, or that with the correction of Hahn and Kuersteiner (2002), taken over each unit's own periods. Default: `"corrected"`. */
  readonly estimator?: "corrected" | "within";
  /** The wild schemes rebuild the outcome from its own bootstrap lags or from the observed ones, and `"pairs"` draws whole units. Default: `"recursive-wild"`. */
  readonly scheme?: "recursive-wild" | "fixed-wild" | "pairs";
  /** The multipliers of the wild schemes. Default: `"rademacher"`. */
  readonly weights?: Weights;
}

/** The result of {@link dynamicPanel}. */
export interface DynamicPanel extends DrawRecord {
  readonly kind: "dynamic-panel";
  readonly outcome: string;
  /** The one coefficient, named `lag1`, by the chosen estimator. Its standard error is robust to unequal variances. */
  readonly coefficients: readonly BootstrappedCoefficient[];
  /** `bootstrapCorrected` is the within estimate less its bias in the recursive scheme, and is absent for the others. */
  readonly estimates: { readonly within: number; readonly corrected: number; readonly bootstrapCorrected?: number };
  /** The mean of the draws' within estimates less the sample's. Only the recursive scheme reproduces the bias; with the others this is near zero. */
  readonly withinBias?: number;
  /** Whether theory supports this estimator with this scheme and interval. */
  readonly valid: boolean;
  readonly fixedEffects: readonly FixedEffect[];
  /** The number of units in use. One with fewer than two usable periods says nothing about the coefficient. */
  readonly units: number;
  /** The number of periods in which some unit has both its outcome and its lag. */
  readonly periods: number;
  /** The rows in use and those left out. A result that an earlier release saved lacks it. */
  readonly sample?: PanelSample;
  readonly estimator: "corrected" | "within";
  readonly scheme: "recursive-wild" | "fixed-wild" | "pairs";
  readonly weights?: Weights;
  readonly interval: IntervalMethod;
  readonly level: number;
  /** The estimate in each draw. */
  readonly replicates: Float64Array;
  readonly warnings: readonly string[];
}

export const dynamicPanelRules: Rules<DynamicPanelOptions> = {
  ...longFormRules,
  ...intervalRules,
  ...drawRules,
  estimator: oneOf("corrected", "within"),
  scheme: oneOf("recursive-wild", "fixed-wild", "pairs"),
  weights: weightsRule,
};

export const dynamicPanelDefaults = {
  ...intervalDefaults,
  ...drawDefaults,
  interval: "symmetric-t",
  estimator: "corrected",
  scheme: "recursive-wild",
  weights: "rademacher",
} as const satisfies Defaults<DynamicPanelOptions>;

/** Only the kernel for unbalanced panels gives `remainingBias`. */
type KernelFit = ReturnType<Kernels["fitDynamicPanel"]> & { readonly remainingBias?: number };
type Inference = Pick<DynamicPanel, "estimator" | "scheme" | "interval" | "draws">;

/** Only recursive draws have the estimator's bias, and two kinds of interval make no use of it. */
function allowsForBias({ scheme, interval, draws }: Inference): boolean {
  return draws > 0 && scheme === "recursive-wild" && interval !== "percentile" && interval !== "normal";
}

/** Gonçalves and Kaffo (2015) justify the recursive scheme with either estimator, and the pairs scheme with the corrected one. */
function whyInvalid(inference: Inference): string | undefined {
  if (inference.draws > 0 && inference.scheme === "fixed-wild")
    return 'The fixed-design bootstrap misses the bias, so its intervals are not valid. Use "recursive-wild".';
  if (inference.estimator === "corrected" || allowsForBias(inference)) return undefined;
  return 'This interval does not allow for the bias of the within estimator, so it is not valid. Use the "corrected" estimator.';
}

/** From here on, simulated intervals of unbalanced panels cover less than their level. */
const NEAR_UNIT_ROOT = 0.9;

function unbalancedDoubts(fit: KernelFit, inference: Inference): string[] {
  const { corrected, remainingBias, standardError } = fit;
  if (remainingBias === undefined || Math.abs(corrected) >= 1) return [];
  const doubts: string[] = [];
  if (corrected >= NEAR_UNIT_ROOT)
    doubts.push("The root is near one, where the interval may cover less than its level.");
  if (inference.estimator === "corrected" && Math.abs(remainingBias) > standardError) {
    const bias = `too ${remainingBias < 0 ? "low" : "high"} by about ${Math.abs(remainingBias).toPrecision(1)}`;
    const interval = allowsForBias(inference)
      ? "The interval allows for that"
      : "Only the default interval allows for that";
    doubts.push(
      `The units are so short that the corrected estimate is still ${bias}, which is more than its standard error. ${interval}.`,
    );
  }
  return doubts;
}

export function* dynamicPanelJob(data: TableData, options: DynamicPanelOptions): Job<DynamicPanel> {
  checkOptions("dynamicPanel", options, dynamicPanelRules);
  const settings = withDefaults(options, dynamicPanelDefaults);
  const { outcome, estimator, scheme, weights, interval, level } = settings;
  const span = spanOf(settings);
  checkEnoughDraws("dynamicPanel", span.count, level, tailsOf(interval));
  const { used, layout } = readAutoregression("dynamicPanel", data, settings);

  const choices = { corrected: estimator === "corrected", scheme: LAG_SCHEMES[scheme], weights: WEIGHTS[weights] };
  const problem = { ...layout, ...choices };
  const fit = engine.run(
    (kernels): KernelFit =>
      "y" in problem ? kernels.fitDynamicPanel(problem) : kernels.fitUnbalancedAutoregression(problem),
  );
  const { within, corrected, standardError, fixedEffects } = fit;
  const estimate = problem.corrected ? corrected : within;
  const { values: draws, failed } = yield* "y" in problem
    ? drawAll("dynamicPanelDraws", problem, span)
    : drawAll("unbalancedAutoregressionDraws", problem, span);
  const withinDraws = columnRange(draws, DynamicPanelColumn.WithinEstimate, 1).values;
  const withinBias =
    span.count > 0 ? engine.run((kernels) => kernels.withinEstimatorBias(withinDraws, within)) : undefined;

  const inference = { estimator, scheme, interval, draws: span.count };
  const invalidity = whyInvalid(inference);
  return {
    kind: "dynamic-panel",
    outcome,
    coefficients: bootstrapCoefficients(testCoefficients(["lag1"], [estimate], [standardError], level), draws, {
      interval,
      level,
    }),
    estimates: {
      within,
      corrected,
      ...(withinBias !== undefined && scheme === "recursive-wild" && { bootstrapCorrected: within - withinBias }),
    },
    ...(withinBias !== undefined && { withinBias }),
    valid: invalidity === undefined,
    fixedEffects: used.units.map((unit, i) => ({ unit, estimate: fixedEffects[i] })),
    units: used.units.length,
    periods: used.periods.length,
    sample: used.sample,
    estimator,
    scheme,
    ...(scheme !== "pairs" && { weights }),
    interval,
    level,
    ...recordOf(span, failed),
    replicates: columnRange(draws, DynamicPanelColumn.Estimate, 1).values,
    warnings: [
      ...(invalidity ? [invalidity] : []),
      ...(Math.abs(estimate) >= 1
        ? ["The estimate is not inside the unit circle, but the theory needs a stationary process."]
        : []),
      ...unbalancedDoubts(fit, inference),
      ...used.warnings,
      ...failureWarnings(failed, "lags that do not vary"),
      ...unusedWeightsWarnings(options.weights, scheme, scheme !== "pairs"),
    ],
  };
}

/**
 * The panel AR(1) with fixed effects, corrected for its bias, with bootstrap intervals that allow for
 * heteroskedasticity of any form (Gonçalves and Kaffo 2015). Units may differ in length, and have gaps.
 * @example dynamicPanel(rows, { outcome: "growth", unit: "country", period: "year" }).coefficients[0].interval;
 */
export function dynamicPanel(data: TableData, options: DynamicPanelOptions): DynamicPanel {
  return runJob(dynamicPanelJob(data, options), options);
}
