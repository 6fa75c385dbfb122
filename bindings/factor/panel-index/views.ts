import { count, grouped } from "../../core/wording.ts";
import { makePanel, type Panel } from "../../data/panel.ts";
import { withValues } from "../../data/series.ts";
import { drawFacts, testTable } from "../../view/inference.ts";
import { formatPercent } from "../../view/numbers.ts";
import {
  coefficientTable,
  convergenceFact,
  likelihoodFact,
  longRows,
  pathPanes,
  pathTable,
} from "../../view/tables.ts";
import type { Fact, ResultTable, View } from "../../view/view.ts";
import type { PanelFactorIndex } from "./panel-factor-index.ts";

function gapFacts({ observed, indicators }: PanelFactorIndex): Fact[] {
  if (!observed) return [];
  const counts = observed.series.flatMap(({ values }) => Array.from(values));
  const absent = counts.filter((present) => present === 0).length;
  const partial = counts.filter((present) => present > 0 && present < indicators.length).length;
  const facts: Fact[] = [];
  if (absent > 0)
    facts.push([
      "Absent",
      `${grouped(absent)} of ${grouped(counts.length)} unit-periods, where the index is a prediction`,
    ]);
  if (partial > 0) facts.push(["Incomplete", `${count(partial, "row")} with some indicators missing`]);
  return facts;
}

function indexTable({ index, standardErrors, observed }: PanelFactorIndex): ResultTable {
  const table = pathTable("Index", index, standardErrors);
  if (!observed) return table;
  return {
    ...table,
    columns: [...table.columns, { key: "observed", label: "Indicators observed" }],
    rows: () => longRows({ estimate: index, standardError: standardErrors, observed }),
  };
}

/** Blanks the index before each unit's first value and after its last, when the unit may not have existed. */
function indexWhilePresent({ index, observed }: PanelFactorIndex): Panel {
  if (!observed) return index;
  return makePanel(
    index.series.map((series, j) => {
      const present = Array.from(observed.series[j].values, (indicators) => indicators > 0);
      const [first, last] = [present.indexOf(true), present.lastIndexOf(true)];
      return withValues(
        series,
        series.values.map((value, t) => (t >= first && t <= last ? value : Number.NaN)),
      );
    }),
  );
}

export function panelFactorIndexView(fit: PanelFactorIndex): View {
  const { index, standardErrors, periods, level, normality, likelihoodPath, thresholdIndex } = fit;
  return {
    title: "Panel factor index",
    facts: [
      ["Sample", `${index.series.length} units, ${periods[0]} to ${periods.at(-1)}`],
      ...gapFacts(fit),
      ["Estimator", fit.estimator],
      ["Standard errors", fit.covariance ?? "none"],
      likelihoodFact(fit.logLikelihood),
      convergenceFact(fit),
      ...drawFacts(fit),
    ],
    tables: {
      index: indexTable(fit),
      coefficients: { ...coefficientTable(fit.coefficients, level), shown: 30 },
      tests: testTable("Normality of the innovations", [
        ["Skewness", normality.skewness],
        ["Kurtosis", normality.kurtosis],
        ["Both", normality.omnibus],
      ]),
      ...(thresholdIndex && { thresholds: pathTable("Threshold index", thresholdIndex) }),
    },
    charts: {
      index: () => ({
        type: "time",
        title: "Index",
        subtitle: `With ${formatPercent(level)} intervals.`,
        panes: pathPanes(indexWhilePresent(fit), standardErrors, level),
      }),
      ...(likelihoodPath.length > 0 && {
        likelihood: () => ({
          type: "curves" as const,
          title: "Log-likelihood",
          xLabel: "Iteration",
          panes: [{ x: likelihoodPath.map((_, j) => j + 1), y: likelihoodPath, omitsZero: true }],
        }),
      }),
    },
    warnings: fit.warnings,
  };
}
