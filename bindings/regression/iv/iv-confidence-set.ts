import { NumericalError, OptionError } from "../../core/errors.ts";
import { checkOptions, probability } from "../../core/options.ts";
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
  ivInferenceRules,
  NO_STRENGTH,
  prepareInference,
} from "./iv-inference.ts";

/** Options of {@link ivConfidenceSet}. */
export interface IvConfidenceSetOptions extends IvInferenceOptions {
  /** The coverage. Default: 0.95. */
  readonly level?: number;
}

/** The result of {@link ivConfidenceSet}. */
export interface IvConfidenceSet extends IvProcedure, DrawRecord {
  readonly kind: "iv-confidence-set";
  /** In order. There may be none, and the outer ends may be infinite. */
  readonly intervals: readonly Interval[];
  readonly asymptoticIntervals: readonly Interval[];
  /** For `"estimate"` with a scheme that imposes no null: the normal interval from the draws' standard deviation. */
  readonly varianceInterval?: Interval;
  /** The values that were tried. Far from the significance level, a p-value rests on the first draws only. */
  readonly curve: readonly { readonly value: number; readonly pValue: number }[];
  readonly level: number;
  readonly warnings: readonly string[];
}

type Found = Inversion & Pick<IvConfidenceSet, "varianceInterval"> & { readonly failed: number };

function statisticsAt(inference: IvInference, values: readonly number[]): Float64Array {
  return engine.run((kernels) => kernels.observeIv(inference.problemAt(values))).statistics;
}

/** Where the draws do not depend on the null, one set of them serves all values. */
function* fromFixedDraws(inference: IvInference, range: SearchRange, span: Span, level: number): Job<Found> {
  const { tails, procedure } = inference;
  const [estimate, standardError] = range.frames[0];
  const { values: draws, failed } = yield* drawAll("ivDraws", inference.problemAt([estimate]), span);
  const pValuesAt = (values: readonly number[]): Job<number[]> =>
    atOnce(
      Array.from(
        statisticsAt(inference, values),
        (statistic) => toPValue(tally(draws, [statistic], tails)[0], tails).pValue,
      ),
    );
  const inversion = yield* invertTest(pValuesAt, { ...range, tolerance: 1e-10 }, level);
  const found = { ...inversion, failed: failed + span.count - tally(draws, [0], tails)[0][0] };
  if (procedure.statisticName !== "estimate") return found;
  const [{ bootstrapStandardError = 0 }] = bootstrapCoefficients(
    testCoefficients([""], [0], [standardError], level),
    draws,
    { interval: "normal", level },
  );
  return { ...found, varianceInterval: normalInterval(estimate, bootstrapStandardError, level) };
}

/** A few numbers of each draw give most statistics under any null. The others need the draws made again. */
function* fromRestrictedDraws(inference: IvInference, range: SearchRange, span: Span, level: number): Job<Found> {
  const { tails, problemAt, procedure } = inference;
  const redraws = procedure.statisticName === "robust-t" || procedure.statisticName === "corrected-t";
  const kept = redraws ? undefined : (yield* drawAll("ivMomentDraws", problemAt([0]), span)).values;
  const failures = new Map<number, number>();
  function* tallyAt(values: readonly number[], first: number, count: number): Job<Tally[]> {
    const problem = problemAt(values);
    const tallies = kept
      ? talliesOf(engine.run((kernels) => kernels.tallyIvMoments(problem, rowRange(kept, first, count), tails)))
      : tally(
          (yield* drawAll("ivDraws", problem, { ...span, first, count }, { more: true })).values,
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
  checkOptions("ivConfidenceSet", options, { ...ivInferenceRules, level: probability });
  if (options.statistic === "sargan")
    throw new OptionError("invalid-option", "ivConfidenceSet: Sargan's statistic tests no value. Use ivTest.");
  const { level = DEFAULT_LEVEL } = options;
  const inference = prepareInference("ivConfidenceSet", data, options, false);
  const span = spanOf(options);
  checkEnoughDraws("ivConfidenceSet", span.count, level, inference.tails);
  const { estimate, standardError, origin, unit, turningPoints } = engine.run((kernels) =>
    kernels.observeIv(inference.problemAt([0])),
  );
  if (!(Number.isFinite(estimate + standardError) && standardError > 0))
    throw new NumericalError(
      "singular",
      "The estimate has no finite standard error here. Use 2SLS or Fuller's estimator.",
    );
  const range: SearchRange = {
    frames: [
      [estimate, standardError],
      [origin, unit],
    ],
    hints: [...turningPoints],
    tolerance: 1e-6,
  };
  const asymptoticAt = (values: readonly number[]): Job<number[]> =>
    atOnce(
      Array.from(statisticsAt(inference, values), (statistic) => inference.asymptotic(statistic, standardError).pValue),
    );
  const asymptotic = yield* invertTest(asymptoticAt, { ...range, tolerance: 1e-10 }, level);
  const invert = inference.imposesNull ? fromRestrictedDraws : fromFixedDraws;
  const { failed, ...found } =
    span.count > 0 ? yield* invert(inference, range, span, level) : { ...asymptotic, failed: 0 };
  const weak =
    span.count > 0 &&
    inference.signed &&
    engine.run((kernels) => kernels.observeIv(inference.problemAt([estimate]))).unidentified;
  return {
    kind: "iv-confidence-set",
    ...found,
    asymptoticIntervals: asymptotic.intervals,
    ...inference.procedure,
    estimate,
    standardError,
    level,
    ...recordOf(span, failed),
    warnings: [
      ...inference.warnings,
      ...shapeWarnings(found.intervals),
      ...(weak ? [NO_STRENGTH] : []),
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
