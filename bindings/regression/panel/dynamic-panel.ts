import { DataError } from "../../core/errors.ts";
import { checkOptions, oneOf, type Rules } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import { numericVariable } from "../../data/sample.ts";
import { testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { columnRange } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import {
  type DrawOptions,
  type DrawRecord,
  drawAll,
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
  intervalRules,
  tailsOf,
} from "../../resampling/intervals.ts";
import { LAG_SCHEMES } from "../../resampling/lag-schemes.ts";
import {
  checkPanelSize,
  type FixedEffect,
  type LongFormOptions,
  longFormRules,
  toBalancedPanel,
} from "./balanced-panel.ts";

/** Options of {@link dynamicPanel}. */
export interface DynamicPanelOptions extends LongFormOptions, IntervalOptions, DrawOptions {
  /** The within estimator, or that with the correction of Hahn and Kuersteiner (2002). Default: `"corrected"`. */
  readonly estimator?: "corrected" | "within";
  /** `"pairs"` draws whole units. Default: `"recursive-wild"`. */
  readonly scheme?: "recursive-wild" | "fixed-wild" | "pairs";
  /** Default: `"rademacher"`. */
  readonly weights?: Weights;
}

/** The result of {@link dynamicPanel}. */
export interface DynamicPanel extends DrawRecord {
  readonly kind: "dynamic-panel";
  readonly outcome: string;
  /** One, named `lag1`, by the chosen estimator. Its standard error is robust to unequal variances. */
  readonly coefficients: readonly BootstrappedCoefficient[];
  /** `bootstrapCorrected` is the within estimate less its bias in the recursive scheme, and is absent for the others. */
  readonly estimates: { readonly within: number; readonly corrected: number; readonly bootstrapCorrected?: number };
  /** The within estimator's bias as the scheme sees it. The schemes that are not recursive see almost none. */
  readonly withinBias?: number;
  /** Whether theory supports this estimator with this scheme and interval. */
  readonly valid: boolean;
  readonly fixedEffects: readonly FixedEffect[];
  readonly units: number;
  /** After the initial one. */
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

export function* dynamicPanelJob(data: TableData, options: DynamicPanelOptions): Job<DynamicPanel> {
  checkOptions("dynamicPanel", options, dynamicPanelRules);
  const {
    outcome,
    estimator = "corrected",
    scheme = "recursive-wild",
    weights = "rademacher",
    interval = "symmetric-t",
    level = DEFAULT_LEVEL,
  } = options;
  const span = spanOf(options);
  checkEnoughDraws("dynamicPanel", span.count, level, tailsOf(interval));
  const panel = toBalancedPanel("dynamicPanel", data, options, [], true);
  checkPanelSize("dynamicPanel", panel, 3);
  const [rows, cols] = [panel.periods.length, panel.units.length];
  const byUnit = numericVariable(panel.columns[0]).values;
  if (byUnit.every((value, at) => at % rows === rows - 1 || value === byUnit[at - (at % rows)]))
    throw new DataError("constant-series", `The lags of ${quote(outcome)} do not vary within any unit.`);
  const values = byUnit.map((_, at) => byUnit[(at % cols) * rows + Math.floor(at / cols)]);
  const problem = {
    y: { rows, cols, values },
    corrected: estimator === "corrected",
    scheme: LAG_SCHEMES[scheme],
    weights: WEIGHTS[weights],
  };
  const { within, corrected, standardError, fixedEffects } = engine.run((kernels) => kernels.fitDynamicPanel(problem));
  const estimate = problem.corrected ? corrected : within;

  const { values: draws, failed } = yield* drawAll("dynamicPanelDraws", problem, span);
  const withinBias =
    span.count > 0
      ? columnRange(draws, 2, 1).values.reduce((total, value) => total + (value - within), 0) / span.count
      : undefined;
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
    fixedEffects: panel.units.map((unit, i) => ({ unit, estimate: fixedEffects[i] })),
    units: cols,
    periods: rows - 1,
    estimator,
    scheme,
    ...(scheme !== "pairs" && { weights }),
    interval,
    level,
    ...recordOf(span, failed),
    replicates: columnRange(draws, 0, 1).values,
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
