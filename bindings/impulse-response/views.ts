import type { ImpulseResponse, ResponsePath } from "../timeseries/responses.ts";
import { drawFacts } from "../view/inference.ts";
import { formatPercent } from "../view/numbers.ts";
import { intervalColumns } from "../view/tables.ts";
import type { Chart, ResultTable, View } from "../view/view.ts";

/** A summary of many paths shows only some horizons; `tidy` has all. */
const SUMMARY_HORIZONS = [0, 1, 4, 8, 12, 24, 48];

function pathsTable(title: string, paths: readonly ResponsePath[], level: number): ResultTable {
  const [estimate, _standardError, ...bounds] = intervalColumns(level);
  const rowsOf = (only: (horizon: number) => boolean): ReturnType<ResultTable["rows"]> =>
    paths.flatMap(({ shock, series, estimates, lower, upper }) =>
      estimates
        .map((value, horizon) => ({
          shock,
          series,
          horizon,
          estimate: value,
          lower: lower?.[horizon],
          upper: upper?.[horizon],
        }))
        .filter(({ horizon }) => only(horizon)),
    );
  return {
    title,
    columns: [
      { key: "shock", label: "Shock" },
      { key: "series", label: "Series" },
      { key: "horizon", label: "Horizon" },
      estimate,
      ...(paths[0].lower ? bounds : []),
    ],
    rows: () => rowsOf(() => true),
    shown: 60,
    ...(paths.length > 1 && { excerpt: () => rowsOf((horizon) => SUMMARY_HORIZONS.includes(horizon)) }),
  };
}

/** The chart's panes form a grid, with a column for each shock and a row for each series. */
function pathsChart(title: string, paths: readonly ResponsePath[], level: number): Chart {
  const names = [...new Set(paths.map(({ series }) => series))];
  const panes = names
    .flatMap((name) => paths.filter(({ series }) => series === name))
    .map(({ shock, series, estimates, lower, upper }) => ({
      name: series,
      title: `${shock} → ${series}`,
      x: [...estimates.keys()],
      y: estimates,
      lower,
      upper,
    }));
  const shocks = paths.length / names.length;
  return {
    type: "curves",
    title,
    subtitle: paths[0].lower ? `With pointwise ${formatPercent(level)} bands.` : undefined,
    xLabel: "Periods after the shock",
    panes,
    ...(shocks > 1 && { columns: shocks }),
  };
}

export function impulseResponseView(result: ImpulseResponse): View {
  const { responses, varianceShares: shares, level } = result;
  const title = result.cumulative ? "Cumulative impulse responses" : "Impulse responses";
  const sharesTitle = "Shares of the forecast error variance";
  return {
    title,
    facts: [
      ["Shocks", result.identification],
      ...(result.posterior
        ? [["Posterior", `${result.interval} bands, ${result.draws} draws`] as const]
        : drawFacts(result, result.interval)),
    ],
    tables: {
      responses: pathsTable(title, responses, level),
      ...(shares && { "variance-shares": { ...pathsTable(sharesTitle, shares, level), shown: 0 } }),
    },
    charts: {
      responses: () => pathsChart(title, responses, level),
      ...(shares && { "variance-shares": () => pathsChart(sharesTitle, shares, level) }),
    },
    warnings: result.warnings,
  };
}
