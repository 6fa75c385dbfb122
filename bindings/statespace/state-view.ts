import { count } from "../core/wording.ts";
import { DEFAULT_LEVEL } from "../distributions/normal.ts";
import { formatPercent } from "../view/numbers.ts";
import { intervalColumns, likelihoodFact, pathPanes, pathTable, spanOf } from "../view/tables.ts";
import type { Fact, ResultTable, TimeChart } from "../view/view.ts";
import type { EstimatedPath, StateSpaceResult } from "./run.ts";

export function filterFacts(
  { logLikelihood, diffusePeriods, data }: StateSpaceResult,
  { estimates }: EstimatedPath,
): Fact[] {
  return [
    ["Data", `${data.series.length} series, ${spanOf(estimates.series[0])}`],
    likelihoodFact(logLikelihood),
    ["Diffuse start", count(diffusePeriods, "period")],
  ];
}

export function tableOf(title: string, { estimates, standardErrors }: EstimatedPath): ResultTable {
  return pathTable(title, estimates, standardErrors);
}

export function lastStates({ estimates, standardErrors }: EstimatedPath): ResultTable {
  return {
    title: "States in the last period",
    columns: [{ key: "name", label: "State" }, ...intervalColumns(DEFAULT_LEVEL).slice(0, 2)],
    rows: () =>
      estimates.series.map(({ name, values }, j) => ({
        name,
        estimate: values.at(-1),
        standardError: standardErrors.series[j].values.at(-1),
      })),
  };
}

export function chartOf(title: string, { estimates, standardErrors }: EstimatedPath, level = DEFAULT_LEVEL): TimeChart {
  return {
    type: "time",
    title,
    subtitle: `With ${formatPercent(level)} intervals.`,
    panes: pathPanes(estimates, standardErrors, level),
  };
}
