// Tests of cointegration from one regression's residuals.
import { integratedLimits } from "#data/integrated-limits.js";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { UnitRootMethod } from "../../../assembly/timeseries/unit-root/kinds.ts";
import { checkOptions, integer, oneOf, type Rules, refuseUnused } from "../../core/options.ts";
import type { Data } from "../../data/panel.ts";
import { runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import { ols } from "../../regression/linear/ols.ts";
import {
  type DickeyFullerOptions,
  dickeyFuller,
  dickeyFullerRules,
  type IntegrationTest,
  refuseLags,
  residualTest,
  stationarityRules,
} from "../../timeseries/unit-root/unit-root-test.ts";
import { checkLeadsAndLags, METHODS } from "./cointegrating-regression.ts";
import { changesError, type RelationOptions, relationRules, toLongRunModel } from "./long-run-model.ts";

/** Options of {@link engleGranger}. */
export interface EngleGrangerOptions extends RelationOptions, DickeyFullerOptions {}

/** Options of {@link shinTest}. */
export interface ShinTestOptions extends RelationOptions {
  /** Whose residuals are tested. Default: `"d-ols"`. */
  readonly method?: "d-ols" | "im-ols";
  /** For `"d-ols"`: the leads of the regressors' differences, and as many lags. Default: 2. */
  readonly leads?: number;
  /** The lags of the long-run variance. Default: by the rule of Hobijn, Franses and Ooms (1998), or for `"im-ols"` that of Andrews (1991). */
  readonly hacLags?: number;
}

const engleGrangerRules: Rules<EngleGrangerOptions> = { ...relationRules, ...dickeyFullerRules };
export const shinRules: Rules<ShinTestOptions> = {
  ...relationRules,
  method: oneOf("d-ols", "im-ols"),
  leads: integer(0, 100),
  hacLags: stationarityRules.hacLags,
};

/**
 * Tests the null of no cointegration by a Dickey-Fuller regression on least-squares residuals. A small statistic rejects.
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
  const { statistic, differenceLags } = dickeyFuller(
    "engleGranger",
    fit.residuals,
    options,
    UnitRootMethod.DickeyFuller,
    0,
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

/**
 * Tests the null of cointegration (Shin 1994), on the residuals of D-OLS or IM-OLS. A large statistic rejects.
 * @example shinTest(treasuryYields(), { outcome: "GS10", regressors: "GS1" }).pValue;
 */
export function shinTest(data: Data, options: ShinTestOptions = {}): IntegrationTest {
  checkOptions("shinTest", options, shinRules);
  const { method = "d-ols", leads = method === "d-ols" ? 2 : 0, hacLags } = options;
  if (method !== "d-ols") refuseUnused("shinTest", options, ["leads"], 'the method "d-ols"');
  const model = toLongRunModel("shinTest", data, {
    ...options,
    bandwidth: hacLags === undefined ? undefined : hacLags + 1,
  });
  checkLeadsAndLags("shinTest", model, leads, leads);
  const { statistic, bandwidth } = engine.run((kernels) => kernels.shinStatistic(model.kernel, METHODS[method], leads));
  if (!(statistic > 0)) throw changesError();
  const [terms, regressors] = [model.terms.length, model.regressors.length];
  const integrated = (): ReturnType<typeof residualTest> => {
    const { limits, warnings } = runJob(
      limitsOf(integratedLimits, { variant: terms, members: [[LimitFamily.IntegratedStationarity, regressors]] }),
      undefined,
    );
    return { ...limits[0].test(statistic, "upper"), warnings };
  };
  return {
    kind: "integration-test",
    method: "shin",
    name: model.outcome.name,
    null: "cointegration",
    deterministic: model.deterministic,
    hacLags: Math.max(Math.ceil(bandwidth) - 1, 0),
    observations: model.outcome.values.length,
    ...(method === "d-ols" ? residualTest(LimitFamily.Stationarity, terms, regressors, statistic) : integrated()),
  };
}
