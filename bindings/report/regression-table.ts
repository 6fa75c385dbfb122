import { readingResult } from "../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  either,
  flag,
  integer,
  isRecord,
  keyOf,
  listOf,
  oneOf,
  probability,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../core/options.ts";
import { type Names, namesRule, toNames } from "../data/sample.ts";
import { asCsv, asHtml, asMarkdown, asText } from "./regression-formats.ts";
import { asLatex } from "./regression-latex.ts";
import { type Model, STATISTICS, toModels } from "./regression-models.ts";
import { toNotes } from "./regression-notes.ts";
import {
  defaultStatistics,
  distinct,
  matching,
  namesIn,
  type Selection,
  toRows,
  unknownName,
} from "./regression-rows.ts";
import type { Result } from "./results.ts";

/** Options of {@link regressionTable}. */
export interface RegressionTableOptions {
  /** CSV has a row for each model and coefficient, with the numbers in full. Default: `"text"`. */
  readonly format?: "text" | "markdown" | "latex" | "html" | "csv";
  /** The coefficients to show, in order. The name of a column of categories stands for its dummies. Default: all, with the constant last. */
  readonly coefficients?: Names;
  /** Coefficients to leave out, named in the same way. */
  readonly omit?: Names;
  /** What to print in place of the names of coefficients, outcomes, fixed effects and weights. */
  readonly labels?: Readonly<Record<string, string>>;
  /** The decimals. Default: 3, and more where a standard error would show fewer than two digits. */
  readonly digits?: number;
  /** False for no stars, or the levels: a p-value earns a star for each that it is below. Default: true, which is 0.1, 0.05 and 0.01. */
  readonly stars?: boolean | readonly number[];
  /** The rows about the sample and the fit, in order. Default: the sample's size and the usual measures that the models have. */
  readonly statistics?: readonly (
    | "observations"
    | "units"
    | "droppedUnits"
    | "rSquared"
    | "adjustedRSquared"
    | "withinRSquared"
    | "fTest"
    | "firstStageF"
    | "residualStandardError"
    | "logLikelihood"
    | "aic"
    | "bic"
    | "penalty"
  )[];
  /** Draws LaTeX's rules with the package booktabs. Default: false. */
  readonly booktabs?: boolean;
}

export const regressionTableRules: Rules<RegressionTableOptions> = {
  format: oneOf("text", "markdown", "latex", "html", "csv"),
  coefficients: namesRule,
  omit: namesRule,
  labels: {
    expected: "an object with a string for each name",
    accepts: (value) => isRecord(value) && Object.values(value).every((label) => typeof label === "string"),
    forms: ["json"],
  },
  digits: integer(0, 15),
  stars: either(flag, listOf(probability)),
  statistics: { ...listOf(keyOf(STATISTICS)), forms: ["names"] },
  booktabs: flag,
};

export const regressionTableDefaults = {
  format: "text",
  stars: true,
  booktabs: false,
} as const satisfies Defaults<RegressionTableOptions>;

const USUAL_THRESHOLDS = [0.1, 0.05, 0.01];

function select(models: readonly Model[], options: RegressionTableOptions): Selection {
  const { stars, digits, statistics = defaultStatistics(models) } = withDefaults(options, regressionTableDefaults);
  const names = namesIn(models);
  const labels = new Map(Object.entries(options.labels ?? {}));
  const others = models.flatMap((model) => [
    model.outcome,
    model.rowWeights,
    ...model.fixedEffects,
    ...model.panelEffects,
  ]);
  const known = distinct([...names, ...others.filter((name) => name !== undefined)]);
  // One set of labels may serve many tables, so it is refused only if none of them applies.
  if (labels.size > 0 && !known.some((name) => labels.has(name)))
    throw unknownName("labels", [...labels.keys()][0], known);
  const chosen =
    options.coefficients === undefined ? names : matching("coefficients", toNames(options.coefficients), names);
  const omitted = new Set(matching("omit", toNames(options.omit), names));
  return {
    coefficients: chosen.filter((name) => !omitted.has(name)),
    statistics: distinct(statistics),
    labelOf: (name) => labels.get(name) ?? name,
    thresholds: distinct(stars === true ? USUAL_THRESHOLDS : stars || []).sort((a, b) => b - a),
    digits,
  };
}

/**
 * Several models side by side, as papers print them: estimates over their standard errors, then the fixed effects, the
 * sample and the fit, and each model's warnings. The models come in an array, or by the titles of their columns.
 * A VAR or VECM takes a column for each equation.
 * @example regressionTable([1, 4].map((lags) => autoregression(inflation, { lags, seed: 1 })), { format: "latex" });
 */
export function regressionTable(
  models: Result | readonly Result[] | Readonly<Record<string, Result>> | ReadonlyMap<string, Result>,
  options: RegressionTableOptions = {},
): string {
  checkOptions("regressionTable", options, regressionTableRules);
  const { format, booktabs } = withDefaults(options, regressionTableDefaults);
  if (booktabs && format !== "latex") refuseUnused("regressionTable", options, ["booktabs"], 'the format "latex"');
  if (format === "csv") refuseUnused("regressionTable", options, ["digits"], "a format that rounds");
  return readingResult(() => {
    const columns = toModels(models);
    const selection = select(columns, options);
    if (format === "csv") return asCsv(columns, selection);
    const table = { ...toRows(columns, selection), notes: toNotes(columns, selection) };
    if (format === "latex") return asLatex(table, booktabs ? "booktabs" : "plain");
    return { text: asText, markdown: asMarkdown, html: asHtml }[format](table);
  });
}
