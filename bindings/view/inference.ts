// Tables, facts and charts of coefficients, tests and draws.
import { count } from "../core/wording.ts";
import type { Series } from "../data/series.ts";
import type { TestedCoefficient } from "../distributions/coefficient.ts";
import type { Test } from "../distributions/tails.ts";
import type { DrawRecord } from "../resampling/draws.ts";
import type { BootstrapTest } from "../resampling/p-value.ts";
import { formatPercent, formatPValue } from "./numbers.ts";
import { intervalColumns, spanOf } from "./tables.ts";
import type { Chart, Column, Fact, IntervalsChart, ResultTable, View } from "./view.ts";

export const P_VALUE: Column = { key: "pValue", label: "p-value", digits: "p-value" };

export function testedTable(
  coefficients: readonly TestedCoefficient[],
  level: number,
  title = "Coefficients",
): ResultTable {
  return {
    title,
    columns: [
      { key: "name", label: "Name" },
      ...intervalColumns(level),
      { key: "statistic", label: "t", digits: 2 },
      P_VALUE,
    ],
    rows: () =>
      coefficients.map(({ name, estimate, standardError, interval: [lower, upper], statistic, pValue }) => ({
        name,
        estimate,
        standardError,
        lower,
        upper,
        statistic,
        pValue,
      })),
  };
}

/** A table with a row for each test that is defined. Columns that no test fills are left out. */
export function testTable(
  title: string,
  tests: readonly (readonly [name: string, test: BootstrapTest | undefined])[],
  { withCriticalValues = false } = {},
): ResultTable {
  const rows = tests.flatMap(([name, test]) => {
    if (!test) return [];
    const { statistic, degreesOfFreedom, pValue, simulationError, asymptoticPValue, criticalValues: critical } = test;
    return [
      {
        test: name,
        statistic,
        degreesOfFreedom: degreesOfFreedom?.join(", "),
        ...(withCriticalValues &&
          critical && { critical10: critical["10%"], critical5: critical["5%"], critical1: critical["1%"] }),
        pValue,
        ...(simulationError !== undefined && { simulationError, asymptoticPValue }),
      },
    ];
  });
  const columns: Column[] = [
    { key: "test", label: "Test" },
    { key: "statistic", label: "Statistic", digits: "own" },
    { key: "degreesOfFreedom", label: "df" },
    ...(withCriticalValues ? [10, 5, 1] : []).map(
      (percent): Column => ({ key: `critical${percent}`, label: `${percent}%`, digits: "own" }),
    ),
    P_VALUE,
    { key: "simulationError", label: "Sim. error", digits: "p-value" },
    { key: "asymptoticPValue", label: "Asymptotic p", digits: "p-value" },
  ];
  const used = ({ key }: Column): boolean =>
    rows.length === 0 || rows.some((row) => row[key as keyof typeof row] !== undefined);
  return { title, columns: columns.filter(used), rows: () => rows };
}

/** Writes restrictions as equations. A bare name means that its coefficient is zero. */
export function equationsOf(restrictions: readonly string[]): string {
  return restrictions.map((equation) => (equation.includes("=") ? equation : `${equation} = 0`)).join("; ");
}

/** `details` are the scheme and its settings. */
export function drawFacts({ draws, seed }: DrawRecord, ...details: (string | false | undefined)[]): Fact[] {
  if (draws === 0) return [];
  return [["Bootstrap", [...details.filter(Boolean), count(draws, "draw"), `seed ${seed}`].join(", ")]];
}

export function weightsDetail({ weights }: { readonly weights?: string }): string | undefined {
  return weights && `${weights === "normal" ? weights : weights[0].toUpperCase() + weights.slice(1)} weights`;
}

/** The constant is left out, since it would dwarf the rest. */
export function coefficientChart(coefficients: IntervalsChart["rows"], level: number): Chart {
  const constant = coefficients.some(({ name }) => name === "(constant)") ? "(constant)" : "constant";
  const slopes = coefficients.filter(({ name }) => name !== constant);
  return {
    type: "intervals",
    title: "Coefficients",
    subtitle: `With ${formatPercent(level)} intervals.`,
    rows: slopes.length > 0 ? slopes : coefficients,
  };
}

export function residualChart(residuals: Series): Chart {
  return { type: "time", title: "Residuals", panes: [{ observed: residuals }] };
}

export function drawCharts(
  coefficients: readonly TestedCoefficient[],
  replicates: readonly Float64Array[],
  level: number,
): View["charts"] {
  if (replicates[0].length === 0) return {};
  const panes = coefficients.map(({ name, estimate, interval }, j) => ({
    name,
    draws: replicates[j],
    mark: estimate,
    interval,
  }));
  const subtitle = `Orange: the estimate. Dashed: its ${formatPercent(level)} interval.`;
  return { draws: () => ({ type: "histograms", title: "Bootstrap draws", subtitle, panes }) };
}

/** A histogram of a statistic's bootstrap draws under the null hypothesis, if there are any. */
export function nullCharts({
  statistic,
  pValue,
  replicates,
}: Test & { readonly replicates: Float64Array }): View["charts"] {
  if (replicates.length === 0) return {};
  const subtitle = `Orange: the sample's statistic, with p = ${formatPValue(pValue)}.`;
  return {
    draws: () => ({
      type: "histograms",
      title: "The statistic's bootstrap distribution",
      subtitle,
      panes: [{ draws: replicates, mark: statistic }],
    }),
  };
}

export function sampleFact(observations: number, residuals: Series): Fact {
  return ["Sample", [count(observations, "row"), residuals.calendar && spanOf(residuals)].filter(Boolean).join(", ")];
}

export function optionalFact(label: string, value: number | undefined): Fact[] {
  return value === undefined ? [] : [[label, String(value)]];
}
