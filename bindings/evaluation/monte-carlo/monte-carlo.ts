import { DataError } from "../../core/errors.ts";
import { type ControlOptions, controlRules } from "../../core/iteration.ts";
import { checkCells } from "../../core/limits.ts";
import {
  checkOptions,
  type Defaults,
  flag,
  integer,
  isRecord,
  probability,
  type Rule,
  type Rules,
  withDefaults,
} from "../../core/options.ts";
import { drawSeed, seedRule } from "../../core/seed.ts";
import { count, describe } from "../../core/wording.ts";
import { DEFAULT_SIGNIFICANCE } from "../../distributions/tails.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { meanWithErrors } from "../accuracy/sample-mean.ts";
import { MAX_TRIALS } from "../random.ts";
import { codeOf, type Imported, type ModuleReference, urlOf } from "../user-code.ts";
import { type CaseParameters, type Design, type Role, runTrials } from "./trials.ts";

/** Options of {@link monteCarlo}. */
export interface MonteCarloOptions<Case extends CaseParameters = CaseParameters> extends ControlOptions {
  /** The number of trials in each case. Default: 1000. */
  readonly trials?: number;
  /** Default: a random one, which the result records. */
  readonly seed?: number;
  /** The parameters of each case. Default: the design's cases. */
  readonly cases?: readonly Case[];
  /** A test rejects where its p-value is at most this. Default: 0.05. */
  readonly significance?: number;
  /**
   * Draws another sample when a method refuses one or an outcome is not finite, and counts that, instead of throwing.
   * Default: false.
   */
  readonly redraw?: boolean;
}

/** One figure of a study, with its Monte Carlo error. */
export interface MonteCarloFigure {
  /** An index into `cases`. */
  readonly case: number;
  readonly outcome: string;
  /** The rejection rate is the size where the null holds, and the power where it does not. */
  readonly measure: "mean" | "share" | "rejection-rate" | "bias" | "rmse" | "coverage" | "length";
  readonly estimate: number;
  /** The standard error is absent for one trial, and for the mean length of intervals of which some are unbounded. */
  readonly standardError?: number;
  /**
   * What each trial gave: a number, 0 or 1 for an event or for coverage, a p-value, an error or an interval's length.
   */
  readonly replicates: Float64Array;
}

/** The result of {@link monteCarlo}. */
export interface MonteCarlo {
  readonly kind: "monte-carlo";
  readonly figures: readonly MonteCarloFigure[];
  readonly cases: readonly CaseParameters[];
  readonly trials: number;
  /** The number of samples that were drawn again. */
  readonly failedDraws: number;
  readonly significance: number;
  readonly seed: number;
  readonly warnings: readonly string[];
}

const isPlain = (value: unknown): boolean => ["string", "number", "boolean"].includes(typeof value);
const casesRule: Rule = {
  expected: "an array of at least one object of numbers, strings and flags",
  accepts: (value) =>
    Array.isArray(value) &&
    value.length > 0 &&
    Array.from(value).every((one) => isRecord(one) && Object.values(one).every(isPlain)),
};

export const monteCarloRules: Rules<MonteCarloOptions> = {
  ...controlRules,
  trials: integer(1, MAX_TRIALS),
  seed: seedRule,
  cases: casesRule,
  significance: probability,
  redraw: flag,
};

export const monteCarloDefaults = {
  trials: 1000,
  significance: DEFAULT_SIGNIFICANCE,
  redraw: false,
} as const satisfies Defaults<MonteCarloOptions>;

type Estimate = Pick<MonteCarloFigure, "estimate" | "standardError">;

function meanOf(values: Float64Array): Estimate {
  const { estimate, standardError } = meanWithErrors(values);
  return Number.isFinite(standardError) ? { estimate, standardError } : { estimate };
}

/** The square root of an estimate m. By the delta method, its standard error is that of m over 2 sqrt(m). */
function rootOf({ estimate, standardError }: Estimate): Estimate {
  const root = Math.sqrt(estimate);
  return standardError === undefined
    ? { estimate: root }
    : { estimate: root, standardError: root && standardError / (2 * root) };
}

function measuresOf(role: Role, values: Float64Array, significance: number): [MonteCarloFigure["measure"], Estimate][] {
  if (role === "p-value") return [["rejection-rate", meanOf(values.map((value) => Number(value <= significance)))]];
  if (role === "error")
    return [
      ["bias", meanOf(values)],
      ["rmse", rootOf(meanOf(values.map((error) => error * error)))],
    ];
  return [[({ value: "mean", event: "share", covered: "coverage", length: "length" } as const)[role], meanOf(values)]];
}

export function* monteCarloJob(
  given: Design | ModuleReference,
  options: MonteCarloOptions = {},
  imported?: Imported,
): Job<MonteCarlo> {
  checkOptions("monteCarlo", options, monteCarloRules);
  const design = codeOf("monteCarlo", given, imported);
  if (!isRecord(design) || typeof design.trial !== "function")
    throw new DataError(
      "invalid-data",
      `monteCarlo takes a design, { trial(random, parameters) { ... } }, not ${describe(design)}.`,
    );
  checkOptions("The design", { cases: design.cases }, { cases: casesRule });
  const { trials, seed = drawSeed(), significance, redraw } = withDefaults(options, monteCarloDefaults);
  const cases = (options.cases ?? (design as unknown as Design).cases ?? [{}]).map((parameters) => ({ ...parameters }));
  checkCells(trials * cases.length, "The trials");
  const {
    values,
    names = [],
    failed,
  } = yield {
    task: { name: "trials", run: runTrials, code: [design], modules: [urlOf(given)] },
    problem: { cases, redraw },
    span: { seed, first: 0, count: trials * cases.length },
  };
  const figures = cases.flatMap((_, c) =>
    names.flatMap((name, j) => {
      const replicates = Float64Array.from(
        { length: trials },
        (_, i) => values.values[(i * cases.length + c) * names.length + j],
      );
      const role = name.slice(0, name.indexOf(":")) as Role;
      return measuresOf(role, replicates, significance).map(([measure, estimate]) => ({
        case: c,
        outcome: name.slice(role.length + 1),
        measure,
        ...estimate,
        replicates,
      }));
    }),
  );
  const warnings =
    failed > 0
      ? [`${count(failed, "sample")} failed and had to be drawn again. The figures are conditional on success.`]
      : [];
  return { kind: "monte-carlo", figures, cases, trials, failedDraws: failed, significance, seed, warnings };
}

/**
 * Repeats a design's trial, and gives size, power, bias and coverage with their Monte Carlo errors. A pool or a cluster
 * takes the design as a module, and gives the same bits.
 * @example
 * monteCarlo({ trial: (random) => ({ adf: unitRootTest(simulateArma({ periods: 100, ar: [1], seed: random.seed() })) }) }, { trials: 200, seed: 1 }).figures;
 */
export function monteCarlo<Case extends CaseParameters>(
  design: Design<Case>,
  options: MonteCarloOptions<Case> = {},
): MonteCarlo {
  return runJob(monteCarloJob(design, options), options);
}
