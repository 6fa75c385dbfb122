// Tests of cointegration from one regression's residuals.
import { integratedLimits } from "#data/integrated-limits.js";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { UnitRootMethod } from "../../../assembly/timeseries/unit-root/kinds.ts";
import {
  checkOptions,
  type Defaults,
  integer,
  oneOf,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../../core/options.ts";
import type { Data } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import { runJob } from "../../engine/job.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import { DEFAULT_DRAWS, drawAll, drawRules, recordOf, spanOf } from "../../resampling/draws.ts";
import { bootstrapTests } from "../../resampling/p-value.ts";
import {
  type DickeyFullerOptions,
  dickeyFuller,
  dickeyFullerDefaults,
  dickeyFullerRules,
  refuseLags,
} from "../../timeseries/unit-root/dickey-fuller.ts";
import { seemsToDrift } from "../../timeseries/unit-root/drift.ts";
import { type IntegrationTest, residualTest } from "../../timeseries/unit-root/integration-test.ts";
import {
  bandwidthWarnings,
  persistenceWarnings,
  stationarityRules,
} from "../../timeseries/unit-root/stationarity-test.ts";
import { chosenTerms, givenTerms } from "../../timeseries/unit-root/trend-choice.ts";
import {
  reversalWarnings,
  type UnitRootDrawOptions,
  unitRootDrawDefaults,
  withBootstrap,
} from "../../timeseries/unit-root/unit-root-draws.ts";
import { REGRESSION_METHODS } from "./cointegrating-regression.ts";
import { checkLeadsAndLags } from "./leads-and-lags.ts";
import {
  changesError,
  type IntegratedOptions,
  integratedDefaults,
  integratedRules,
  type RelationOptions,
  relationRules,
} from "./long-run-model.ts";
import { leastSquaresOf, seriesOf, toTestedModel } from "./tested-relation.ts";

/** Options of {@link engleGranger}. */
export interface EngleGrangerOptions extends RelationOptions, DickeyFullerOptions, UnitRootDrawOptions {}

/** Options of {@link shinTest}. */
export interface ShinTestOptions extends RelationOptions, IntegratedOptions, UnitRootDrawOptions {
  /** The estimator whose residuals are tested. Default: `"d-ols"`. */
  readonly method?: "d-ols" | "im-ols";
  /** For `"d-ols"`: the number of leads of the regressors' differences, and of their lags. Default: 2. */
  readonly leads?: number;
  /**
   * The lags of the long-run variance. Default: by the rule of Hobijn, Franses and Ooms (1998), or for `"im-ols"` that
   * of Andrews (1991).
   */
  readonly hacLags?: number;
  /** The number of bootstrap draws. Zero gives the asymptotic p-value. Default: 999, but zero from 200 periods on. */
  readonly draws?: number;
}

export const engleGrangerRules: Rules<EngleGrangerOptions> = { ...relationRules, ...dickeyFullerRules, ...drawRules };

export const engleGrangerDefaults = {
  ...dickeyFullerDefaults,
  ...unitRootDrawDefaults,
} as const satisfies Defaults<EngleGrangerOptions>;

export const shinRules: Rules<ShinTestOptions> = {
  ...relationRules,
  ...integratedRules,
  ...drawRules,
  method: oneOf("d-ols", "im-ols"),
  leads: integer(0, 100),
  hacLags: stationarityRules.hacLags,
};

export const shinDefaults = {
  ...integratedDefaults,
  ...unitRootDrawDefaults,
  method: "d-ols",
  leads: 2,
} as const satisfies Defaults<ShinTestOptions>;

/**
 * Tests the null of no cointegration by a Dickey-Fuller regression on least-squares residuals. A small statistic
 * rejects. In a short sample the p-value comes from a bootstrap that repeats the search for the lags.
 * @example engleGranger(treasuryYields(), { outcome: "GS10", regressors: "GS1" }).pValue;
 */
export function engleGranger(data: Data, options: EngleGrangerOptions = {}): IntegrationTest {
  refuseLags("engleGranger", options);
  checkOptions("engleGranger", options, engleGrangerRules);
  const model = toTestedModel("engleGranger", data, options);
  const { outcome, regressors, terms, deterministic } = model;
  const fit = leastSquaresOf(model);
  // The first regression has removed the terms, so the Dickey-Fuller regression has none.
  const residualTerms = 0;
  const { statistic, differenceLags, search } = dickeyFuller(
    "engleGranger",
    fit.residuals,
    options,
    UnitRootMethod.DickeyFuller,
    residualTerms,
  );
  const choice = options.deterministic
    ? givenTerms(deterministic, fit.residuals.values)
    : chosenTerms(deterministic === "trend");
  const y = seriesOf(model);
  // Without a trend in the regression, the statistic's distribution depends on the drift, so the draws keep it.
  const drift = deterministic !== "trend" && seemsToDrift(y);
  const test = withBootstrap(
    residualTest(LimitFamily.DickeyFuller, terms.length, regressors.length, statistic),
    { y, method: UnitRootMethod.DickeyFuller, terms: terms.length, ...search, drift },
    options,
  );
  return {
    kind: "integration-test",
    method: "engle-granger",
    name: outcome.name,
    null: "no cointegration",
    ...choice,
    differenceLags,
    coefficients: fit.coefficients.map(({ name, estimate }) => ({ name, estimate })),
    observations: fit.observations,
    ...test,
    warnings: [
      ...model.warnings,
      ...reversalWarnings(fit.residuals.values, test),
      ...choice.warnings,
      ...test.warnings,
    ],
  };
}

/** Tests Shin's statistic for the residuals of IM-OLS, whose limit is in the tables of that estimator. */
function integratedResidualTest(terms: number, regressors: number, statistic: number): ReturnType<typeof residualTest> {
  const { limits, warnings } = runJob(
    limitsOf(integratedLimits, { variant: terms, members: [[LimitFamily.IntegratedStationarity, regressors]] }),
    undefined,
  );
  return { ...limits[0].test(statistic, "upper"), warnings };
}

/** From this many periods on, Shin's test has its asymptotic size. */
const LONG_SAMPLE = 200;

/** Replaces the asymptotic p-value and critical values with those for the sample's own regressors, if there are draws. */
function withShinDraws(
  asymptotic: ReturnType<typeof residualTest>,
  problem: Parameters<Kernels["shinDraws"]>[0],
  options: ShinTestOptions,
): ReturnType<typeof withBootstrap> {
  const { seed, draws = problem.model.y.length < LONG_SAMPLE ? DEFAULT_DRAWS : 0 } = withDefaults(
    options,
    shinDefaults,
  );
  if (draws === 0) return asymptotic;
  const span = spanOf({ seed, draws });
  const { values, failed } = runJob(drawAll("shinDraws", problem, span), options);
  return { ...asymptotic, ...bootstrapTests([asymptotic], values)[0], ...recordOf(span, failed) };
}

/**
 * Tests the null of cointegration (Shin 1994), on the residuals of D-OLS or IM-OLS. A large statistic rejects.
 * @example shinTest(treasuryYields(), { outcome: "GS10", regressors: "GS1" }).pValue;
 */
export function shinTest(data: Data, options: ShinTestOptions = {}): IntegrationTest {
  checkOptions("shinTest", options, shinRules);
  const settings = withDefaults(options, shinDefaults);
  const { method, hacLags } = settings;
  const leads = method === "d-ols" ? settings.leads : 0;
  if (method !== "d-ols") refuseUnused("shinTest", options, ["leads"], 'the method "d-ols"');
  else refuseUnused("shinTest", options, ["subtractFirst"], 'the method "im-ols"');
  const model = toTestedModel("shinTest", data, options);
  const { deterministic, outcome } = model;
  const n = outcome.values.length;
  checkLeadsAndLags("shinTest", model, { leads, differenceLags: leads });
  // The leads and lags use up periods, and the residuals have no autocovariance at a lag as long as they are.
  if (hacLags !== undefined)
    checkRowCount(`shinTest with ${hacLags} lags in the long-run variance`, n, hacLags + 2 * leads + 2);
  const longRun = hacLags === undefined ? model.kernel : { ...model.kernel, bandwidth: hacLags + 1 };
  const problem = { model: longRun, method: REGRESSION_METHODS[method], leads };
  const record = engine.run((kernels) => kernels.shinStatistic(problem));
  const { statistic, bandwidth } = record;
  if (!(statistic > 0)) throw changesError();
  const [terms, regressors] = [model.terms.length, model.regressors.length];
  const asymptotic =
    method === "d-ols"
      ? residualTest(LimitFamily.Stationarity, terms, regressors, statistic)
      : integratedResidualTest(terms, regressors, statistic);
  const test = withShinDraws(asymptotic, problem, options);
  const choice = options.deterministic
    ? givenTerms(deterministic, leastSquaresOf(model).residuals.values)
    : chosenTerms(deterministic === "trend");
  return {
    kind: "integration-test",
    method: "shin",
    name: outcome.name,
    null: "cointegration",
    ...choice,
    hacLags: Math.max(Math.ceil(bandwidth) - 1, 0),
    observations: n,
    ...test,
    warnings: [
      ...model.warnings,
      ...bandwidthWarnings("hacLags", longRun.bandwidth, n),
      ...persistenceWarnings(test, record, "engleGranger"),
      ...choice.warnings,
      ...test.warnings,
    ],
  };
}
