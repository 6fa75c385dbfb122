import { DataError, OptionError } from "../../core/errors.ts";
import { checkCells, MAX_HORIZON } from "../../core/limits.ts";
import { checkOptions, integer, oneOf, type Rules, refuseUnused } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { drawSeed, seedRule } from "../../core/seed.ts";
import { count, quoteList } from "../../core/wording.ts";
import { periodName, shiftCalendar } from "../../data/calendar.ts";
import { type Forecast, toForecast } from "../../data/forecast-result.ts";
import { createPanel, type Data, getSeries, indexOfSeries, makePanel, namesOf, type Panel } from "../../data/panel.ts";
import { toNames } from "../../data/sample.ts";
import { withValues } from "../../data/series.ts";
import { panelOfRows } from "../../data/table.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { chiSquaredQuantile, chiSquaredTail } from "../../distributions/tails.ts";
import { type Dense, toNumbers } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { type LagCriterion, lagsRule, PENALTIES } from "../../statistics/lag-order.ts";
import { DEFAULT_HORIZON, type ImpulseResponse, type ResponsePath, toPaths } from "../../timeseries/responses.ts";
import { factorNames } from "../components/components.ts";
import { givenOrSelected } from "../components/select-factors.ts";
import { shockPosition } from "../favar/favar.ts";
import { checkChosen, cumulationsOf, type PanelResponseOptions, panelResponseRules } from "../series-responses.ts";
import { type DynamicFactorSelection, selectShocks } from "./select-dynamic-factors.ts";
import {
  type Robust,
  robustOf,
  runSpectral,
  type SpectralOptions,
  spectralPanel,
  spectralProblem,
  spectralRules,
} from "./spectral-density.ts";

/** Options of {@link generalizedFactorModel}. */
export interface GeneralizedFactorOptions extends SpectralOptions {
  /** The number of common shocks. Default: the choice of {@link selectDynamicFactors}, and at least one. */
  readonly factors?: number;
  /** `"generalized-components"` is the rival of Forni et al. (2005), which has static factors and no responses. Default: `"one-sided"`. */
  readonly estimator?: "one-sided" | "generalized-components";
  /** For the rival. Default: the choice of `selectFactors`, and at least the shocks. */
  readonly staticFactors?: number;
  /** Of each block's VAR, or the criterion that chooses it up to 5. Default: `"bic"`. */
  readonly lags?: number | LagCriterion;
  /** The orders of the series over which the estimates are averaged. Default: 30. */
  readonly permutations?: number;
  /** How far responses and forecasts reach. Default: 60. */
  readonly horizon?: number;
  /** Default: a random one, which the result records. */
  readonly seed?: number;
}

/** A value more than four robust standard deviations from its series' center. */
export interface Outlier {
  readonly series: string;
  readonly period: string;
  readonly score: number;
}

/** The result of {@link generalizedFactorModel}, in the series' own units. Pass it to `forecast` or `impulseResponse`. */
export interface GeneralizedFactorModel {
  readonly kind: "generalized-factor-model";
  readonly names: readonly string[];
  readonly shockCount: number;
  /** If the number of shocks was chosen. */
  readonly selection?: DynamicFactorSelection;
  /** The shocks, named shock1, ..., of which each moves none of the series before its own number on impact; or the rival's static factors. */
  readonly factors: Panel;
  /** The common components, with the series' means. */
  readonly common: Panel;
  /** The common share of each series' variance, by the spectral density. */
  readonly commonalities: readonly number[];
  readonly responses: readonly ResponsePath[];
  /** Over the horizon: forecasts of the common components; and of the series, with an autoregression of the rest in the one-sided form. */
  readonly outlook: { readonly common: Panel; readonly estimates: Panel; readonly standardErrors: Panel };
  /** They are found whether or not the fit is robust. */
  readonly outliers: readonly Outlier[];
  /** In a robust fit, the periods that most permutations replaced whole. */
  readonly outlyingPeriods: readonly string[];
  readonly estimator: "one-sided" | "generalized-components";
  readonly robust?: Robust;
  readonly bandwidth: number;
  readonly seed: number;
  readonly data: Panel;
  readonly warnings: readonly string[];
}

export const generalizedFactorRules: Rules<GeneralizedFactorOptions> = {
  ...spectralRules,
  factors: integer(1, 50),
  estimator: oneOf("one-sided", "generalized-components"),
  staticFactors: integer(1, 100),
  lags: lagsRule(0),
  permutations: integer(1, 10_000),
  horizon: integer(1, MAX_HORIZON),
  seed: seedRule,
};

const MOST_LAGS = 5;
const OUTLYING = 4;
/** Normal data have this share of outliers one time in millions. */
const MANY_OUTLIERS = 0.002;
const WEAKLY_IDENTIFIED = 0.05;

function normalCutoffs(degrees: number): { coverage: number; outlying: number; consistency: number } {
  const outlying = chiSquaredQuantile(0.975, degrees);
  return {
    coverage: chiSquaredQuantile(0.75, degrees),
    outlying,
    consistency: 0.975 / (1 - chiSquaredTail(outlying, degrees + 2)),
  };
}

function outliersOf({ series }: Panel, values: Dense): Outlier[] {
  const { values: scores, cols } = engine.run((kernels) => kernels.robustScores(values));
  const found: Outlier[] = [];
  scores.forEach((score, at) => {
    if (Math.abs(score) > OUTLYING)
      found.push({
        series: series[Math.floor(at / cols)].name,
        period: periodName(series[0].calendar, at % cols),
        score,
      });
  });
  return found;
}

/**
 * The general dynamic factor model, in which a few common shocks reach each series with lags of its own, by one-sided filters
 * (Forni, Hallin, Lippi and Zaffaroni 2017). With `robust` it withstands outliers (Trucios et al. 2019).
 * @example forecast(generalizedFactorModel(panel, { robust: true, seed: 1 }), { horizon: 6 }).estimates;
 */
export function generalizedFactorModel(input: Data, options: GeneralizedFactorOptions = {}): GeneralizedFactorModel {
  const method = "generalizedFactorModel";
  checkOptions(method, options, generalizedFactorRules);
  const { estimator = "one-sided", lags = "bic", permutations = 30, horizon = 60, seed = drawSeed() } = options;
  const oneSided = estimator === "one-sided";
  refuseUnused(method, options, oneSided ? ["staticFactors"] : ["lags", "permutations"], "the other estimator");
  const aligned = spectralPanel(method, input);
  const data = createPanel(aligned.panel);
  const spectral = spectralProblem(method, data, options);
  const { rows: n, cols: periods } = spectral.series;
  const selection =
    options.factors === undefined ? selectShocks(method, data, { ...options, bandwidth: undefined, seed }) : undefined;
  const shocks = options.factors ?? Math.max(selection?.factors ?? 1, 1);
  const staticFactors = oneSided
    ? 0
    : (options.staticFactors ?? Math.max(givenOrSelected(method, data, {}).factors, shocks));
  if (Math.max(shocks + 1, staticFactors) > n || 4 * shocks > periods)
    throw new DataError(
      "too-many-factors",
      `${count(n, "series", "series")} of ${periods} periods cannot give so many factors.`,
    );
  if (typeof lags === "number" && lags > spectral.bandwidth)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${theOption("lags")} can be at most the bandwidth, ${spectral.bandwidth}.`,
    );
  checkCells(n * shocks * (horizon + 1), "The responses");
  const order =
    typeof lags === "number"
      ? { lags, penalty: 0 }
      : { lags: Math.min(MOST_LAGS, spectral.bandwidth), penalty: PENALTIES[lags](periods) / periods };
  const problem = {
    spectral,
    shocks,
    horizon,
    order,
    permutations,
    seed,
    cutoffs: normalCutoffs(shocks),
    idiosyncraticLags: Math.min(12, Math.floor(periods / 10)),
    staticFactors,
  };
  const tooFew = new DataError(
    "too-many-factors",
    "The series, or most of their periods, have too few independent components. Use fewer factors.",
  );
  const found = runSpectral(options, (kernels) => kernels.fitGeneralizedFactorModel(problem), tooFew);

  const { calendar } = data.series[0];
  const names = namesOf(data);
  const { means, deviations } = found;
  const panelOf = (first: number, length: number, value: (i: number, t: number) => number): Panel =>
    makePanel(
      data.series.map((one, i) =>
        withValues(
          one,
          new Float64Array(length).map((_, t) => value(i, t)),
          shiftCalendar(calendar, first),
        ),
      ),
    );
  const common = (i: number, t: number): number =>
    means[i] + deviations[i] * found.common.values[i * found.common.cols + t];
  const factors = factorNames(found.factors.rows, oneSided ? "shock" : "factor");
  const robust = robustOf(options);
  const outliers = outliersOf(data, spectral.series);
  const warnings = [
    selection?.factors === 0 && "The criterion finds no common shock. One is fitted all the same.",
    !robust &&
      outliers.length > 5 + MANY_OUTLIERS * n * periods &&
      `The data have ${outliers.length} outliers, which add false shocks and distort forecasts. Set the option "robust".`,
    oneSided &&
      found.identification < WEAKLY_IDENTIFIED &&
      `The first series, ${quoteList(names.slice(0, shocks))}, move almost alike on impact, so the shocks and responses are weakly identified. Put others first. Forecasts are not affected.`,
  ];
  return {
    kind: "generalized-factor-model",
    names,
    shockCount: shocks,
    ...(selection && { selection }),
    factors: panelOfRows(factors, found.factors, calendar),
    common: panelOf(0, periods, common),
    commonalities: toNumbers(found.commonVariances).map((variance) =>
      Math.min(robust === "ma-genton" ? variance : (variance * periods) / (periods - 1), 1),
    ),
    responses: oneSided
      ? toPaths(factors, names, {
          estimates: found.responses.values.map((value, at) => value * deviations[Math.floor(at / (horizon + 1)) % n]),
        })
      : [],
    outlook: {
      common: panelOf(periods, horizon, (i, h) => common(i, periods + h)),
      estimates: panelOf(
        periods,
        horizon,
        (i, h) => common(i, periods + h) + deviations[i] * found.idiosyncratic.values[i * horizon + h],
      ),
      standardErrors: panelOf(
        periods,
        horizon,
        (i, h) => deviations[i] * Math.sqrt(found.forecastVariances.values[i * horizon + h]),
      ),
    },
    outliers,
    outlyingPeriods: toNumbers(found.outlying).flatMap((share, t) => (share > 0.5 ? [periodName(calendar, t)] : [])),
    estimator,
    ...(robust && { robust }),
    bandwidth: spectral.bandwidth,
    seed,
    data,
    warnings: [
      ...aligned.warnings,
      ...(selection?.warnings ?? []),
      ...warnings.filter((warning) => typeof warning === "string"),
    ],
  };
}

function checkReach({ outlook }: GeneralizedFactorModel, horizon: number): void {
  const reach = outlook.estimates.series[0].values.length;
  if (horizon > reach)
    throw new OptionError(
      "invalid-option",
      phrase`This model reaches ${count(reach, "period")} ahead. Fit it with a larger value of ${theOption("horizon")}.`,
    );
}

export function forecastGeneralized(fit: GeneralizedFactorModel, horizon: number, level: number): Forecast {
  checkReach(fit, horizon);
  const [estimates, errors] = [fit.outlook.estimates, fit.outlook.standardErrors].map(({ series }) =>
    makePanel(series.map((one) => withValues(one, one.values.slice(0, horizon)))),
  );
  return toForecast(fit.data, estimates, errors, level, []);
}

/** The paper gives no bands. */
export function generalizedResponses(fit: GeneralizedFactorModel, options: PanelResponseOptions): ImpulseResponse {
  checkOptions("impulseResponse", options, panelResponseRules);
  if (fit.responses.length === 0)
    throw new DataError(
      "invalid-data",
      'Generalized components have no shocks. Fit the model with the estimator "one-sided".',
    );
  const { horizon = Math.min(DEFAULT_HORIZON, fit.responses[0].estimates.length - 1) } = options;
  checkReach(fit, horizon);
  const all = namesOf(fit.factors);
  const [names, shocks] = [toNames(options.series ?? fit.names), toNames(options.shocks ?? all)];
  checkChosen(names, shocks);
  const cumulations = names.map((name) => cumulationsOf(getSeries(fit.data, name), options));
  const responses = shocks.flatMap((shock) =>
    names.map((series, i) => {
      const estimates = fit.responses[
        shockPosition(all, shock) * fit.names.length + indexOfSeries(fit.data, series)
      ].estimates.slice(0, horizon + 1);
      for (let time = 0; time < cumulations[i]; time++)
        for (let h = 1; h <= horizon; h++) estimates[h] += estimates[h - 1];
      return { shock, series, estimates };
    }),
  );
  return {
    kind: "impulse-response",
    responses,
    identification: "short-run",
    cumulative: cumulations.some(Boolean),
    horizon,
    interval: "normal",
    level: DEFAULT_LEVEL,
    draws: 0,
    failedDraws: 0,
    warnings: [],
  };
}
