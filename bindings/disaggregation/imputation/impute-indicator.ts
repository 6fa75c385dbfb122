import { ErrorForm } from "../../../assembly/disaggregation/imputation/kinds.ts";
import { Criterion } from "../../../assembly/disaggregation/regression/kinds.ts";
import { DataError } from "../../core/errors.ts";
import {
  type Convergence,
  convergenceWarnings,
  type IterationOptions,
  iterationRules,
  toConvergence,
  watchSearch,
} from "../../core/iteration.ts";
import { checkOptions, integer, keyOf, oneOf, type Rules, refuseUnused, required, text } from "../../core/options.ts";
import { quote } from "../../core/wording.ts";
import { type Calendar, shiftCalendar } from "../../data/calendar.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, getSeries, makePanel, type Panel, toPanel } from "../../data/panel.ts";
import { makeSeries, missingValues, type Series, withValues } from "../../data/series.ts";
import { windowOf } from "../../data/slice.ts";
import { standardizeObserved } from "../../data/standardized.ts";
import { checkRowCount, panelOfRows } from "../../data/table.ts";
import { transformSeries } from "../../data/transform.ts";
import { copyRow } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { alignSeries } from "../../factor/aligned.ts";
import { factorNames } from "../../factor/components/components.ts";
import { type ScaledPanel, toScaledPanel } from "../../factor/components/scaled-panel.ts";
import { fitErrorModel } from "../regression/disaggregation-models.ts";
import { boundsOf } from "../runs.ts";
import {
  type EstimateFactorsOptions,
  estimateFactorsRules,
  factorCountOf,
  staticFactorsOf,
} from "./estimate-factors.ts";

/** Options of {@link imputeIndicator}. */
export interface ImputeIndicatorOptions extends EstimateFactorsOptions, IterationOptions {
  /** The series to fill. It has gaps, or a lower frequency than the others, which must be complete. */
  readonly target: string;
  /** In which of its short periods a value of a lower frequency was taken. Default: `"last"`. */
  readonly position?: "first" | "middle" | "last";
  /**
   * `"static"` (TP), `"em"` and `"kalman"` (KS) use the factors alone. `"dynamic"` (TP*) adds the target's own past, and `"chow-lin"` and
   * `"kalman-ar"` (KS*) its next value too. Default: `"chow-lin"`.
   */
  readonly method?: "static" | "em" | "kalman" | "dynamic" | "chow-lin" | "kalman-ar" | "carry-forward";
  /** For `"kalman-ar"`: the panel is quasi-differenced and the target's error a state; or all are differenced; or all are states. Default: `"mixed"`. */
  readonly errors?: "mixed" | "differenced" | "states";
  /** Adds this many lags of the panel as further series. Default: 0. */
  readonly panelLags?: number;
}

/** The result of {@link imputeIndicator}. */
export interface ImputedIndicator extends Convergence {
  readonly kind: "imputed-indicator";
  /** It equals the data where there are any. */
  readonly series: Series;
  /** Where the method gives a variance. They take the factors, or the parameters, as known. */
  readonly standardErrors?: Series;
  readonly observed: Series;
  readonly factors?: Panel;
  /** For the standardized target. */
  readonly coefficients: readonly { readonly name: string; readonly estimate: number }[];
  /** Which of the target's own values a filled one draws on. */
  readonly uses: "none" | "past" | "past and future";
  readonly method: NonNullable<ImputeIndicatorOptions["method"]>;
  readonly warnings: readonly string[];
}

const USES = {
  static: "none",
  em: "none",
  kalman: "none",
  dynamic: "past",
  "chow-lin": "past and future",
  "kalman-ar": "past and future",
  "carry-forward": "past",
} as const;
const FORMS = { mixed: ErrorForm.Mixed, differenced: ErrorForm.Differenced, states: ErrorForm.States };
const MOST_AS_STATES = 200;
const METHOD = "imputeIndicator";

export const imputeIndicatorRules: Rules<ImputeIndicatorOptions> = {
  ...estimateFactorsRules,
  ...iterationRules,
  target: required(text),
  position: oneOf("first", "middle", "last"),
  method: keyOf(USES),
  errors: keyOf(FORMS),
  panelLags: integer(0, 24),
};

function withLags({ series }: Panel, lags: number): Panel {
  const length = series[0].values.length - lags;
  checkRowCount(METHOD, length, 3);
  const calendar = shiftCalendar(series[0].calendar, lags);
  return makePanel(
    series.flatMap(({ name, values }) =>
      Array.from({ length: lags + 1 }, (_, lag) =>
        makeSeries(lag > 0 ? `${name}.lag${lag}` : name, values.subarray(lags - lag, lags - lag + length), calendar),
      ),
    ),
  );
}

function placed(
  target: Series,
  calendar: Calendar | undefined,
  length: number,
  position: ImputeIndicatorOptions["position"],
): Series {
  if (!calendar) return windowOf(target, target.values.length - length, length);
  const bounds = boundsOf(target, calendar);
  const values = missingValues(length);
  target.values.forEach((value, k) => {
    const t =
      position === "first"
        ? bounds[k]
        : position === "middle"
          ? (bounds[k] + bounds[k + 1] - 1) >> 1
          : bounds[k + 1] - 1;
    if (t >= 0 && t < length) values[t] = value;
  });
  return withValues(target, values, calendar);
}

type Found = NonNullable<ReturnType<Kernels["projectGaps"]>>;
const NONE = new Float64Array(0);
const DIRECT = { standardErrors: NONE, coefficients: NONE, iterations: 0, stopReason: 0 };

/** Returns the fit, and the names of its coefficients. */
function fill(
  scaled: ScaledPanel,
  z: Float64Array,
  count: number,
  options: ImputeIndicatorOptions,
): [Found | null, string[]] {
  const {
    method = "chow-lin",
    lags = 1,
    errors = "mixed",
    maxIterations = 1000,
    tolerance = method.startsWith("kalman") ? 1e-8 : 1e-6,
  } = options;
  const { x } = scaled;
  const labels = factorNames(count);
  if (method === "kalman" || method === "kalman-ar") {
    const found = engine.run(
      (kernels) =>
        kernels.smoothGaps(x, z, count, lags, method === "kalman" ? ErrorForm.White : FORMS[errors], {
          tolerance,
          maxIterations,
        }),
      { progress: watchSearch(options) },
    );
    return [found, [...labels, "rho", "errorVariance"]];
  }
  const { factors } = staticFactorsOf(scaled, count, options);
  if (method === "static") return [engine.run((kernels) => kernels.projectGaps(factors, z)), labels];
  if (method === "dynamic")
    return [
      engine.run((kernels) => kernels.iterateGaps(factors, z, { tolerance, maxIterations })),
      ["constant", ...labels.map((label) => `${label}.lag1`), ...labels, "rho"],
    ];
  if (method === "em") {
    const series = { rows: x.rows + 1, cols: x.cols, values: Float64Array.from([...x.values, ...z]) };
    const filled = engine.run((kernels) =>
      kernels.fillByComponents({ series, center: true, standardize: true }, count, tolerance, maxIterations),
    );
    return [
      {
        ...DIRECT,
        values: copyRow(filled.series, x.rows),
        factors,
        iterations: filled.iterations,
        stopReason: Number(!filled.converged),
      },
      [],
    ];
  }
  const regressors = ["constant", ...labels].map((name, j) => ({
    name,
    values: j > 0 ? copyRow(factors, j - 1) : z.map(() => 1),
  }));
  const found = fitErrorModel(
    { values: z, carries: new Int32Array(z.length), cycle: 1 },
    { regressors, ar: [0], criterion: Criterion.Likelihood, stochastic: true },
  );
  return [
    { ...DIRECT, ...found, factors, coefficients: Float64Array.of(...found.coefficients, found.ar[0]) },
    ["constant", ...labels, "rho"],
  ];
}

function checkChoices(scaled: ScaledPanel, { name, values }: Series, options: ImputeIndicatorOptions): void {
  const { method = "chow-lin", errors } = options;
  if (method !== "kalman-ar") refuseUnused(METHOD, options, ["errors"], 'the "method" "kalman-ar"');
  if (!["static", "dynamic", "chow-lin"].includes(method))
    refuseUnused(METHOD, options, ["estimator"], 'the methods "static", "dynamic" and "chow-lin"');
  if (errors === "states" && scaled.x.rows > MOST_AS_STATES)
    throw new DataError(
      "too-large",
      `With all errors as states there may be ${MOST_AS_STATES} series. The default gives the same result.`,
    );
  if (errors === "differenced" && !values.some((value, t) => !Number.isNaN(value + values[t - 1])))
    throw new DataError(
      "missing-value",
      `${quote(name)} has no two values in a row, so it cannot be quasi-differenced. Use the default "errors".`,
    );
}

/**
 * A monthly or weekly version of a series that is seen less often, from the factors of a panel (Ng and Scanlan 2023). Its values are
 * taken at points in time; for totals, use {@link disaggregate}. Pending transformations are applied first.
 * @example imputeIndicator([sentiment, ...monthly], { target: "sentiment", factors: 3 }).series;
 */
export function imputeIndicator(data: Data, options: ImputeIndicatorOptions): ImputedIndicator {
  checkOptions(METHOD, options, imputeIndicatorRules);
  const { method = "chow-lin", panelLags = 0 } = options;
  const all = toPanel(data);
  const given = getSeries(all, options.target);
  checkNumeric(given);
  const others = all.series.filter((series) => series !== given);
  if (others.length === 0) throw new DataError("invalid-data", `${METHOD} needs a panel besides the target.`);
  const aligned = alignSeries(METHOD, makePanel(others), () => false, "slice the data, or fill them with imputePanel");
  if (
    !given.calendar !== !aligned.panel.series[0].calendar ||
    (!given.calendar && given.values.length !== others[0].values.length)
  )
    throw new DataError(
      "shape-mismatch",
      `${quote(given.name)} needs a calendar if the panel has one, and otherwise as many rows.`,
    );
  const scaled = toScaledPanel(METHOD, withLags(aligned.panel, panelLags));
  const observed = placed(
    transformSeries(given, given.pendingTransformation),
    scaled.calendar,
    scaled.x.cols,
    options.position,
  );
  checkChoices(scaled, observed, options);
  const shared = { kind: "imputed-indicator", observed, uses: USES[method], method } as const;
  if (method === "carry-forward") {
    const values = observed.values.slice();
    for (let t = 1; t < values.length; t++) if (Number.isNaN(values[t])) values[t] = values[t - 1];
    return {
      ...shared,
      series: withValues(observed, values),
      coefficients: [],
      ...toConvergence(0, 0),
      warnings: [
        ...aligned.warnings,
        ...(Number.isNaN(values[0]) ? ["The periods before the first value stay empty."] : []),
      ],
    };
  }
  const count = factorCountOf(METHOD, scaled, options);
  const { z, mean, scale } = standardizeObserved(observed, 2 * count + 4);
  const [found, names] = fill(scaled, z, count, options);
  if (!found?.values.every(Number.isFinite))
    throw new DataError(
      "collinear",
      `The factors are collinear over the periods in which ${quote(given.name)} is seen, or fit the panel exactly. Use fewer.`,
    );
  const convergence = toConvergence(found.stopReason, found.iterations);
  return {
    ...shared,
    series: withValues(
      observed,
      observed.values.map((value, t) => (Number.isNaN(value) ? mean + scale * found.values[t] : value)),
    ),
    ...(found.standardErrors.length > 0 && {
      standardErrors: withValues(
        observed,
        observed.values.map((value, t) => (Number.isNaN(value) ? scale * found.standardErrors[t] : 0)),
      ),
    }),
    factors: panelOfRows(factorNames(count), found.factors, scaled.calendar),
    coefficients: names.map((name, j) => ({ name, estimate: found.coefficients[j] })),
    ...convergence,
    warnings: [...aligned.warnings, ...convergenceWarnings(convergence)],
  };
}
