import { formatFixed } from "../../view/numbers.ts";
import { bandTable, posteriorTable, samplingFacts, traceCharts } from "../../view/posterior.ts";
import { spanOf } from "../../view/tables.ts";
import type { Fact, View } from "../../view/view.ts";
import { bandPane, densityChart, densityTable, nowcastFact } from "../density-view.ts";
import { listPeriods } from "../extreme-values.ts";
import type { Bsts } from "./bsts.ts";

const LEADING_PREDICTORS = 12;
const SIGNED = { signed: true };

export function bstsView(fit: Bsts): View {
  const { level, vintages, logBayesFactors: factors, trend } = fit;
  const ranked = fit.coefficients.toSorted((a, b) => b.inclusionProbability - a.inclusionProbability);
  const leading = ranked.slice(0, 2 * LEADING_PREDICTORS);
  const table = posteriorTable("Predictors, the likeliest first", ranked, level, LEADING_PREDICTORS);
  const evidence: Fact[] = factors
    ? [
        [
          "Log Bayes factors",
          `${formatFixed(factors.level, 1, SIGNED)} for a moving level, ${formatFixed(factors.slope, 1, SIGNED)} for a moving slope`,
        ],
      ]
    : [];
  return {
    title: `Nowcast of ${fit.target} for ${fit.period}`,
    facts: [
      nowcastFact(fit, level),
      ["Prior", fit.method],
      ["Sample", spanOf(fit.data)],
      ...(fit.omittedPeriods ? [["Left out as extreme", listPeriods(fit.omittedPeriods)] as Fact] : []),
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
      density: () => densityChart(fit.period, fit, level),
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
