import { NumericalError, OptionError } from "../../core/errors.ts";
import { checkOptions, type Defaults, probability, type Rules, withDefaults } from "../../core/options.ts";
import { phrase, theMethod } from "../../core/phrase.ts";
import type { TableData } from "../../data/columns.ts";
import { testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL, type Interval, normalInterval } from "../../distributions/normal.ts";
import { rowRange } from "../../engine/dense.ts";
import { atOnce, type Job, runJob, type Span } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { type DrawRecord, drawAll, failureWarnings, recordOf, spanOf } from "../../resampling/draws.ts";
import { bootstrapCoefficients, checkEnoughDraws } from "../../resampling/intervals.ts";
import { type Inversion, invertTest, type SearchRange, stagedPValues } from "../../resampling/invert.ts";
import { type Tally, talliesOf, tally, toPValue } from "../../resampling/p-value.ts";
import {
  type IvInference,
  type IvInferenceOptions,
  type IvProcedure,
  ivInferenceDefaults,
  ivInferenceRules,
  NO_STRENGTH,
  prepareInference,
} from "./iv-inference.ts";

/** Options of {@link ivConfidenceSet}. */
export interface IvConfidenceSetOptions extends IvInferenceOptions {
  /** The coverage of the set. Default: 0.95. */
  readonly level?: number;
}

/** The result of {@link ivConfidenceSet}. */
export interface IvConfidenceSet extends IvProcedure, DrawRecord {
  readonly kind: "iv-confidence-set";
  /** The pieces of the set, in ascending order. There may be none, and the outer ends may be infinite. */
  readonly intervals: readonly Interval[];
  /** The same, from the statistic's asymptotic distribution. */
  readonly asymptoticIntervals: readonly Interval[];
  /** The normal interval from the draws' standard deviation. Only `"estimate"` with a scheme that imposes no null has one. */
  readonly varianceInterval?: Interval;
  /** The values that were tried, with their p-values. One that is far from the significance level rests on the first draws only. */
  readonly curve: readonly { readonly value: number; readonly pValue: number }[];
  readonly level: number;
  readonly warnings: readonly string[];
}

export const ivConfidenceSetRules: Rules<IvConfidenceSetOptions> = { ...ivInferenceRules, level: probability };

export const ivConfidenceSetDefaults = {
  ...ivInferenceDefaults,
  level: DEFAULT_LEVEL,
} as const satisfies Defaults<IvConfidenceSetOptions>;

/** The relative accuracy of a set's ends where each value that is tried takes a pass over the draws. */
const COSTLY_TOLERANCE = 1e-6;
/** The same where a value takes only the sample's statistic. */
const CHEAP_TOLERANCE = 1e-10;

type BootstrapSet = Inversion & Pick<IvConfidenceSet, "varianceInterval"> & { readonly failed: number };

function statisticsAt(inference: IvInference, values: readonly number[]): Float64Array {
  return inference.observe(inference.problemAt(values)).statistics;
}

/** Where the draws do not depend on the null, one set of them serves all values. */
function* fromFixedDraws(inference: IvInference, range: SearchRange, span: Span, level: number): Job<BootstrapSet> {
  const { tails, procedure } = inference;
  const [estimate, standardError] = range.frames[0];
  const { values: draws, failed } = yield* inference.draw(inference.problemAt([estimate]), span);
  const pValuesAt = (values: readonly number[]): Job<number[]> =>
    atOnce(
      Array.from(
        statisticsAt(inference, values),
        (statistic) => toPValue(tally(draws, [statistic], tails)[0], tails).pValue,
      ),
    );
  const inversion = yield* invertTest(pValuesAt, { ...range, tolerance: CHEAP_TOLERANCE }, level);
  const [[valid]] = tally(draws, [0], tails);
  const set = { ...inversion, failed: failed + span.count - valid };
  if (procedure.statisticName !== "estimate") return set;
  // The draws are the errors of an estimate, so they are summarized as the draws of a coefficient of zero.
  const [{ bootstrapStandardError = 0 }] = bootstrapCoefficients(
    testCoefficients([""], [0], [standardError], level),
    draws,
    { interval: "normal", level },
  );
  return { ...set, varianceInterval: normalInterval(estimate, bootstrapStandardError, level) };
}

/**
 * Inverts a bootstrap that imposes the null, with the same random numbers at every value (Davidson and MacKinnon 2008,
 * section 6). Most statistics follow, under any null, from a few quadratic forms that are stored for each draw.
 * The robust and the corrected t need every observation, and clustered statistics every cluster, so their draws are
 * made again for each batch of values.
 */
function* fromRestrictedDraws(
  inference: IvInference,
  range: SearchRange,
  span: Span,
  level: number,
): Job<BootstrapSet> {
  const { tails, problemAt, procedure } = inference;
  const redraws = procedure.errors !== undefined || ["robust-t", "corrected-t"].includes(procedure.statisticName);
  const stored = redraws ? undefined : (yield* drawAll("ivQuadraticFormDraws", problemAt([0]), span)).values;
  // For each stage of draws, by its first draw: the most that failed under any one null.
  const failures = new Map<number, number>();
  function* tallyAt(values: readonly number[], first: number, count: number): Job<Tally[]> {
    const problem = problemAt(values);
    const tallies = stored
      ? talliesOf(
          engine.run((kernels) => kernels.tallyIvQuadraticForms(problem, rowRange(stored, first, count), tails)),
        )
      : tally(
          (yield* inference.draw(problem, { ...span, first, count }, { more: true })).values,
          statisticsAt(inference, values),
          tails,
        );
    failures.set(first, Math.max(failures.get(first) ?? 0, ...tallies.map(([valid]) => count - valid)));
    return tallies;
  }
  const inversion = yield* invertTest(stagedPValues(tallyAt, span.count, tails, level), range, level);
  return { ...inversion, failed: [...failures.values()].reduce((total, failed) => total + failed) };
}

function shapeWarnings(intervals: readonly Interval[]): string[] {
  if (intervals.length === 0) return ["Every value is rejected, which is evidence against the instruments."];
  const unbounded = intervals.flat().some((end) => !Number.isFinite(end));
  return unbounded
    ? ["The set is unbounded: at this level the data do not rule out that the instruments are irrelevant."]
    : [];
}

export function* ivConfidenceSetJob(data: TableData, options: IvConfidenceSetOptions): Job<IvConfidenceSet> {
  checkOptions("ivConfidenceSet", options, ivConfidenceSetRules);
  if (options.statistic === "sargan")
    throw new OptionError(
      "invalid-option",
      phrase`ivConfidenceSet: Sargan's statistic tests no value. Use ${theMethod("ivTest")}.`,
    );
  const { level } = withDefaults(options, ivConfidenceSetDefaults);
  const inference = prepareInference("ivConfidenceSet", data, options, "contrast");
  const span = spanOf(options);
  checkEnoughDraws("ivConfidenceSet", span.count, level, inference.tails);
  const { estimate, standardError, leastSquares, unit, turningPoints } = inference.observe(inference.problemAt([0]));
  if (!(Number.isFinite(estimate + standardError) && standardError > 0))
    throw new NumericalError(
      "singular",
      "The estimate has no finite standard error here. Use 2SLS or Fuller's estimator.",
    );
  const range: SearchRange = {
    frames: [
      [estimate, standardError],
      [leastSquares, unit],
    ],
    hints: [...turningPoints],
    tolerance: COSTLY_TOLERANCE,
  };
  const asymptoticAt = (values: readonly number[]): Job<number[]> =>
    atOnce(
      Array.from(statisticsAt(inference, values), (statistic) => inference.asymptotic(statistic, standardError).pValue),
    );
  const asymptotic = yield* invertTest(asymptoticAt, { ...range, tolerance: CHEAP_TOLERANCE }, level);
  const invert = inference.imposesNull ? fromRestrictedDraws : fromFixedDraws;
  const { failed, ...set } =
    span.count > 0 ? yield* invert(inference, range, span, level) : { ...asymptotic, failed: 0 };
  const unidentified =
    span.count > 0 && inference.signed && inference.observe(inference.problemAt([estimate])).unidentified;
  return {
    kind: "iv-confidence-set",
    ...set,
    asymptoticIntervals: asymptotic.intervals,
    ...inference.procedure,
    estimate,
    standardError,
    level,
    ...recordOf(span, failed),
    warnings: [
      ...inference.warnings,
      ...shapeWarnings(set.intervals),
      ...(unidentified ? [NO_STRENGTH] : []),
      ...failureWarnings(failed, "a singular sample"),
    ],
  };
}

/**
 * The values of an endogenous regressor's coefficient that {@link ivTest}, with the same options and seed, does not reject.
 * @example ivConfidenceSet(men, { outcome: "wage", endogenous: "schooling", instruments: ["nearCollege"] }).intervals;
 */
export function ivConfidenceSet(data: TableData, options: IvConfidenceSetOptions): IvConfidenceSet {
  return runJob(ivConfidenceSetJob(data, options), options);
}
