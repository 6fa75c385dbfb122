import { FavarScheme as KernelScheme } from "../../../assembly/factor/favar/kinds.ts";
import { changedResult, NumericalError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { checkOptions, flag, keyOf, oneOf, probability, type Rules, refuseUnused } from "../../core/options.ts";
import { type Forecast, forecastOfRows } from "../../data/forecast-result.ts";
import { indexOfSeries, namesOf } from "../../data/panel.ts";
import { toNames } from "../../data/sample.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { copyRow } from "../../engine/dense.ts";
import type { Job } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import {
  type DrawOptions,
  drawAll,
  drawRules,
  failureWarnings,
  recordOf,
  spanOf,
  WEIGHTS,
  type Weights,
  weightsRule,
} from "../../resampling/draws.ts";
import { bootstrapBounds, checkEnoughDraws, normalBounds, tailsOf } from "../../resampling/intervals.ts";
import { DEFAULT_HORIZON, type ImpulseResponse, toPaths } from "../../timeseries/responses.ts";
import { checkChosen, cumulationsOf, type PanelResponseOptions, panelResponseRules } from "../series-responses.ts";
import { type Favar, favarModel, lowerOrder, shockPosition } from "./favar.ts";

const SCHEMES = {
  iid: KernelScheme.Iid,
  wild: KernelScheme.WildPanel,
  "wild-by-period": KernelScheme.WildByPeriod,
  "wild-by-element": KernelScheme.WildByElement,
} as const;
const BIAS_DRAWS = 300;

/** Options of {@link impulseResponse} for a FAVAR. With no draws the bands are normal, by the delta method, and take the factors as known. */
export interface FavarResponseOptions extends PanelResponseOptions, DrawOptions {
  /** `"a"` estimates the factors again in every draw. `"b"` does not, and is valid only with far more series than the root of the periods. Default: `"a"`. */
  readonly procedure?: "a" | "b";
  /**
   * `"iid"` draws whole periods of both kinds of errors. `"wild"` multiplies each of the panel's instead. The other two multiply the VAR's too:
   * once for a period, or as in the paper for each element, which removes their correlation. Default: `"iid"`.
   */
  readonly scheme?: "iid" | "wild" | "wild-by-period" | "wild-by-element";
  /** Default: `"normal"`. */
  readonly weights?: Weights;
  /** Kilian's (1998), from up to 300 further draws. It corrects the estimates too. Default: true. */
  readonly biasCorrection?: boolean;
  /** `"basic"` is Hall's interval, and `"percentile"` Efron's. Default: `"basic"`. */
  readonly interval?: "basic" | "percentile" | "symmetric-basic" | "normal";
  /** Default: 0.95. */
  readonly level?: number;
}

export const favarResponseRules: Rules<FavarResponseOptions> = {
  ...panelResponseRules,
  ...drawRules,
  procedure: oneOf("a", "b"),
  scheme: keyOf(SCHEMES),
  weights: weightsRule,
  biasCorrection: flag,
  interval: oneOf("basic", "percentile", "symmetric-basic", "normal"),
  level: probability,
};

/** The kernels fit it again, so all that they are told must agree. */
function modelOf(fit: Favar): ReturnType<typeof favarModel> {
  const model = favarModel({ ...fit, ownLags: fit.ownLagCoefficients[0].length });
  const counts = [model.observed, model.factors, model.lags, model.ownLags, model.identification];
  const isWhole = counts.every((count) => Number.isInteger(count) && count >= 0 && count < model.data.series.cols);
  const isBalanced = fit.data.series.every(
    ({ values }) => values instanceof Float64Array && values.length === model.data.series.cols,
  );
  if (!isWhole || !isBalanced || fit.lags < 1 || fit.loadings[0].length !== fit.shocks.length) throw changedResult();
  return model;
}

function choiceOf(
  fit: Favar,
  names: readonly string[],
  shocks: readonly string[],
  horizon: number,
  options: PanelResponseOptions,
): { choice: Parameters<Kernels["favarResponses"]>[1]; means: Float64Array } {
  const series = Int32Array.from(names, (name) => indexOfSeries(fit.data, name));
  const { means, deviations } = engine.run((kernels) => kernels.panelScaling(modelOf(fit).data));
  const cumulations = series.map((i) => cumulationsOf(fit.data.series[i], options));
  const scales = Float64Array.from(series, (i) => (fit.standardize ? deviations[i] : 1));
  return {
    choice: {
      series,
      shocks: Int32Array.from(shocks, (name) => shockPosition(lowerOrder(fit), name)),
      horizon,
      cumulations,
      scales,
    },
    means,
  };
}

export function* favarResponses(fit: Favar, options: FavarResponseOptions): Job<ImpulseResponse> {
  checkOptions("impulseResponse", options, favarResponseRules);
  const {
    horizon = DEFAULT_HORIZON,
    procedure = "a",
    scheme = "iid",
    weights = "normal",
    biasCorrection = true,
    level = DEFAULT_LEVEL,
  } = options;
  if (fit.identification === "long-run" && fit.largestRoot >= 1)
    throw new NumericalError(
      "not-stationary",
      `Long-run effects need a stable VAR, but its largest root is ${fit.largestRoot.toFixed(3)}.`,
    );
  const span = spanOf(options);
  if (span.count === 0 && options.biasCorrection)
    refuseUnused("impulseResponse", options, ["biasCorrection"], "a bootstrap");
  const interval = span.count > 0 ? (options.interval ?? "basic") : "normal";
  checkEnoughDraws("impulseResponse", span.count, level, tailsOf(interval));
  const [names, shocks] = [toNames(options.series ?? fit.names), toNames(options.shocks ?? fit.shocks)];
  checkChosen(names, shocks);
  checkCells(
    names.length * shocks.length * (horizon + 1) * Math.max(span.count, 2),
    "With so many series and shocks, the responses of all draws",
  );
  const model = modelOf(fit);
  const { choice } = choiceOf(fit, names, shocks, horizon, options);
  const problem = {
    model,
    choice,
    reestimates: procedure === "a",
    scheme: SCHEMES[scheme],
    weights: WEIGHTS[weights],
    slopesOnly: false,
    meanSlopes: new Float64Array(0),
  };
  const corrects = span.count > 0 && biasCorrection && fit.largestRoot < 1;
  const first = corrects
    ? yield* drawAll(
        "favarDraws",
        { ...problem, slopesOnly: true },
        { ...span, first: span.count, count: Math.min(span.count, BIAS_DRAWS) },
        { more: true },
      )
    : undefined;
  const meanSlopes = first ? engine.run((kernels) => kernels.columnMeans(first.values)) : problem.meanSlopes;
  const found = engine.run((kernels) => kernels.favarResponses(model, choice, meanSlopes));
  const estimates = copyRow(found, 0);
  if (!found.values.every(Number.isFinite))
    throw new NumericalError(
      "overflow",
      "The responses are not finite. The model is explosive: use a shorter horizon.",
    );
  const { values: draws, failed } = yield* drawAll("favarDraws", { ...problem, meanSlopes }, span);
  const standardErrors =
    span.count > 0 ? undefined : engine.run((kernels) => kernels.favarResponseErrors(model, choice));
  const bounds = standardErrors
    ? normalBounds(estimates, standardErrors, level)
    : bootstrapBounds(estimates, draws, { interval, level });
  const failures = failed + (first?.failed ?? 0);
  return {
    kind: "impulse-response",
    responses: toPaths(shocks, names, { estimates, standardErrors, lower: bounds.lower, upper: bounds.upper }),
    varianceShares: toPaths(shocks, names, { estimates: copyRow(found, 1) }),
    identification: fit.identification,
    cumulative: choice.cumulations.some(Boolean),
    horizon,
    interval,
    level,
    ...recordOf(span, failures),
    warnings: failureWarnings(failures, "collinear factors or anchors"),
  };
}

export function forecastFavar(fit: Favar, horizon: number, level: number): Forecast {
  const { choice, means } = choiceOf(fit, namesOf(fit.data), fit.shocks, Math.max(horizon - 1, 0), {});
  const found = engine.run((kernels) => kernels.forecastFavar(modelOf(fit), choice));
  means.forEach((mean, i) => {
    for (let h = 0; h < found.cols; h++) found.values[i * found.cols + h] += mean;
  });
  return forecastOfRows(fit.data, found, horizon, level);
}
