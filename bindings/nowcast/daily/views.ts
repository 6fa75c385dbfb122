import { parsePeriod } from "../../data/calendar.ts";
import { loadingTable } from "../../factor/loadings-view.ts";
import { formatPercent } from "../../view/numbers.ts";
import { bandChart, bandTable, posteriorTable, samplingFacts, traceCharts } from "../../view/posterior.ts";
import { matrixTable } from "../../view/tables.ts";
import type { ResultTable, View } from "../../view/view.ts";
import { bandPane, densityChart, densityTable, nowcastFact } from "../density-view.ts";
import type { DailyNowcast, QuarterDensity } from "./daily-nowcast.ts";
import { BACKCASTS } from "./daily-setup.ts";
import type { DailyExtremes } from "./extreme-months.ts";
import type { DailyTrack } from "./track-daily-nowcast.ts";

const RELEASE_TITLE = "The figure to be published";
const GROWTH_TITLE = "Underlying growth, without that figure's error";
const PERIOD = { key: "period", label: "Period" };
const PUBLISHED = [{ key: "published", label: "Published" }];

/** The row of a quarter's final estimate. */
const releaseRow = <Row extends QuarterDensity>(row: Row): Row => ({ ...row, ...row.release });

function extremeTables({ months, values }: DailyExtremes): Record<string, ResultTable> {
  return {
    extremeMonths: {
      title: "Extreme months",
      columns: [PERIOD, { key: "scale", label: "Shocks, times the usual", digits: 1 }],
      rows: () => [...months],
      shown: months.length > 0 ? 12 : 0,
    },
    extremeValues: {
      title: "Extreme releases",
      columns: [{ key: "series", label: "Series" }, PERIOD, { key: "value", label: "Value", digits: "own" }],
      rows: () => [...values],
      shown: 0,
    },
  };
}

export function dailyNowcastView(fit: DailyNowcast): View {
  const { level, quarters, selection } = fit;
  const rows = quarters.map((one) => ({ ...one }));
  const indicators = selection?.names.slice(selection.names.length - selection.inclusionProbabilities.length) ?? [];
  const withFirst = (rows: readonly number[][]): number[] => rows[0].slice(rows.length - indicators.length);
  return {
    title: `Nowcast for ${fit.period}, on ${fit.date}`,
    facts: [
      nowcastFact(quarters[BACKCASTS].release, level),
      nowcastFact(fit, level, "Underlying growth"),
      ["Prior", fit.method],
      ...samplingFacts(fit),
    ],
    tables: {
      quarters: densityTable(GROWTH_TITLE, [PERIOD], rows, level),
      releases: { ...densityTable(RELEASE_TITLE, [PERIOD], rows.map(releaseRow), level, PUBLISHED), leads: true },
      ...(fit.extremes && extremeTables(fit.extremes)),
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
      density: () =>
        fit.release
          ? densityChart(`the figure for ${fit.period}`, fit.release, level)
          : densityChart(`growth in ${fit.period}`, fit, level),
      months: () => bandChart("Each month's part of quarterly growth", fit.months, level, { shadesRecessions: true }),
      ...traceCharts(fit),
    },
    warnings: fit.warnings,
  };
}

export function dailyTrackView({ nowcasts, selectionShares, indicators, level, seed, warnings }: DailyTrack): View {
  const rows = nowcasts.flatMap(({ date, quarters }) => quarters.map((quarter) => ({ date, ...quarter })));
  const labels = [{ key: "date", label: "Date" }, PERIOD];
  const panes = [...new Set(nowcasts.map(({ quarters }) => quarters[BACKCASTS].period))].map((period) => {
    const ofPeriod = rows.filter((row) => row.period === period);
    return {
      name: period,
      title: period,
      ...bandPane(
        ofPeriod.map(({ date }) => parsePeriod(date).day - parsePeriod(period).day),
        ofPeriod.map(releaseRow),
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
      nowcasts: { ...densityTable(GROWTH_TITLE, labels, rows, level), shown: 0 },
      releases: {
        ...densityTable(RELEASE_TITLE, labels, rows.map(releaseRow), level, PUBLISHED),
        shown: 24,
        leads: true,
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
        subtitle: `With ${formatPercent(level)} intervals for the figure to be published.`,
        xLabel: "Days from the quarter's start",
        panes,
      }),
    },
    warnings,
  };
}
