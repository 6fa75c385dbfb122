import { NumericalError, OptionError } from "../../core/errors.ts";
import { checkOptions, type Defaults, either, finite, listOf, type Rules, refuseUnused } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import type { TableData } from "../../data/columns.ts";
import { toNames } from "../../data/sample.ts";
import type { Test } from "../../distributions/tails.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { type DrawRecord, failureWarnings, recordOf, spanOf } from "../../resampling/draws.ts";
import { tally, toPValue } from "../../resampling/p-value.ts";
import {
  type IvInferenceOptions,
  type IvProcedure,
  ivInferenceDefaults,
  ivInferenceRules,
  NO_STRENGTH,
  prepareInference,
} from "./iv-inference.ts";

/** Options of {@link ivTest}. */
export interface IvTestOptions extends IvInferenceOptions {
  /**
   * The null value of the contrast, or an array with a null value for each endogenous regressor. The Anderson-Rubin and
   * Kleibergen statistics test all of an array, and the others only its contrast. Default: 0.
   */
  readonly value?: number | readonly number[];
}

/** The result of {@link ivTest}. Its p-value is the bootstrap's, and its degrees of freedom are those of the asymptotic test. */
export interface IvTest extends Test, IvProcedure, DrawRecord {
  readonly kind: "iv-test";
  /** The null value, which is absent for Sargan's test. */
  readonly value?: number | readonly number[];
  /** If `value` is an array but the statistic tests only the contrast `name`: the contrast's value under the null. */
  readonly testedValue?: number;
  readonly asymptoticPValue: number;
  /** The standard error of the p-value, from the number of draws. */
  readonly simulationError?: number;
  /** The statistic in each draw. */
  readonly replicates: Float64Array;
  readonly warnings: readonly string[];
}

export const ivTestRules: Rules<IvTestOptions> = { ...ivInferenceRules, value: either(finite, listOf(finite)) };

export const ivTestDefaults = { ...ivInferenceDefaults, value: 0 } as const satisfies Defaults<IvTestOptions>;

function contrastOnlyWarning(name: string, value: number): string {
  return `This statistic tests only that ${name} = ${value}, although the draws impose every value. For a joint test, set the option "statistic" to "anderson-rubin".`;
}

export function* ivTestJob(data: TableData, options: IvTestOptions): Job<IvTest> {
  checkOptions("ivTest", options, ivTestRules);
  const { value = ivTestDefaults.value } = options;
  const sargan = options.statistic === "sargan";
  if (sargan) refuseUnused("ivTest", options, ["value", "contrast"], "a test of coefficients");
  const values = typeof value === "number" ? [value] : [...value];
  const wholeVector = typeof value !== "number";
  if (wholeVector && values.length !== toNames(options.endogenous).length)
    throw new OptionError(
      "invalid-option",
      phrase`ivTest: as an array, ${theOption("value")} needs a number for each endogenous regressor.`,
    );
  // An array of one value is the null of the only coefficient, so no contrast may rescale it.
  const inference = prepareInference(
    "ivTest",
    data,
    wholeVector && values.length === 1 ? { ...options, contrast: undefined } : options,
    wholeVector ? "all-coefficients" : "contrast",
  );
  const problem = inference.problemAt(values, values.length);
  const { statistics, estimate, standardError, unidentified } = inference.observe(problem);
  if (!Number.isFinite(statistics[0]))
    throw new NumericalError(
      "singular",
      "The statistic is not defined at this value: the instruments fit the errors exactly, or the value is too far from the data.",
    );
  const asymptotic = inference.asymptotic(statistics[0], standardError);
  const span = spanOf(options);
  const { values: draws, failed } = yield* inference.draw(problem, span);
  const [counts] = span.count > 0 ? tally(draws, statistics, inference.tails) : [];
  // A pairs draw that fails is made again. A residual draw that fails is NaN, and the tally leaves it out.
  const [valid] = counts ?? [0];
  const failedDraws = failed + span.count - valid;
  const testsContrastOnly = values.length > 1 && inference.signed;
  const testedValue = values.reduce((total, each, j) => total + inference.contrast[j] * each, 0);
  return {
    kind: "iv-test",
    ...asymptotic,
    ...(counts && toPValue(counts, inference.tails)),
    asymptoticPValue: asymptotic.pValue,
    ...(!sargan && { value: wholeVector ? values : value }),
    ...(testsContrastOnly && { testedValue }),
    ...inference.procedure,
    estimate,
    standardError,
    ...recordOf(span, failedDraws),
    replicates: draws.values,
    warnings: [
      ...(testsContrastOnly ? [contrastOnlyWarning(inference.procedure.name, testedValue)] : []),
      ...inference.warnings,
      ...(unidentified && counts && inference.signed ? [NO_STRENGTH] : []),
      ...failureWarnings(failedDraws, "a singular sample"),
    ],
  };
}

/**
 * A bootstrap test of an endogenous regressor's coefficient that stays reliable with weak instruments
 * (Davidson and MacKinnon 2008) or many of them (Kaffo Melou 2014).
 * @example ivTest(men, { outcome: "wage", endogenous: "schooling", instruments: ["nearCollege"], value: 0, seed: 1 }).pValue;
 */
export function ivTest(data: TableData, options: IvTestOptions): IvTest {
  return runJob(ivTestJob(data, options), options);
}
