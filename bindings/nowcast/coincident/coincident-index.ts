import { exp, ln } from "../../core/elementary.ts";
import {
  type Convergence,
  convergenceWarnings,
  type IterationOptions,
  iterationRules,
  toConvergence,
  watchSearch,
} from "../../core/iteration.ts";
import {
  checkOptions,
  finite,
  flag,
  integer,
  oneOf,
  probability,
  type Rules,
  record,
  refuseUnused,
} from "../../core/options.ts";
import { type Data, getSeries, makePanel, type Panel, toPanel } from "../../data/panel.ts";
import { type Recessions, recessionsRule, usRecessions } from "../../data/recessions.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { boundsOf } from "../../disaggregation/runs.ts";
import { type Coefficient, toCoefficient } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { chiSquaredTest, type Test } from "../../distributions/tails.ts";
import { copyRow } from "../../engine/dense.ts";
import { positionOfLeast } from "../../statistics/lag-order.ts";
import {
  type CoincidentSettings,
  fitCoincident,
  type GrowthSeries,
  parameterNames,
  toGrowthSeries,
} from "./coincident-model.ts";
import { deviationOf, indexOf, meanOf, rivalGrowth, type TurningPoint, turningPointsOf } from "./rival-indices.ts";

/** Options of {@link coincidentIndex}. */
export interface CoincidentIndexOptions extends IterationOptions {
  /** `"growth"` says that the series are 100 times log differences already. Default: `"levels"`. */
  readonly input?: "levels" | "growth";
  /** Of the factor, and of each series' own part. Default: 1 and 2. */
  readonly lags?: number;
  readonly errorLags?: number;
  /** Chooses both instead, from 0 to `maxLags`, by default 4. */
  readonly criterion?: "aic" | "bic";
  readonly maxLags?: number;
  /** `"approximate"`, as in the paper's tables, starts the state at zero. Default: `"exact"`. */
  readonly likelihood?: "exact" | "approximate";
  /** Estimates the means with the rest, instead of taking out the sample's. Default: false. */
  readonly estimateMeans?: boolean;
  /** The quarterly series' own dynamics give the likelihood several peaks. Further starts look for higher ones. Default: 1. */
  readonly starts?: number;
  /** Start values, by the coefficients' names. */
  readonly initial?: Readonly<Record<string, number>>;
  /** Adds the Stock-Watson and the composite indices. Default: true. */
  readonly rivals?: boolean;
  /** The Stock-Watson trend weighs the series' raw means, as in the paper, or their standardized ones. Default: `"raw"`. */
  readonly rivalMeans?: "raw" | "standardized";
  /** Reference dates for turning points. Default: the NBER's. */
  readonly recessions?: Recessions;
  readonly level?: number;
}

/** A pair of orders that was tried. The criteria are for each month. */
export interface CoincidentOrders {
  readonly lags: number;
  readonly errorLags: number;
  readonly logLikelihood: number;
  readonly aic: number;
  readonly bic: number;
  /** Where one of it and the chosen pair is nested in the other: the likelihood-ratio test of the smaller. */
  readonly test?: Test;
}

/** The result of {@link coincidentIndex}. Growth is monthly, in percent, and in the units of the first quarterly series. */
export interface CoincidentIndex extends Convergence {
  readonly kind: "coincident-index";
  /** The smoothed index, which is one in the first month. */
  readonly index: Series;
  /** That, as `smoothed`; `updated`, from the data up to each month; and any rivals, of which the Conference Board's averages 100 in its first year. */
  readonly indices: Panel;
  readonly growth: Panel;
  /** The smoothed factor, which has no mean. */
  readonly factor: Series;
  readonly factorErrors: Series;
  /** The first quarterly series by month: the index's growth plus its own. From levels, its quarters are the geometric means of `level`. */
  readonly monthly?: { readonly growth: Series; readonly standardErrors: Series; readonly level?: Series };
  readonly coefficients: readonly Coefficient[];
  /** For each series, the quarterly ones first: its loading over its growth's standard deviation. */
  readonly standardizedLoadings: readonly { readonly name: string; readonly estimate: number }[];
  /** Of the indices' growth. */
  readonly moments: readonly {
    readonly name: string;
    readonly mean: number;
    readonly deviation: number;
    readonly least: number;
    readonly most: number;
  }[];
  readonly correlations: number[][];
  readonly turningPoints: readonly TurningPoint[];
  readonly lags: number;
  readonly errorLags: number;
  readonly orders?: readonly CoincidentOrders[];
  readonly logLikelihood: number;
  readonly level: number;
  readonly warnings: readonly string[];
}

export const coincidentIndexRules: Rules<CoincidentIndexOptions> = {
  ...iterationRules,
  input: oneOf("levels", "growth"),
  lags: integer(0, 12),
  errorLags: integer(0, 6),
  criterion: oneOf("aic", "bic"),
  maxLags: integer(0, 6),
  likelihood: oneOf("exact", "approximate"),
  estimateMeans: flag,
  starts: integer(1, 100),
  initial: record,
  rivals: flag,
  rivalMeans: oneOf("raw", "standardized"),
  recessions: recessionsRule,
  level: probability,
};

const METHOD = "coincidentIndex";

/** Each pair starts from the estimates of one that is nested in it. */
function searchOrders(
  columns: readonly GrowthSeries[],
  settings: CoincidentSettings,
  criterion: "aic" | "bic",
  most: number,
): { orders: CoincidentOrders[]; chosen: CoincidentSettings } {
  const months = columns[0].series.values.length;
  const fits: { order: CoincidentOrders; initial: Record<string, number>; size: number }[] = [];
  for (let at = 0; at < (most + 1) * (most + 1); at++) {
    const own = { ...settings, lags: Math.floor(at / (most + 1)), errorLags: at % (most + 1) };
    const nested = [own.errorLags > 0 && fits[at - 1], own.lags > 0 && fits[at - most - 1]]
      .filter((fit) => fit !== false)
      .sort((a, b) => b.order.logLikelihood - a.order.logLikelihood)[0];
    const names = parameterNames(columns, own);
    const { parameters, logLikelihood } = fitCoincident(
      columns,
      { ...own, initial: nested ? { ...Object.fromEntries(names.map((name) => [name, 0])), ...nested.initial } : {} },
      false,
    );
    const order = {
      lags: own.lags,
      errorLags: own.errorLags,
      logLikelihood,
      aic: (names.length - logLikelihood) / months,
      bic: ((names.length * ln(months)) / 2 - logLikelihood) / months,
    };
    fits.push({
      order,
      initial: Object.fromEntries(names.map((name, k) => [name, parameters[k]])),
      size: names.length,
    });
  }
  const best = fits[positionOfLeast(fits.map(({ order }) => order[criterion]))];
  const orders = fits.map(({ order, size }) => {
    const nests = size !== best.size && (order.lags - best.order.lags) * (order.errorLags - best.order.errorLags) >= 0;
    return nests
      ? {
          ...order,
          test: chiSquaredTest(
            Math.max(2 * Math.sign(size - best.size) * (order.logLikelihood - best.order.logLikelihood), 0),
            Math.abs(size - best.size),
          ),
        }
      : order;
  });
  return {
    orders,
    chosen: { ...settings, lags: best.order.lags, errorLags: best.order.errorLags, initial: best.initial, starts: 1 },
  };
}

/** Scaled so that the first whole quarter's geometric mean is the series' value. */
function monthlyLevel(growth: Series, quarterly: Series): Series | undefined {
  const index = indexOf(growth);
  const bounds = boundsOf(quarterly, growth.calendar ?? 3);
  const k = quarterly.values.findIndex((value, at) => bounds[at] >= 0 && !Number.isNaN(value));
  const unit = quarterly.values[k] / exp(meanOf(index.values.slice(bounds[k], bounds[k + 1]).map(ln)));
  return k < 0 ? undefined : { ...index, values: index.values.map((value) => unit * value) };
}

function rebased(index: Series): Series {
  const base = meanOf(index.values.subarray(0, 12));
  return index.name === "conference-board"
    ? { ...index, values: index.values.map((value) => (100 * value) / base) }
    : index;
}

/**
 * A monthly index of the business cycle, and monthly GDP, from quarterly and monthly series (Mariano and Murasawa 2003).
 * @example coincidentIndex(selectSeries(usEconomy(), ["GDPC1", "PAYEMS", "W875RX1", "INDPRO"])).index;
 */
export function coincidentIndex(data: Data, options: CoincidentIndexOptions = {}): CoincidentIndex {
  checkOptions(METHOD, options, coincidentIndexRules);
  const {
    input = "levels",
    lags = 1,
    errorLags = 2,
    criterion,
    maxLags = 4,
    starts = 1,
    initial = {},
    tolerance = 1e-8,
    maxIterations = 500,
    level = DEFAULT_LEVEL,
    rivals = true,
  } = options;
  refuseUnused(
    METHOD,
    options,
    criterion ? ["lags", "errorLags", "initial"] : ["maxLags"],
    criterion ? "given orders" : 'a "criterion"',
  );
  const columns = toGrowthSeries(data, input === "levels");
  const watch = watchSearch(options);
  let completed = 0;
  const given = {
    lags,
    errorLags,
    exact: options.likelihood !== "approximate",
    unitShocks: false,
    estimatesMeans: options.estimateMeans === true,
    tolerance,
    maxIterations,
    starts,
    initial,
    progress: (_: number, value: number): void => watch(++completed, value),
  };
  checkOptions(
    `${METHOD}'s initial`,
    initial,
    Object.fromEntries(parameterNames(columns, given).map((name) => [name, finite])),
  );
  const { orders, chosen: settings } = criterion
    ? searchOrders(columns, given, criterion, maxLags)
    : { orders: undefined, chosen: given };
  const found = fitCoincident(columns, settings, true);
  const names = parameterNames(columns, settings);
  const [lead] = columns;
  const { calendar, name } = lead.series;
  const drift = (lead.mean + found.means.values[0]) / (lead.quarterly ? 3 : 1);
  const path = (label: string, row: number, mean = 0): Series =>
    makeSeries(
      label,
      copyRow(found.paths, row).map((value) => value + mean),
      calendar,
    );
  const growth = [
    path("smoothed", 2, drift),
    path("updated", 0, drift),
    ...(rivals
      ? rivalGrowth(
          columns.filter(({ quarterly }) => !quarterly),
          settings,
          options.rivalMeans === "standardized",
        )
      : []),
  ];
  const indices = growth.map((one) => rebased(indexOf(one)));
  const moments = growth.map(({ name: label, values }) => ({
    name: label,
    mean: meanOf(values),
    deviation: deviationOf(values),
    least: values.reduce((a, b) => Math.min(a, b)),
    most: values.reduce((a, b) => Math.max(a, b)),
  }));
  const scores = growth.map(({ values }, j) => values.map((value) => (value - moments[j].mean) / moments[j].deviation));
  const own = path(name, 4, drift);
  const monthlyLevels =
    lead.quarterly && input === "levels" ? monthlyLevel(own, getSeries(toPanel(data), name)) : undefined;
  const means = settings.estimatesMeans
    ? columns.map(({ series, mean }, i) =>
        toCoefficient(
          `mean[${series.name}]`,
          mean + found.means.values[i],
          found.means.values[columns.length + i],
          level,
        ),
      )
    : [];
  const convergence = toConvergence(found.stopReason, found.iterations);
  return {
    kind: "coincident-index",
    index: { ...indices[0], name: "index", values: indices[0].values.slice() },
    indices: makePanel(indices),
    growth: makePanel(growth),
    factor: path("factor", 2),
    factorErrors: path("factor", 3),
    ...(lead.quarterly && {
      monthly: { growth: own, standardErrors: path(name, 5), ...(monthlyLevels && { level: monthlyLevels }) },
    }),
    coefficients: [
      ...names.map((label, k) => toCoefficient(label, found.parameters[k], found.standardErrors[k], level)),
      ...means,
    ],
    standardizedLoadings: columns.map(({ series, scale }) => ({
      name: series.name,
      estimate: (found.parameters[names.indexOf(`loading[${series.name}]`)] ?? 1) / scale,
    })),
    moments,
    correlations: scores.map((a) =>
      scores.map((b) => a.reduce((total, value, t) => total + value * b[t], 0) / (a.length - 1)),
    ),
    turningPoints: indices.flatMap((index) => turningPointsOf(index, options.recessions ?? usRecessions())),
    lags: settings.lags,
    errorLags: settings.errorLags,
    ...(orders && { orders }),
    logLikelihood: found.logLikelihood,
    level,
    ...convergence,
    warnings: [
      ...convergenceWarnings(convergence),
      ...(found.standardErrors.length === 0
        ? [
            "There are no standard errors, as the information matrix is singular. A series may all but equal the factor.",
          ]
        : []),
    ],
  };
}
