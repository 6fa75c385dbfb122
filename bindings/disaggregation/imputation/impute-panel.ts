import { DataError } from "../../core/errors.ts";
import { checkOptions, flag, integer, oneOf, positive, type Rules } from "../../core/options.ts";
import { count } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import { type Data, makePanel, type Panel } from "../../data/panel.ts";
import { firstMissing, type Series, withValues } from "../../data/series.ts";
import { standardizeObserved } from "../../data/standardized.ts";
import { type Dense, denseOfRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { alignSeries } from "../../factor/aligned.ts";
import { givenOrSelected } from "../../factor/components/select-factors.ts";

/** Options of {@link imputePanel}. */
export interface ImputePanelOptions {
  /** Default: the choice of `selectFactors`, and at least one. */
  readonly factors?: number;
  /** The factors are those of the complete series. A series' loadings come from its own values, or from the complete periods. `"em"` needs neither to be complete. Default: `"tall-project"`, if enough series are complete. */
  readonly method?: "tall-project" | "tall-wide" | "em";
  /** Fills the gaps once more, from the completed panel's components. Default: false. */
  readonly reestimate?: boolean;
  /** Also replaces values this many interquartile ranges from their series' median. FRED-MD's rule is 10. */
  readonly outliers?: number;
}

/** The result of {@link imputePanel}. */
export interface ImputedPanel {
  readonly kind: "imputed-panel";
  readonly panel: Panel;
  readonly filled: number;
  readonly outliers: readonly { readonly series: string; readonly period: string; readonly value: number }[];
  readonly factorCount: number;
  readonly warnings: readonly string[];
}

export const imputePanelRules: Rules<ImputePanelOptions> = {
  factors: integer(1, 100),
  method: oneOf("tall-project", "tall-wide", "em"),
  reestimate: flag,
  outliers: positive,
};
const METHOD = "imputePanel";

function withoutOutliers(series: Series, ranges: number): Series {
  const sorted = series.values.filter((value) => !Number.isNaN(value)).sort();
  const [lower, median, upper] = [0.25, 0.5, 0.75]
    .map((share) => share * (sorted.length - 1))
    .map((at) => sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]));
  return withValues(
    series,
    series.values.map((value) =>
      upper > lower && Math.abs(value - median) > ranges * (upper - lower) ? Number.NaN : value,
    ),
  );
}

function tallCommon(z: readonly Float64Array[], factors: number, wide: boolean): Dense | null {
  const periods = z[0].length;
  const tall = Int32Array.from([...z.keys()].filter((i) => firstMissing(z[i]) < 0));
  const full = Int32Array.from([...z[0].keys()].filter((t) => z.every((values) => !Number.isNaN(values[t]))));
  if (wide) return engine.run((kernels) => kernels.tallWideCommon(denseOfRows(z, periods), tall, full, factors));
  const found = engine.run((kernels) =>
    kernels.estimateStaticFactors(
      denseOfRows(
        Array.from(tall, (i) => z[i]),
        periods,
      ),
      factors,
      0,
      1,
    ),
  );
  const rows = z.map((values) => engine.run((kernels) => kernels.projectGaps(found.factors, values))?.values);
  return rows.every((row) => row !== undefined) ? denseOfRows(rows, periods) : null;
}

/**
 * Fills the gaps of a panel, and if asked its outliers, from its factors (Bai and Ng 2021; Cahan, Bai and Ng 2023). Pending transformations are applied first.
 * @example imputePanel(panel, { factors: 3, outliers: 10 }).panel;
 */
export function imputePanel(data: Data, options: ImputePanelOptions = {}): ImputedPanel {
  checkOptions(METHOD, options, imputePanelRules);
  const { outliers: ranges = Number.POSITIVE_INFINITY } = options;
  const given = alignSeries(METHOD, data, () => true).panel.series;
  const series = given.map((one) => withoutOutliers(one, ranges));
  const complete = series.filter(({ values }) => firstMissing(values) < 0);
  const fewComplete = complete.length <= (options.factors ?? 1);
  const { method = fewComplete ? "em" : "tall-project" } = options;
  if (method !== "em" && fewComplete)
    throw new DataError(
      "missing-value",
      `Only ${count(complete.length, "series has", "series have")} no gaps, too few for the factors. Use the "method" "em".`,
    );
  const components = givenOrSelected(METHOD, makePanel(method === "em" ? series : complete), {
    factors: options.factors,
  });
  const { factors } = components;
  const scaled = series.map((one) => standardizeObserved(one, factors + 2));
  const z = scaled.map((one) => one.z);
  const completed = (common: Dense | null): Float64Array[] => {
    if (!common)
      throw new DataError(
        "too-few-rows",
        `The complete periods, or a series' own, are too few for ${count(factors, "factor")}. Use fewer, or another "method".`,
      );
    return z.map((values, i) =>
      values.map((value, t) => (Number.isNaN(value) ? common.values[i * common.cols + t] : value)),
    );
  };
  const first =
    method === "em"
      ? components.panel.series.map(({ values }, i) =>
          values.map((value) => (value - scaled[i].mean) / scaled[i].scale),
        )
      : completed(tallCommon(z, factors, method === "tall-wide"));
  const last = options.reestimate
    ? completed(engine.run((kernels) => kernels.commonComponent(denseOfRows(first, z[0].length), factors)))
    : first;
  return {
    kind: "imputed-panel",
    panel: makePanel(
      series.map((one, i) =>
        withValues(
          one,
          one.values.map((value, t) => (Number.isNaN(value) ? scaled[i].mean + scaled[i].scale * last[i][t] : value)),
        ),
      ),
    ),
    filled: z.reduce((total, values) => total + values.filter(Number.isNaN).length, 0),
    outliers: given.flatMap(({ name, values, calendar }, i) =>
      [...values.entries()]
        .filter(([t, value]) => !Number.isNaN(value) && Number.isNaN(z[i][t]))
        .map(([t, value]) => ({ series: name, period: periodName(calendar, t), value })),
    ),
    factorCount: factors,
    warnings: components.filling?.converged === false ? components.warnings : [],
  };
}
