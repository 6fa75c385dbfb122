// Chooses where the standard errors of a panel index come from, and runs its bootstrap.
import { IndexScheme } from "../../../assembly/factor/panel-index/kinds.ts";
import { IntervalKind } from "../../../assembly/resampling/kinds.ts";
import { OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { phrase, quotedOption } from "../../core/phrase.ts";
import type { Job, Span } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { type DrawOptions, drawAll, spanOf } from "../../resampling/draws.ts";
import type { IndexForm } from "./index-form.ts";
import { METHOD } from "./indicator-panel.ts";

export const SCHEMES = { units: IndexScheme.Units, parametric: IndexScheme.Parametric };

/**
 * The observed information needs about as many likelihoods as the square of the parameters, so it has at most this
 * many.
 */
const MOST_FOR_INFORMATION = 80;
/** The draws of a bootstrap whose size is not given. Each one fits the model again. */
export const USUAL_DRAWS = 199;
/**
 * The search of a draw need not be more exact than this, since the error that remains is far below the draws' spread.
 */
const DRAW_TOLERANCE = 1e-8;

type Covariance = "information" | "bootstrap" | "printed";

interface InferenceOptions extends DrawOptions {
  readonly estimator: "maximum-likelihood" | "two-cycle";
  readonly crossLoadings: boolean;
  readonly standardErrors?: Covariance;
  readonly scheme?: keyof typeof SCHEMES;
}

interface InferencePlan {
  readonly covariance: Covariance;
  /** Whether the parameters are identified, and few enough, for the observed information. */
  readonly hasInformation: boolean;
  readonly scheme: IndexScheme;
  readonly span: Span;
}

export interface IndexFit {
  /** The kernels' problem, with the estimates as its parameters. */
  readonly problem: Parameters<Kernels["fitPanelIndex"]>[0];
  readonly record: NonNullable<ReturnType<Kernels["fitPanelIndex"]>>;
}

export interface Inference extends InferencePlan {
  /**
   * The parameters' standard errors, if there are any. The printed formula has them for the loadings alone, which come
   * first.
   */
  readonly errors?: Float64Array;
  /** After a bootstrap, the standard deviations of the index over the draws, and the t statistics of its mean shift. */
  readonly shifts?: { readonly deviations: Float64Array; readonly statistics: Float64Array };
  readonly failedDraws: number;
}

export function planInference(
  { form, names, alike }: IndexForm,
  periods: number,
  options: InferenceOptions,
): InferencePlan {
  const { standardErrors, scheme = alike && form.units > 1 ? "units" : "parametric" } = options;
  if (scheme === "units" && !alike)
    throw new OptionError(
      "invalid-option",
      phrase`${METHOD}: the ${quotedOption("scheme")} "units" needs units that share all parameters and are not linked.`,
    );
  // The observed information does not suit the two-cycle estimator, which is not at the likelihood's maximum. Linked
  // units are slow to fit, so they are bootstrapped only on request.
  const fewParameters = names.length <= MOST_FOR_INFORMATION;
  const needsDraws = standardErrors
    ? standardErrors === "bootstrap"
    : form.separable && (options.estimator === "two-cycle" || !fewParameters);
  const span = spanOf({ ...options, draws: options.draws ?? (needsDraws ? USUAL_DRAWS : 0) });
  const covariance = standardErrors ?? (span.count > 0 ? "bootstrap" : "information");
  if (span.count === 1 || (covariance === "bootstrap" && span.count === 0))
    throw new OptionError("invalid-option", phrase`${METHOD}: a bootstrap needs at least 2 ${quotedOption("draws")}.`);
  checkCells(span.count * (names.length + form.units * periods), "The draws");
  return { covariance, hasInformation: fewParameters && !options.crossLoadings, scheme: SCHEMES[scheme], span };
}

/** Returns the standard errors that need no draws. */
function analyticErrors(
  { problem, record }: IndexFit,
  { covariance, hasInformation }: InferencePlan,
): Float64Array | undefined {
  if (covariance === "printed") return engine.run((kernels) => kernels.panelIndexPrintedErrors(problem, record.index));
  if (!hasInformation) return undefined;
  return engine.run((kernels) => kernels.panelIndexInformationErrors(problem)) ?? undefined;
}

export function* inferIndex(fit: IndexFit, plan: InferencePlan, level: number): Job<Inference> {
  const { problem, record } = fit;
  const bootstrap = {
    fit: { ...problem, tolerance: Math.max(problem.tolerance, DRAW_TOLERANCE) },
    scheme: plan.scheme,
  };
  const { values: draws, failed: failedDraws } = yield* drawAll("panelIndexDraws", bootstrap, plan.span);
  if (plan.span.count === 0) return { ...plan, failedDraws, errors: analyticErrors(fit, plan) };

  // A draw holds all parameters, and then the index of each unit and period.
  const firstOfIndex = record.parameters.length;
  const estimates = Float64Array.from([...record.parameters, ...record.index.values]);
  const summary = engine.run((kernels) =>
    kernels.summarizeDraws(draws, estimates, estimates, IntervalKind.Percentile, level),
  );
  const deviations = summary.deviations.slice(firstOfIndex);
  const statistics = engine.run((kernels) =>
    kernels.indexShiftStatistics(summary.bias.slice(firstOfIndex), deviations),
  );
  const errors =
    plan.covariance === "bootstrap" ? summary.deviations.slice(0, firstOfIndex) : analyticErrors(fit, plan);
  return { ...plan, failedDraws, errors, shifts: { deviations, statistics } };
}
