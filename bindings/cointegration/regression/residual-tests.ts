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
import { runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import { ols } from "../../regression/linear/ols.ts";
import {
  type DickeyFullerOptions,
  dickeyFuller,
  dickeyFullerDefaults,
  dickeyFullerRules,
  refuseLags,
} from "../../timeseries/unit-root/dickey-fuller.ts";
import { type IntegrationTest, residualTest } from "../../timeseries/unit-root/integration-test.ts";
import { stationarityRules } from "../../timeseries/unit-root/stationarity-test.ts";
import { REGRESSION_METHODS } from "./cointegrating-regression.ts";
import { checkLeadsAndLags } from "./leads-and-lags.ts";
import {
  changesError,
  type RelationOptions,
  relationDefaults,
  relationRules,
  toLongRunModel,
} from "./long-run-model.ts";

/** Options of {@link engleGranger}. */
export interface EngleGrangerOptions extends RelationOptions, DickeyFullerOptions {}

/** Options of {@link shinTest}. */
export interface ShinTestOptions extends RelationOptions {
  /** The estimator whose residuals are tested. Default: `"d-ols"`. */
  readonly method?: "d-ols" | "im-ols";
  /** For `"d-ols"`: the number of leads of the regressors' differences, and of their lags. Default: 2. */
  readonly leads?: number;
  /**
   * The lags of the long-run variance. Default: by the rule of Hobijn, Franses and Ooms (1998), or for `"im-ols"` that
   * of Andrews (1991).
   */
  readonly hacLags?: number;
}

export const engleGrangerRules: Rules<EngleGrangerOptions> = { ...relationRules, ...dickeyFullerRules };

export const engleGrangerDefaults = {
  ...relationDefaults,
  ...dickeyFullerDefaults,
} as const satisfies Defaults<EngleGrangerOptions>;

export const shinRules: Rules<ShinTestOptions> = {
  ...relationRules,
  method: oneOf("d-ols", "im-ols"),
  leads: integer(0, 100),
  hacLags: stationarityRules.hacLags,
};

export const shinDefaults = {
  ...relationDefaults,
  method: "d-ols",
  leads: 2,
} as const satisfies Defaults<ShinTestOptions>;

/**
 * Tests the null of no cointegration by a Dickey-Fuller regression on least-squares residuals. A small statistic
 * rejects.
 * @example engleGranger(treasuryYields(), { outcome: "GS10", regressors: "GS1" }).pValue;
 */
export function engleGranger(data: Data, options: EngleGrangerOptions = {}): IntegrationTest {
  refuseLags("engleGranger", options);
  checkOptions("engleGranger", options, engleGrangerRules);
  const { outcome, regressors, terms, deterministic } = toLongRunModel("engleGranger", data, options);
  const columns = Object.fromEntries([outcome, ...terms, ...regressors].map(({ name, values }) => [name, values]));
  const fit = ols(columns, {
    outcome: outcome.name,
    regressors: [...terms, ...regressors].map(({ name }) => name),
    constant: false,
  });
  // The first regression has removed the terms, so the Dickey-Fuller regression has none.
  const residualTerms = 0;
  const { statistic, differenceLags } = dickeyFuller(
    "engleGranger",
    fit.residuals,
    options,
    UnitRootMethod.DickeyFuller,
    residualTerms,
  );
  return {
    kind: "integration-test",
    method: "engle-granger",
    name: outcome.name,
    null: "no cointegration",
    deterministic,
    differenceLags,
    coefficients: fit.coefficients.map(({ name, estimate }) => ({ name, estimate })),
    observations: fit.observations,
    ...residualTest(LimitFamily.DickeyFuller, terms.length, regressors.length, statistic),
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
  const model = toLongRunModel("shinTest", data, {
    ...options,
    bandwidth: hacLags === undefined ? undefined : hacLags + 1,
  });
  checkLeadsAndLags("shinTest", model, { leads, differenceLags: leads });
  const { statistic, bandwidth } = engine.run((kernels) =>
    kernels.shinStatistic(model.kernel, REGRESSION_METHODS[method], leads),
  );
  if (!(statistic > 0)) throw changesError();
  const [terms, regressors] = [model.terms.length, model.regressors.length];
  return {
    kind: "integration-test",
    method: "shin",
    name: model.outcome.name,
    null: "cointegration",
    deterministic: model.deterministic,
    hacLags: Math.max(Math.ceil(bandwidth) - 1, 0),
    observations: model.outcome.values.length,
    ...(method === "d-ols"
      ? residualTest(LimitFamily.Stationarity, terms, regressors, statistic)
      : integratedResidualTest(terms, regressors, statistic)),
  };
}
