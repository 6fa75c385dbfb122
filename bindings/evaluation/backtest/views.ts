import { count } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import { withValues } from "../../data/series.ts";
import { positionIn, windowOf } from "../../data/slice.ts";
import type { Chart, Column, ResultTable, View } from "../../view/view.ts";
import type { Backtest, BacktestForecast } from "./backtest.ts";
import type { BacktestScore } from "./track-record.ts";

const TICKS = { daily: "days", weekly: "weeks", monthly: "months", quarterly: "quarters", annual: "years" };
/** The paths of the forecasts are drawn for this many of the last periods. */
const LAST_PATHS = 12;
const MODEL_AND_HORIZON: readonly Column[] = [
  { key: "horizon", label: "Horizon", digits: 0 },
  { key: "model", label: "Model" },
];

/** Time runs to the right, so the axis is the horizon with its sign reversed. */
const axisOf = ({ frequency }: Backtest): string => `${frequency ? TICKS[frequency] : "rows"} from the period's end`;
const nearest = (result: Backtest, model: string): BacktestScore =>
  result.scores
    .filter((score) => score.model === model)
    .reduce((a, b) => (Math.abs(b.horizon) < Math.abs(a.horizon) ? b : a));

function errorChart(result: Backtest): Chart {
  const { scores, models, benchmark } = result;
  const rmse = (model: string, horizon: number): number =>
    scores.find((score) => score.model === model && score.horizon === horizon)?.rootMeanSquaredError ?? Number.NaN;
  const shown = models.filter((model) => model !== benchmark || models.length === 1);
  return {
    type: "curves",
    title: "The error as data arrive",
    subtitle: `Root mean squared error. Dashed: the benchmark, ${benchmark}.`,
    xLabel: axisOf(result),
    panes: shown.map((model) => {
      const horizons = scores.filter((score) => score.model === model).map(({ horizon }) => horizon);
      const [y, rival] = [model, benchmark].map((name) => horizons.map((horizon) => rmse(name, horizon)));
      return { name: model, title: model, x: horizons.map((horizon) => 0 - horizon), y, rival, dots: true };
    }),
  };
}

function pathChart(result: Backtest): Chart {
  const scored = result.forecasts.filter(({ model, outcome }) => model === result.models[0] && outcome !== undefined);
  const periods = [...new Set(scored.map(({ period }) => period))].slice(-LAST_PATHS);
  return {
    type: "curves",
    title: `The path of each forecast: ${result.models[0]}`,
    subtitle: `Dashed: the outcome. Shaded: ${100 * result.level}% intervals.`,
    xLabel: axisOf(result),
    columns: 3,
    panes: periods.map((period) => {
      const path = [
        ...new Map(scored.filter((one) => one.period === period).map((one) => [one.horizon, one])).values(),
      ];
      const [lower, upper] = [0, 1].map((end) => path.map(({ interval, estimate }) => interval?.[end] ?? estimate));
      const rival = path.map(({ outcome }) => Number(outcome));
      return {
        name: period,
        title: period,
        x: path.map(({ horizon }) => 0 - horizon),
        y: path.map(({ estimate }) => estimate),
        lower,
        upper,
        rival,
        dots: true,
      };
    }),
  };
}

function recordChart(result: Backtest): Chart {
  const { outcomes, forecasts, models } = result;
  const panes = models.map((model) => {
    const { horizon, errors } = nearest(result, model);
    const byPeriod = new Map(
      forecasts.filter((one) => one.model === model && one.horizon === horizon).map((one) => [one.period, one]),
    );
    const [period] = byPeriod.keys();
    const first = positionIn(outcomes, outcomes.calendar ? period : Number(period.slice("row ".length)), "last");
    const observed = windowOf(outcomes, first, errors.values.length);
    const line = (pick: (one: BacktestForecast) => number | undefined): typeof observed =>
      withValues(
        observed,
        observed.values.map((_, t) => {
          const one = byPeriod.get(periodName(outcomes.calendar, first + t));
          return (one && pick(one)) ?? Number.NaN;
        }),
      );
    const [lower, upper] = [0, 1].map((end) => line(({ interval }) => interval?.[end]));
    return {
      title: `${model}, horizon ${horizon}`,
      observed,
      estimate: line(({ estimate }) => estimate),
      bands: [{ lower, upper }],
      clipsExtremes: true,
    };
  });
  return {
    type: "time",
    title: "Forecasts against outcomes",
    subtitle: `Gray: ${result.target}. Blue: the forecasts.`,
    panes,
  };
}

function fluctuationChart(result: Backtest): Chart {
  const panes = result.models.flatMap((model) => {
    const { fluctuation, horizon } = nearest(result, model);
    if (!fluctuation) return [];
    const { path, criticalValues } = fluctuation;
    const [lower, upper] = [-1, 1].map((sign) =>
      withValues(
        path,
        path.values.map(() => sign * (criticalValues?.["5%"] ?? 0)),
      ),
    );
    return { title: `${model}, horizon ${horizon}`, estimate: path, bands: [{ lower, upper }] };
  });
  const subtitle = `Below zero the model beats ${result.benchmark}. Outside the shaded band the fluctuation test rejects at 5%.`;
  return { type: "time", title: "Loss differences in a moving window", subtitle, panes };
}

function scoreTables({ scores, benchmark }: Backtest): Record<string, ResultTable> {
  const table = (title: string, columns: readonly Column[], keeps: (score: BacktestScore) => unknown): ResultTable => ({
    title,
    columns: [...MODEL_AND_HORIZON, ...columns],
    rows: () =>
      scores.filter(keeps).map(({ errors, dieboldMariano, fluctuation, ...score }) => {
        const row: Record<string, string | number | undefined> = {
          ...score,
          statistic: dieboldMariano?.statistic,
          pValue: dieboldMariano?.pValue,
          fluctuation: fluctuation?.pValue,
        };
        return Object.fromEntries(
          [...MODEL_AND_HORIZON, ...columns]
            .filter(({ key }) => row[key] !== undefined)
            .map(({ key }) => [key, row[key]]),
        );
      }),
  });
  return {
    scores: table(
      "Scores",
      [
        { key: "count", label: "Count", digits: 0 },
        { key: "rootMeanSquaredError", label: "RMSE", digits: "own" },
        { key: "meanAbsoluteError", label: "MAE", digits: "own" },
        { key: "direction", label: "Direction", digits: 2 },
        { key: "logScore", label: "Log score", digits: 2 },
        { key: "crps", label: "CRPS", digits: "own" },
        { key: "coverage", label: "Coverage", digits: 2 },
      ],
      () => true,
    ),
    ...(scores.some(({ relativeRmse }) => relativeRmse !== undefined) && {
      tests: table(
        `Against ${benchmark}`,
        [
          { key: "relativeRmse", label: "Relative RMSE", digits: 3 },
          { key: "statistic", label: "Diebold-Mariano", digits: 2 },
          { key: "pValue", label: "p-value", digits: "p-value" },
          { key: "fluctuation", label: "Fluctuation p", digits: "p-value" },
        ],
        ({ relativeRmse }) => relativeRmse !== undefined,
      ),
    }),
  };
}

export function backtestView(result: Backtest): View {
  const { target, unit, origins, forecasts, publicationLags, frequency, level, seed } = result;
  return {
    title: `Backtest of ${target}`,
    facts: [
      ["Unit", unit],
      ["Origins", `${origins[0]} to ${origins[origins.length - 1]}, ${count(origins.length, "origin")}`],
      ["Data", publicationLags ? "pseudo-real time: revised values, cut by publication lags" : "real vintages"],
      ...(result.release ? [["Outcomes", `the ${result.release} release`] as const] : []),
      ["Horizon", `${frequency ? TICKS[frequency] : "rows"} from the origin to the end of the period`],
      ["Intervals", `${100 * level}%`],
      ...(seed === undefined ? [] : [["Seed", String(seed)] as const]),
    ],
    tables: {
      ...scoreTables(result),
      forecasts: {
        title: "Forecasts",
        columns: [
          { key: "model", label: "Model" },
          { key: "origin", label: "Origin" },
          { key: "period", label: "Period" },
          { key: "horizon", label: "Horizon", digits: 0 },
          { key: "estimate", label: "Estimate" },
          { key: "standardError", label: "Std. error" },
          { key: "outcome", label: "Outcome" },
        ],
        rows: () => forecasts.map(({ interval, ...row }) => row),
        shown: 0,
      },
      ...(publicationLags && {
        lags: {
          title: "Publication lags",
          columns: [
            { key: "series", label: "Series" },
            { key: "lag", label: "Lag", digits: 0 },
          ],
          rows: () => Object.entries(publicationLags).map(([series, lag]) => ({ series, lag })),
          shown: 0,
        },
      }),
    },
    charts: {
      errors: () => errorChart(result),
      paths: () => pathChart(result),
      record: () => recordChart(result),
      ...(result.models.some((model) => nearest(result, model).fluctuation) && {
        fluctuation: () => fluctuationChart(result),
      }),
    },
    warnings: result.warnings,
  };
}
