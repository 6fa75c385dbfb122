import { Summary } from "../../../assembly/mcmc/kinds.ts";
import { ln, logMean } from "../../core/elementary.ts";
import { checkOptions, withDefaults } from "../../core/options.ts";
import { periodName } from "../../data/calendar.ts";
import { type Data, getSeries, toPanel } from "../../data/panel.ts";
import { type Series, withValues } from "../../data/series.ts";
import type { Interval } from "../../distributions/normal.ts";
import { columnRange } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { Posterior, type PosteriorCoefficient, type PosteriorPaths, type Sampling } from "../../mcmc/posterior.ts";
import { planChains, runChains } from "../../mcmc/sampling.ts";
import { BSTS_THINNING, type BstsOptions, bstsDefaults, bstsRules, predictorsOf, toBstsSetup } from "./bsts-model.ts";
import { toTarget, withPending } from "./midas-design.ts";

/** The mean, the standard deviation and the highest-density interval of a predictive distribution. */
export interface DensityNowcast {
  readonly estimate: number;
  readonly standardError: number;
  readonly interval: Interval;
}

/** A predictor's coefficient, in the data's units. */
export interface ShrunkCoefficient extends PosteriorCoefficient {
  /** For the horseshoe, the share of draws that SAVS keeps. */
  readonly inclusionProbability: number;
  /** The chance that it is in the model with a positive sign. */
  readonly positiveProbability: number;
}

/** The result of {@link bsts}: a nowcast of the period after the target's last, from all that the data hold. */
export interface Bsts extends DensityNowcast, Sampling {
  readonly kind: "bsts";
  readonly target: string;
  readonly period: string;
  readonly predictive: Float64Array;
  /** With a calendar: from nothing, after each publication, and from all. */
  readonly vintages: readonly (DensityNowcast & { readonly name: string })[];
  /** A monthly predictor has three, named after it with .1, .2 and .3. */
  readonly coefficients: readonly ShrunkCoefficient[];
  /** Of the errors, and of the states' shocks. */
  readonly deviations: readonly PosteriorCoefficient[];
  /** Savage-Dickey ratios: above zero, the level or the slope moves. Trust their signs only. The original model has none. */
  readonly logBayesFactors?: { readonly level: number; readonly slope: number };
  /** Element k is the chance of k predictors. */
  readonly modelSizes: readonly number[];
  readonly trend: PosteriorPaths;
  /** The running sum of the absolute errors of predicting each period from those before. */
  readonly cumulativeErrors: Series;
  readonly data: Series;
  readonly method: NonNullable<BstsOptions["method"]>;
  readonly warnings: readonly string[];
}

export function* bstsJob(data: Data, options: BstsOptions): Job<Bsts> {
  checkOptions("bsts", options, bstsRules);
  const { method } = withDefaults(options, bstsDefaults);
  const panel = toPanel(data);
  const target = toTarget("bsts", withPending(getSeries(panel, options.target)));
  const { model, groups, columns, vintages, warnings } = toBstsSetup(
    target,
    predictorsOf(panel, options).map(withPending),
    options,
  );
  const plan = planChains("bsts", groups, options, BSTS_THINNING);
  const posterior = new Posterior(plan, yield* runChains("bstsChains", model, plan));
  const means = posterior.values("means");
  const nowcasts = posterior
    .coefficients("nowcasts")
    .map(({ standardError, interval }, v) => ({ name: vintages[v], estimate: means[v], standardError, interval }));
  const { name, ...last } = nowcasts[vintages.length - 1];
  const [included, positive] = [Summary.NotZero, Summary.Positive].map((field) => posterior.values("selected", field));
  const sizes = posterior.drawsOf("size").values;
  const modelSizes = new Array<number>(sizes.reduce((a, b) => Math.max(a, b)) + 1).fill(0);
  for (const size of sizes) modelSizes[size] += 1 / sizes.length;
  const [level, slope] = [0, 1].map(
    (j) =>
      -0.5 * ln(2 * Math.PI * model.trendPrior.variance) -
      logMean(columnRange(posterior.drawsOf("ordinates"), j, 1).values),
  );
  const errors = Float64Array.from(posterior.values("errors"), Math.abs);
  for (let t = 1; t < errors.length; t++) errors[t] += errors[t - 1];
  const sampling = posterior.sampling();
  return {
    kind: "bsts",
    target: target.name,
    period: periodName(target.calendar, target.values.length),
    ...last,
    predictive: columnRange(posterior.drawsOf("nowcasts"), vintages.length - 1, 1).values,
    vintages: nowcasts,
    coefficients: posterior.coefficients("coefficients").map((coefficient, j) => ({
      ...coefficient,
      name: columns[j].name,
      inclusionProbability: included[j],
      positiveProbability: positive[j],
    })),
    deviations: posterior.coefficients("deviations").slice(0, model.trendPrior.seasons > 0 ? 4 : 3),
    ...(method !== "original" && { logBayesFactors: { level, slope } }),
    modelSizes,
    trend: posterior.paths("trend", [target.name], target.calendar),
    cumulativeErrors: withValues(target, errors),
    data: target,
    method,
    ...sampling,
    warnings: [...warnings, ...sampling.warnings],
  };
}

/**
 * A density nowcast from a moving trend and a shrunken regression on many predictors, which may outnumber the periods
 * (Kohns and Bhattacharjee 2020). Pending transformations are applied first.
 * @example bsts(usEconomy(), { target: "GDPC1", predictors: ["PAYEMS", "INDPRO"], seed: 1 }).interval;
 */
export function bsts(data: Data, options: BstsOptions): Bsts {
  return runJob(bstsJob(data, options), options);
}
