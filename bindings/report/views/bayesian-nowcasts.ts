import { parsePeriod } from "../../data/calendar.ts";
import type { BstsEvaluation } from "../../evaluation/evaluate-bsts.ts";
import type { Bsts, DensityNowcast } from "../../nowcast/bsts.ts";
import type { DailyNowcast } from "../../nowcast/daily-nowcast.ts";
import type { DailyTrack } from "../../nowcast/track-daily-nowcast.ts";
import { formatFixed, formatInterval, formatNumber, formatPercent } from "../numbers.ts";
import type { Chart, Column, CurvePane, Fact, ResultTable, View } from "../view.ts";
import { loadingTable } from "./factor.ts";
import { bandChart, bandTable, posteriorTable, samplingFacts, traceCharts } from "./posterior.ts";
import { intervalColumns, matrixTable, spanOf } from "./shared.ts";

const LEADING_PREDICTORS = 12;

const nowcastFact = ({ estimate, interval }: DensityNowcast, level: number): Fact => [
  "Nowcast",
  `${formatNumber(estimate)}, ${formatPercent(level)} interval ${formatInterval(interval)}`,
];

function densityTable(
  title: string,
  labels: readonly Column[],
  rows: readonly (DensityNowcast & Record<string, unknown>)[],
  level: number,
): ResultTable {
  return {
    title,
    columns: [...labels, ...intervalColumns(level)],
    rows: () =>
      rows.map((row) => ({
        ...Object.fromEntries(labels.map(({ key }) => [key, String(row[key])])),
        estimate: row.estimate,
        standardError: row.standardError,
        lower: row.interval[0],
        upper: row.interval[1],
      })),
  };
}

function densityChart({ predictive, estimate, interval, period, level }: Bsts | DailyNowcast): Chart {
  return {
    type: "histograms",
    title: `The density for ${period}`,
    subtitle: `Orange: its mean. Dashed: its ${formatPercent(level)} interval.`,
    panes: [{ draws: predictive, mark: estimate, interval }],
  };
}

const bandPane = (x: readonly number[], points: readonly DensityNowcast[]): CurvePane => ({
  x,
  y: points.map(({ estimate }) => estimate),
  lower: points.map(({ interval }) => interval[0]),
  upper: points.map(({ interval }) => interval[1]),
});

export function bstsView(fit: Bsts): View {
  const { level, vintages, logBayesFactors: factors, trend } = fit;
  const ranked = fit.coefficients.toSorted((a, b) => b.inclusionProbability - a.inclusionProbability);
  const leading = ranked.slice(0, 2 * LEADING_PREDICTORS);
  const table = posteriorTable("Predictors, the likeliest first", ranked, level, LEADING_PREDICTORS);
  const evidence: Fact[] = factors
    ? [
        [
          "Log Bayes factors",
          `${formatFixed(factors.level, 1, true)} for a moving level, ${formatFixed(factors.slope, 1, true)} for a moving slope`,
        ],
      ]
    : [];
  return {
    title: `Nowcast of ${fit.target} for ${fit.period}`,
    facts: [
      nowcastFact(fit, level),
      ["Prior", fit.method],
      ["Sample", spanOf(fit.data)],
      ...evidence,
      ...samplingFacts(fit),
    ],
    tables: {
      vintages: {
        ...densityTable(
          "Nowcasts",
          [{ key: "name", label: "After" }],
          vintages.map((one) => ({ ...one })),
          level,
        ),
        ...(vintages.length === 1 && { shown: 0 }),
      },
      ...(ranked.length > 0 && {
        coefficients: {
          ...table,
          columns: [
            table.columns[0],
            { key: "inclusionProbability", label: "Included", digits: 2 },
            ...table.columns.slice(1, 5),
          ],
        },
      }),
      deviations: posteriorTable("Standard deviations", fit.deviations, level),
      trend: bandTable("Trend", trend, level),
    },
    charts: {
      density: () => densityChart(fit),
      trend: () => ({
        type: "time",
        title: `The trend of ${fit.target}`,
        subtitle: "Gray: the data.",
        panes: [
          {
            observed: fit.data,
            estimate: trend.estimates.series[0],
            bands: [{ lower: trend.lower.series[0], upper: trend.upper.series[0] }],
            clipsExtremes: true,
          },
        ],
      }),
      ...(vintages.length > 1 && {
        vintages: () => ({
          type: "curves" as const,
          title: `The nowcast for ${fit.period} as data come out`,
          xLabel: "Publications",
          panes: [bandPane([...vintages.keys()], vintages)],
        }),
      }),
      ...(ranked.length > 0 && {
        inclusion: () => ({
          type: "bars" as const,
          title: "Inclusion probabilities",
          subtitle: "Downward where the coefficient is mostly negative.",
          names: leading.map(({ name }) => name),
          panes: [
            {
              name: "",
              values: leading.map(({ inclusionProbability: all, positiveProbability }) =>
                2 * positiveProbability < all ? -all : all,
              ),
            },
          ],
        }),
        sizes: () => ({
          type: "curves" as const,
          title: "The size of the model",
          xLabel: "Predictors",
          panes: [{ x: [...fit.modelSizes.keys()], y: fit.modelSizes, dots: true }],
        }),
      }),
      errors: () => ({
        type: "time",
        title: "Cumulative absolute one-step errors",
        panes: [{ estimate: fit.cumulativeErrors }],
      }),
      ...traceCharts(fit),
    },
    warnings: fit.warnings,
  };
}

export function bstsEvaluationView({ vintages, benchmark, periods, seed, warnings }: BstsEvaluation): View {
  const scores = Object.entries({ rootMeanSquaredError: "RMSE", logScore: "Log score", crps: "CRPS" }) as [
    Exclude<keyof typeof benchmark, "name">,
    string,
  ][];
  return {
    title: "Scores of density nowcasts",
    facts: [
      ["Periods", `${periods[0]} to ${periods.at(-1)}`],
      ["Seed", String(seed)],
    ],
    tables: {
      scores: {
        title: "Scores",
        columns: [{ key: "name", label: "After" }, ...scores.map(([key, label]) => ({ key, label }))],
        rows: () => [...vintages, benchmark].map((row) => ({ ...row })),
      },
    },
    charts: {
      scores: () => ({
        type: "curves",
        title: "Scores as data come out",
        subtitle: "Dashed: an AR(2).",
        xLabel: "Publications",
        panes: scores.map(([key, title]) => ({
          title,
          x: [...vintages.keys()],
          y: vintages.map((row) => row[key]),
          rival: vintages.map(() => benchmark[key]),
          omitsZero: true,
          dots: vintages.length < 12,
        })),
      }),
    },
    warnings,
  };
}

export function dailyNowcastView(fit: DailyNowcast): View {
  const { level, quarters, selection } = fit;
  const period = [{ key: "period", label: "Period" }];
  const indicators = selection?.names.slice(selection.names.length - selection.inclusionProbabilities.length) ?? [];
  const withFirst = (rows: readonly number[][]): number[] => rows[0].slice(rows.length - indicators.length);
  return {
    title: `Nowcast for ${fit.period}, on ${fit.date}`,
    facts: [nowcastFact(fit, level), ["Prior", fit.method], ...samplingFacts(fit)],
    tables: {
      quarters: densityTable(
        "Growth",
        period,
        quarters.map((one) => ({ ...one })),
        level,
      ),
      releases: densityTable(
        "Its final estimate",
        period,
        quarters.map((one) => ({ period: one.period, ...one.release })),
        level,
      ),
      coefficients: posteriorTable("Parameters", fit.coefficients, level, 0),
      ...(selection && {
        selection: {
          ...loadingTable(
            indicators,
            [],
            indicators.map(() => []),
            [
              {
                key: "inclusionProbability",
                label: "Loading in slab",
                digits: 2,
                values: selection.inclusionProbabilities,
              },
              { key: "linkProbability", label: "Linked", digits: 2, values: withFirst(selection.linkProbabilities) },
              { key: "sharedDays", label: "Shared days", digits: 0, values: withFirst(selection.sharedDays) },
            ],
          ),
          title: `Indicators, and their links to ${selection.names[0]}`,
        },
        links: {
          ...matrixTable("Chances of links", selection.names, selection.names, selection.linkProbabilities),
          shown: 0,
        },
      }),
      months: bandTable("Months", fit.months, level),
      days: bandTable("Days", fit.days, level),
    },
    charts: {
      density: () => densityChart(fit),
      months: () => bandChart("Each month's part of quarterly growth", fit.months, level, true),
      ...traceCharts(fit),
    },
    warnings: fit.warnings,
  };
}

export function dailyTrackView({ nowcasts, selectionShares, indicators, level, seed, warnings }: DailyTrack): View {
  const rows = nowcasts.flatMap(({ date, quarters }) => quarters.map((quarter) => ({ date, ...quarter })));
  const panes = [...new Set(nowcasts.map(({ quarters }) => quarters[2].period))].map((period) => {
    const own = rows.filter((row) => row.period === period);
    return {
      name: period,
      title: period,
      ...bandPane(
        own.map(({ date }) => parsePeriod(date).day - parsePeriod(period).day),
        own,
      ),
    };
  });
  return {
    title: "Nowcasts over time",
    facts: [
      ["Dates", `${nowcasts[0].date} to ${nowcasts.at(-1)?.date}`],
      ["Seed", String(seed)],
    ],
    tables: {
      nowcasts: {
        ...densityTable(
          "Growth",
          [
            { key: "date", label: "Date" },
            { key: "period", label: "Period" },
          ],
          rows,
          level,
        ),
        shown: 24,
      },
      ...(selectionShares && {
        selection: matrixTable(
          "Shares of dates on which each was selected",
          indicators,
          selectionShares.map(({ span }) => span),
          indicators.map((_, i) => selectionShares.map(({ shares }) => shares[i])),
        ),
      }),
    },
    charts: {
      nowcasts: () => ({
        type: "curves",
        title: "Each quarter's growth, as releases come out",
        subtitle: `With ${formatPercent(level)} intervals.`,
        xLabel: "Days from the quarter's start",
        panes,
      }),
    },
    warnings,
  };
}
