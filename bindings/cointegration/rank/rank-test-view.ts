// The facts, the table and the chart that the views of all rank tests share.
import { count } from "../../core/wording.ts";
import type { BootstrapTest } from "../../resampling/p-value.ts";
import { lagsFact } from "../../timeseries/system-view.ts";
import { termsFact } from "../../timeseries/unit-root/views.ts";
import { P_VALUE } from "../../view/inference.ts";
import { formatPercent } from "../../view/numbers.ts";
import type { Chart, Column, Fact, ResultTable } from "../../view/view.ts";
import type { RankResult } from "../rank-model.ts";

type RankedTest = BootstrapTest & { readonly rank: number };

/** More series than this are counted, and not listed by name. */
const MOST_NAMED_SERIES = 8;

export function rankFacts(result: RankResult, rule: string): Fact[] {
  return [
    ["Rank", `${result.rank}, by ${rule} at ${formatPercent(result.significance)}`],
    ["Series", result.names.length > MOST_NAMED_SERIES ? String(result.names.length) : result.names.join(", ")],
    ["Sample", count(result.observations, "row")],
    lagsFact(result),
    termsFact(result),
  ];
}

export function rankTable(title: string, tests: readonly RankedTest[], eigenvalues?: readonly number[]): ResultTable {
  const bootstrapped: Column[] = [
    { key: "simulationError", label: "Sim. error", digits: "p-value" },
    { key: "asymptoticPValue", label: "Asymptotic p", digits: "p-value" },
  ];
  return {
    title,
    columns: [
      { key: "rank", label: "Rank" },
      ...(eigenvalues ? [{ key: "eigenvalue", label: "Eigenvalue", digits: 4 }] : []),
      { key: "statistic", label: "Statistic", digits: 2 },
      ...[10, 5, 1].map((percent) => ({ key: `critical${percent}`, label: `${percent}%`, digits: 2 })),
      P_VALUE,
      ...(tests.some(({ simulationError }) => simulationError !== undefined) ? bootstrapped : []),
    ],
    rows: () =>
      tests.map(({ rank, statistic, criticalValues, pValue, simulationError, asymptoticPValue }) => ({
        rank,
        ...(eigenvalues && { eigenvalue: eigenvalues[rank] }),
        statistic,
        critical10: criticalValues?.["10%"],
        critical5: criticalValues?.["5%"],
        critical1: criticalValues?.["1%"],
        pValue,
        ...(simulationError !== undefined && { simulationError, asymptoticPValue }),
      })),
  };
}

export function rankChart(title: string, tests: readonly RankedTest[]): Chart {
  const pane = {
    x: tests.map(({ rank }) => rank),
    y: tests.map(({ statistic }) => statistic),
    rival: tests.map(({ criticalValues }) => criticalValues?.["5%"] ?? Number.NaN),
    dots: true,
  };
  return {
    type: "curves",
    title,
    subtitle: "Dashed: the 5% critical value. A rank whose statistic lies above it is rejected.",
    xLabel: "Rank",
    panes: [pane],
  };
}
