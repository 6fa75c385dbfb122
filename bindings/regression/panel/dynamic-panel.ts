import { DynamicPanelColumn } from "../../../assembly/regression/panel/kinds.ts";
import { DataError } from "../../core/errors.ts";
import { checkOptions, type Defaults, oneOf, type Rules, withDefaults } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import { numericVariable } from "../../data/sample.ts";
import { testCoefficients } from "../../distributions/coefficient.ts";
import { columnRange, type Dense } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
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
import { checkPanelSize, toBalancedPanel } from "./balanced-panel.ts";
import { type FixedEffect, type LongFormOptions, longFormRules } from "./long-panel.ts";

/** Options of {@link dynamicPanel}. */
export interface DynamicPanelOptions extends LongFormOptions, IntervalOptions, DrawOptions {
  /** The within estimator, or that with the correction of Hahn and Kuersteiner (2002). Default: `"corrected"`. */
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
  readonly units: number;
  /** The number of periods after the initial one. */
  readonly periods: number;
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

/** One period starts the lag, and two more are needed for it to vary within a unit. */
const LEAST_PERIODS = 3;

/** Gonçalves and Kaffo (2015) justify the recursive scheme with either estimator, and the pairs scheme with the corrected one. */
function whyInvalid({
  estimator,
  scheme,
  interval,
  draws,
}: Pick<DynamicPanel, "estimator" | "scheme" | "interval" | "draws">): string | undefined {
  if (draws > 0 && scheme === "fixed-wild")
    return 'The fixed-design bootstrap misses the bias, so its intervals are not valid. Use "recursive-wild".';
  if (estimator === "corrected") return undefined;
  if (draws > 0 && scheme === "recursive-wild" && interval !== "percentile" && interval !== "normal") return undefined;
  return 'This interval does not allow for the bias of the within estimator, so it is not valid. Use the "corrected" estimator.';
}

/** Returns the units' names, and the outcome with a row for each unit. */
function readPaths(data: TableData, columns: LongFormOptions): { units: readonly string[]; y: Dense } {
  const hasLags = true;
  const panel = toBalancedPanel("dynamicPanel", data, columns, [], hasLags);
  checkPanelSize("dynamicPanel", panel, LEAST_PERIODS);
  const [rows, cols] = [panel.units.length, panel.periods.length];
  const { values } = numericVariable(panel.columns[0]);
  // A unit's last value is never a lag.
  if (values.every((value, at) => at % cols === cols - 1 || value === values[at - (at % cols)]))
    throw new DataError("constant-series", `The lags of ${quote(columns.outcome)} do not vary within any unit.`);
  return { units: panel.units, y: { rows, cols, values } };
}

export function* dynamicPanelJob(data: TableData, options: DynamicPanelOptions): Job<DynamicPanel> {
  checkOptions("dynamicPanel", options, dynamicPanelRules);
  const settings = withDefaults(options, dynamicPanelDefaults);
  const { outcome, estimator, scheme, weights, interval, level } = settings;
  const span = spanOf(settings);
  checkEnoughDraws("dynamicPanel", span.count, level, tailsOf(interval));
  const { units, y } = readPaths(data, settings);

  const problem = { y, corrected: estimator === "corrected", scheme: LAG_SCHEMES[scheme], weights: WEIGHTS[weights] };
  const { within, corrected, standardError, fixedEffects } = engine.run((kernels) => kernels.fitDynamicPanel(problem));
  const estimate = problem.corrected ? corrected : within;
  const { values: draws, failed } = yield* drawAll("dynamicPanelDraws", problem, span);
  const withinDraws = columnRange(draws, DynamicPanelColumn.WithinEstimate, 1).values;
  const withinBias =
    span.count > 0 ? engine.run((kernels) => kernels.withinEstimatorBias(withinDraws, within)) : undefined;

  const invalidity = whyInvalid({ estimator, scheme, interval, draws: span.count });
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
    fixedEffects: units.map((unit, i) => ({ unit, estimate: fixedEffects[i] })),
    units: units.length,
    periods: y.cols - 1,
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
      ...failureWarnings(failed, "lags that do not vary"),
    ],
  };
}

/**
 * The panel AR(1) with fixed effects, corrected for its bias, with bootstrap intervals that allow for
 * heteroskedasticity of any form (Gonçalves and Kaffo 2015). The panel must be balanced.
 * @example dynamicPanel(rows, { outcome: "growth", unit: "country", period: "year" }).coefficients[0].interval;
 */
export function dynamicPanel(data: TableData, options: DynamicPanelOptions): DynamicPanel {
  return runJob(dynamicPanelJob(data, options), options);
}
