// What the views of samplers share.
import { count, grouped } from "../core/wording.ts";
import type { PosteriorCoefficient, PosteriorPaths, Sampling } from "../mcmc/posterior.ts";
import { formatFixed, formatPercent } from "./numbers.ts";
import { intervalColumns, longRows, SERIES_AND_PERIOD } from "./tables.ts";
import type { Chart, Fact, ResultTable } from "./view.ts";

const TRACE_POINTS = 600;

export function samplingFacts({ chains, draws, burnIn, thin, seed, rHat, effectiveSize }: Sampling): Fact[] {
  return [
    [
      "Sampler",
      `${count(chains, "chain")} of ${count(draws, "draw")}${thin > 1 ? `, one in ${thin} sweeps` : ""}, after ${grouped(burnIn)}; seed ${seed}`,
    ],
    [
      "Convergence",
      `R-hat at most ${formatFixed(rHat, 3)}; at least ${grouped(Math.round(effectiveSize))} effective draws`,
    ],
  ];
}

export function posteriorTable(
  title: string,
  coefficients: readonly PosteriorCoefficient[],
  level: number,
  shown = 20,
): ResultTable {
  const [mean, deviation, ...bounds] = intervalColumns(level);
  return {
    title,
    columns: [
      { key: "name", label: "Name" },
      { ...mean, label: "Mean" },
      { ...deviation, label: "Std. dev." },
      ...bounds,
      { key: "rHat", label: "R-hat", digits: 3 },
      { key: "effectiveSize", label: "Effective", digits: 0 },
    ],
    rows: () => coefficients.map(({ interval: [lower, upper], ...rest }) => ({ ...rest, lower, upper })),
    shown,
  };
}

export function bandTable(
  title: string,
  { estimates, standardErrors, lower, upper }: PosteriorPaths,
  level: number,
): ResultTable {
  return {
    title,
    columns: [...SERIES_AND_PERIOD, ...intervalColumns(level)],
    rows: () => longRows({ estimate: estimates, standardError: standardErrors, lower, upper }),
    shown: 0,
  };
}

export function bandChart(
  title: string,
  { estimates, lower, upper }: PosteriorPaths,
  level: number,
  { shadesRecessions = false } = {},
): Chart {
  const panes = estimates.series.map((estimate, j) => ({
    title: estimate.name,
    estimate,
    bands: [{ lower: lower.series[j], upper: upper.series[j] }],
  }));
  return {
    type: "time",
    title,
    subtitle: `Posterior means, with ${formatPercent(level)} intervals.`,
    panes,
    shadesRecessions,
  };
}

/** Trace plots of the kept draws that vary. There is no chart if there are none. */
export function traceCharts({ samples, draws, chains }: Sampling): Record<string, () => Chart> {
  const moving = Object.entries(samples).filter(([, values]) => values.some((value) => value !== values[0]));
  if (moving.length === 0) return {};
  const step = Math.ceil((draws * chains) / TRACE_POINTS);
  const x = Array.from({ length: Math.ceil((draws * chains) / step) }, (_, j) => j * step);
  const shaded = Array.from({ length: chains >> 1 }, (_, j) => [(2 * j + 1) * draws, (2 * j + 2) * draws] as const);
  return {
    traces: () => ({
      type: "curves",
      title: "Traces",
      subtitle: "The chains follow one another, and every second is shaded. They should look alike.",
      xLabel: "Draw",
      panes: moving.map(([name, values]) => ({
        name,
        title: name,
        x,
        y: x.map((at) => values[at]),
        shaded,
        omitsZero: true,
        thin: true,
      })),
      columns: 2,
    }),
  };
}
