import { makePanel, namesOf } from "../../data/panel.ts";
import type { Series } from "../../data/series.ts";
import type { CommonTrendsTest } from "../../disaggregation/common-trends-test.ts";
import type { Disaggregation } from "../../disaggregation/disaggregate.ts";
import type { EstimatedFactors } from "../../disaggregation/estimate-factors.ts";
import type { ImputedIndicator } from "../../disaggregation/impute-indicator.ts";
import type { ImputedPanel } from "../../disaggregation/impute-panel.ts";
import type { Sutse } from "../../disaggregation/sutse.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import type { Stl } from "../../timeseries/stl.ts";
import { formatFixed, formatPercent } from "../numbers.ts";
import type { Chart, Fact, ResultTable, View } from "../view.ts";
import { factorCharts, loadingTable } from "./factor.ts";
import { testTable } from "./inference.ts";
import {
  coefficientTable,
  convergenceFact,
  estimateTable,
  likelihoodFact,
  normalBand,
  pathPanes,
  pathTable,
  spanOf,
} from "./shared.ts";

const LAST_PERIODS = 8;

/** A summary shows its end. */
export function seriesTable(title: string, series: Series, errors?: Series): ResultTable {
  const table = pathTable(title, makePanel([series]), errors && makePanel([errors]));
  return { ...table, shown: LAST_PERIODS, excerpt: () => table.rows().slice(-LAST_PERIODS) };
}

function filledChart(
  estimate: Series,
  observed: Series,
  errors: Series | undefined,
  level: number,
  gray: string,
): Chart {
  const bands = errors ? [normalBand(estimate, errors, level)] : [];
  return {
    type: "time",
    title: estimate.name,
    subtitle: `Gray: ${gray}.${errors ? ` Shaded: ${formatPercent(level)} intervals.` : ""}`,
    panes: [{ observed, estimate, bands }],
  };
}

export function disaggregationView(fit: Disaggregation): View {
  const { series, standardErrors, coefficients, rho, logLikelihood, level } = fit;
  const fitted: Fact[] = [
    ...(rho === undefined ? [] : [["rho", formatFixed(rho, 3)] as const]),
    ...(logLikelihood === undefined ? [] : [likelihoodFact(logLikelihood)]),
  ];
  return {
    title: `Disaggregation of ${series.name}`,
    facts: [["Method", fit.method], ["Conversion", fit.conversion], ["Result", spanOf(series)], ...fitted],
    tables: {
      series: seriesTable("Estimates", series, standardErrors),
      ...(coefficients.length > 0 && { coefficients: { ...coefficientTable(coefficients, level), leads: true } }),
    },
    charts: { series: () => filledChart(series, fit.uniform, standardErrors, level, "the target, spread evenly") },
    warnings: fit.warnings,
  };
}

export function sutseView(fit: Sutse): View {
  const { estimates, standardErrors, adjusted, cycles } = fit;
  const names = namesOf(estimates);
  const parts = makePanel(
    Object.entries(fit.components).flatMap(([part, { series }]) =>
      series.map((one) => ({ ...one, name: `${one.name}: ${part}` })),
    ),
  );
  const parameters = [
    ...Object.entries(fit.covariances)
      .filter(([, matrix]) => matrix.length === names.length)
      .flatMap(([part, matrix]) =>
        matrix.flatMap((row, i) =>
          row.slice(0, i + 1).map((estimate, j) => ({ name: `${part}[${names[i]}, ${names[j]}]`, estimate })),
        ),
      )
      .filter(({ estimate }) => estimate !== 0),
    ...(cycles ?? []).flatMap(({ damping, period }, i) => [
      { name: `damping[${names[i]}]`, estimate: damping },
      { name: `period[${names[i]}]`, estimate: period },
    ]),
    ...(fit.slopes ?? []).map((estimate, i) => ({ name: `slope[${names[i]}]`, estimate })),
  ];
  return {
    title: "Multivariate structural model",
    facts: [
      ["Series", names.join(", ")],
      ["Result", spanOf(estimates.series[0])],
      likelihoodFact(fit.logLikelihood),
      convergenceFact(fit),
    ],
    tables: {
      estimates: pathTable("Estimates", estimates, standardErrors),
      parameters: estimateTable("Covariances of the shocks, and dynamics", parameters),
      components: pathTable("Components", parts),
      ...(adjusted && { adjusted: pathTable("Seasonally adjusted", adjusted) }),
    },
    charts: {
      estimates: () => ({
        type: "time",
        title: "Estimates",
        subtitle: "With 95% intervals.",
        panes: pathPanes(estimates, standardErrors, DEFAULT_LEVEL),
      }),
      components: () => ({ type: "time", title: "Components", panes: pathPanes(parts, undefined, 0) }),
    },
    warnings: fit.warnings,
  };
}

export function commonTrendsTestView({ names, tests, hacLags, observations, warnings }: CommonTrendsTest): View {
  return {
    title: "Tests of common trends (Nyblom and Harvey 2000)",
    facts: [
      ["Series", names.join(", ")],
      ["Sample", `${observations} periods, ${hacLags} lags in the variance`],
    ],
    tables: {
      tests: testTable(
        "Each number of trends, against more",
        tests.map((test) => [`${test.trend}: ${test.trends}`, test]),
      ),
    },
    charts: {},
    reading: [
      "Read from the top: the first kind that rejects no trend is the one to model, with the first number that it does not reject.",
    ],
    warnings,
  };
}

export function imputedIndicatorView(fit: ImputedIndicator): View {
  const { series, observed, standardErrors, coefficients } = fit;
  const gaps = observed.values.filter(Number.isNaN).length;
  return {
    title: `Imputation of ${series.name}`,
    facts: [
      ["Method", fit.method],
      ["Filled", `${gaps} values, in ${spanOf(series)}`],
      ["Own values used", fit.uses],
      ...(fit.iterations > 0 ? [convergenceFact(fit)] : []),
    ],
    tables: {
      series: seriesTable("Estimates", series, standardErrors),
      ...(coefficients.length > 0 && { coefficients: { ...estimateTable("Coefficients", coefficients), leads: true } }),
    },
    charts: { series: () => filledChart(series, observed, standardErrors, DEFAULT_LEVEL, "the values that were seen") },
    warnings: fit.warnings,
  };
}

export function imputedPanelView({ panel, filled, outliers, factorCount, warnings }: ImputedPanel): View {
  return {
    title: "Completed panel",
    facts: [
      ["Series", String(panel.series.length)],
      ["Sample", spanOf(panel.series[0])],
      ["Filled", `${filled} values, of which ${outliers.length} were outliers`],
      ["Factors", String(factorCount)],
    ],
    tables: {
      values: pathTable("Values", panel),
      outliers: {
        title: "Outliers",
        columns: [
          { key: "series", label: "Series" },
          { key: "period", label: "Period" },
          { key: "value", label: "Value", digits: "own" },
        ],
        rows: () => [...outliers],
        shown: outliers.length > 0 ? 10 : 0,
      },
    },
    charts: { series: () => ({ type: "time", title: "Completed series", panes: pathPanes(panel, undefined, 0) }) },
    warnings,
  };
}

export function estimatedFactorsView(fit: EstimatedFactors): View {
  const { factors: paths, ...others } = factorCharts(fit, "Factors");
  return {
    title: "Factors",
    facts: [
      ["Series", String(fit.names.length)],
      ["Sample", spanOf(fit.factors.series[0])],
      ["Estimator", fit.estimator],
    ],
    tables: {
      factors: pathTable("Factors", fit.factors),
      loadings: loadingTable(fit.names, namesOf(fit.factors), fit.loadings, [
        { key: "errorVariance", label: "Error variance", digits: 3, values: fit.errorVariances },
      ]),
    },
    charts: { factors: paths, ...others },
    warnings: fit.warnings,
  };
}

export function stlView(fit: Stl): View {
  const parts = makePanel(
    (["adjusted", "trend", "seasonal", "remainder"] as const).map((name) => ({ ...fit[name], name })),
  );
  return {
    title: `Seasonal decomposition of ${fit.trend.name}`,
    facts: [
      ["Sample", spanOf(fit.trend)],
      ["Period", String(fit.period)],
    ],
    tables: { components: pathTable("Components", parts), adjusted: seriesTable("Seasonally adjusted", fit.adjusted) },
    charts: { components: () => ({ type: "time", title: fit.trend.name, panes: pathPanes(parts, undefined, 0) }) },
    warnings: fit.warnings,
  };
}
