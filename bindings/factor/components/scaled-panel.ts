// A complete panel for the methods that model every value.
import { DataError } from "../../core/errors.ts";
import { type Defaults, flag, type Rules } from "../../core/options.ts";
import { count, quote } from "../../core/wording.ts";
import type { Calendar } from "../../data/calendar.ts";
import { checkNumeric, seriesInRows } from "../../data/complete.ts";
import { type Data, indexOfSeries, type Panel } from "../../data/panel.ts";
import { type Dense, toNumbers } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { alignSeries } from "../aligned.ts";
import { componentDefaults } from "./components.ts";
import { type LoadedSeries, loadedSeries } from "./pca.ts";

/** How series are scaled first. */
export interface ScalingOptions {
  /** Takes out each series' mean. Default: true. */
  readonly center?: boolean;
  /** Divides each centered series by its standard deviation. Default: true. */
  readonly standardize?: boolean;
}

export const scalingRules: Rules<ScalingOptions> = { center: flag, standardize: flag };

export const scalingDefaults = { center: true, ...componentDefaults } as const satisfies Defaults<ScalingOptions>;

/** The series that a model describes: (value - mean) / scale. */
export interface ScaledSeries extends LoadedSeries {
  readonly means: readonly number[];
  readonly scales: readonly number[];
}

export interface ScaledPanel {
  readonly described: ScaledSeries;
  readonly panel: Panel;
  readonly calendar: Calendar | undefined;
  /** A row for each series. */
  readonly x: Dense;
  /** Of the rows. */
  readonly variances: readonly number[];
  readonly warnings: readonly string[];
}

export function toScaledPanel(
  method: string,
  data: Data,
  { center = scalingDefaults.center, standardize = scalingDefaults.standardize }: ScalingOptions = {},
): ScaledPanel {
  const { panel, warnings } = alignSeries(method, data, () => false, "slice the data, or fill them with imputePanel");
  panel.series.forEach(checkNumeric);
  const x = seriesInRows(panel);
  const found = engine.run((kernels) => kernels.panelScaling({ series: x, center: true, standardize: true }));
  const means = toNumbers(found.means).map((mean) => (center ? mean : 0));
  const scales = toNumbers(found.deviations).map((deviation) => (center && standardize ? deviation : 1));
  for (let i = 0; i < x.rows; i++)
    for (let at = i * x.cols; at < (i + 1) * x.cols; at++) x.values[at] = (x.values[at] - means[i]) / scales[i];
  const variances = scales.map((scale, i) => (found.deviations[i] / scale) * (found.deviations[i] / scale));
  return {
    described: { ...loadedSeries(panel), means, scales },
    panel,
    calendar: panel.series[0].calendar,
    x,
    variances,
    warnings,
  };
}

export function checkFactorCount(factors: number, { rows, cols }: Dense): void {
  if (factors >= Math.min(rows, cols - 1))
    throw new DataError(
      "too-many-factors",
      `${count(rows, "series", "series")} of ${count(cols, "period")} cannot support ${count(factors, "factor")}.`,
    );
}

export function positionsOfSeries(panel: Panel, names: readonly string[], what: string): number[] {
  const repeated = names.find((name, j) => names.indexOf(name) < j);
  if (repeated !== undefined)
    throw new DataError("duplicate-series", `${quote(repeated)} is named twice among ${what}.`);
  return names.map((name) => indexOfSeries(panel, name));
}
