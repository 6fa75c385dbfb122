import { parsePeriod } from "../../data/calendar.ts";
import { loadingTable } from "../../factor/loadings-view.ts";
import { formatPercent } from "../../view/numbers.ts";
import { bandChart, bandTable, posteriorTable, samplingFacts, traceCharts } from "../../view/posterior.ts";
import { matrixTable } from "../../view/tables.ts";
import type { View } from "../../view/view.ts";
import { bandPane, densityChart, densityTable, nowcastFact } from "../density-view.ts";
import type { DailyNowcast } from "./daily-nowcast.ts";
import { BACKCASTS } from "./daily-setup.ts";
import type { DailyTrack } from "./track-daily-nowcast.ts";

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
      months: () => bandChart("Each month's part of quarterly growth", fit.months, level, { shadesRecessions: true }),
      ...traceCharts(fit),
    },
    warnings: fit.warnings,
  };
}

export function dailyTrackView({ nowcasts, selectionShares, indicators, level, seed, warnings }: DailyTrack): View {
  const rows = nowcasts.flatMap(({ date, quarters }) => quarters.map((quarter) => ({ date, ...quarter })));
  const panes = [...new Set(nowcasts.map(({ quarters }) => quarters[BACKCASTS].period))].map((period) => {
    const ofPeriod = rows.filter((row) => row.period === period);
    return {
      name: period,
      title: period,
      ...bandPane(
        ofPeriod.map(({ date }) => parsePeriod(date).day - parsePeriod(period).day),
        ofPeriod,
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
