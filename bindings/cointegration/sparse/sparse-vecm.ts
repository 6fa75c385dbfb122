import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { type ControlOptions, type Convergence, controlRules, watchSearch } from "../../core/iteration.ts";
import {
  checkOptions,
  type Defaults,
  either,
  flag,
  integer,
  listOf,
  nonNegative,
  oneOf,
  positive,
  type Rules,
  withDefaults,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { count } from "../../core/wording.ts";
import { toCompletePanel } from "../../data/complete.ts";
import type { Data } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import { toNumbers, toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { type LagOrderOptions, lagOrderRules, type System, toSystem } from "../../timeseries/system.ts";
import { checkRank, type ErrorCorrection, rootWarnings, toErrorCorrection } from "../error-correction.ts";
import { checkDistinctChanges } from "./distinct-changes.ts";

const MAX_SERIES = 200;
const MAX_LAGGED_CHANGES = 600;
/** Cross-validation needs periods both to fit and to forecast. */
const LEAST_PERIODS = 10;
/** The kernel chooses a penalty from the data if it is given this. */
const CHOSEN_PENALTY = -1;

/** The model and the penalties of {@link sparseVecm}. With `standardize`, the penalties refer to the scaled series. */
export interface SparseModelOptions extends LagOrderOptions {
  /** The order in levels, or the criterion that chooses it, which needs more periods than coefficients. Default: 2. */
  readonly lags?: LagOrderOptions["lags"];
  /** A constant is not penalized. Default: `"constant"`. */
  readonly deterministic?: "none" | "constant";
  /**
   * Refits with the adaptive lasso, which divides each weight's penalty by its first estimate and leaves more zeros.
   * Default: false.
   */
  readonly adaptive?: boolean;
  /**
   * Scales each series so that its changes have unit variance. Without it, as in the paper, the results depend on the
   * units. Default: true.
   */
  readonly standardize?: boolean;
  /**
   * The lasso penalty on beta: one for all vectors, or one for each. Default: chosen by forecasts of the last fifth of
   * the sample.
   */
  readonly betaPenalty?: number | readonly number[];
  /** The ridge penalty on gamma. Default: chosen by the same forecasts. */
  readonly gammaPenalty?: number;
  /** The lasso penalty on the errors' precision matrix. Default: chosen by BIC. */
  readonly precisionPenalty?: number;
  /**
   * The cycles end when the angle between successive spans of beta is less than this, and the residuals change by less
   * than this share. Default: 0.001.
   */
  readonly tolerance?: number;
  /** The most cycles for the lasso, and again for the adaptive lasso. Default: 500. */
  readonly maxIterations?: number;
}

/** Options of {@link sparseVecm}. */
export interface SparseVecmOptions extends SparseModelOptions, ControlOptions {
  /**
   * The number of cointegrating relations. Default: chosen by the criterion of Bunea, She and Wegkamp (2011), which is
   * applied to the fit of full rank and then to each fit that it chooses, until the rank no longer changes.
   */
  readonly rank?: number;
}

/**
 * The result of {@link sparseVecm}. Beta has exact zeros, and is scaled so that alpha' precision alpha is about the
 * identity.
 */
export interface SparseVecm extends ErrorCorrection, Convergence {
  readonly kind: "sparse-vecm";
  /** The inverse of the residual covariance, with exact zeros. */
  readonly precision: number[][];
  readonly penalties: { readonly beta: readonly number[]; readonly gamma: number; readonly precision: number };
  /** If the rank was chosen: the ranks that were fitted, in order. */
  readonly ranksTried?: readonly number[];
  readonly warnings: readonly string[];
}

export const sparseModelRules: Rules<SparseModelOptions> = {
  ...lagOrderRules,
  deterministic: oneOf("none", "constant"),
  adaptive: flag,
  standardize: flag,
  betaPenalty: either(nonNegative, listOf(nonNegative)),
  gammaPenalty: nonNegative,
  precisionPenalty: nonNegative,
  tolerance: positive,
  maxIterations: integer(1, 1_000_000),
};

export const sparseModelDefaults = {
  lags: 2,
  deterministic: "constant",
  adaptive: false,
  standardize: true,
  tolerance: 1e-3,
  maxIterations: 500,
} as const satisfies Defaults<SparseModelOptions>;

export const sparseVecmRules: Rules<SparseVecmOptions> = {
  ...sparseModelRules,
  ...controlRules,
  rank: integer(0, MAX_SERIES),
};

export const sparseVecmDefaults = { ...sparseModelDefaults } as const satisfies Defaults<SparseVecmOptions>;

export type SparseProblem = Parameters<Kernels["fitSparseVecm"]>[0];
type SparseRecord = NonNullable<ReturnType<Kernels["fitSparseVecm"]>>;

export function toSparseProblem(
  method: string,
  input: Data,
  options: SparseModelOptions,
): { system: System; problem: SparseProblem } {
  const settled = withDefaults(options, sparseModelDefaults);
  const { lags, maxLags, deterministic, adaptive, standardize, tolerance, maxIterations } = settled;
  const penalized = true;
  const system = toSystem(method, toCompletePanel(method, input), { lags, maxLags }, deterministic, penalized);
  const { y } = system.kernel;
  if (y.rows > MAX_SERIES || y.rows * (system.lags - 1) > MAX_LAGGED_CHANGES)
    throw new DataError(
      "too-large",
      `${method} takes at most ${MAX_SERIES} series, and ${MAX_LAGGED_CHANGES} lagged differences in all.`,
    );
  checkRowCount(method, y.cols, system.lags + LEAST_PERIODS);
  checkDistinctChanges(system.data);
  const settings = {
    beta: Float64Array.from([options.betaPenalty ?? CHOSEN_PENALTY].flat()),
    gamma: options.gammaPenalty ?? CHOSEN_PENALTY,
    precision: options.precisionPenalty ?? CHOSEN_PENALTY,
    adaptive,
    tolerance,
    maxIterations,
  };
  return { system, problem: { data: { system: system.kernel, restricted: 0 }, settings, standardize } };
}

/** Returns a function that fits the model at a rank. Progress counts the cycles of all its fits together. */
function fitterOf(problem: SparseProblem, control: ControlOptions): (rank: number) => SparseRecord {
  const report = watchSearch(control);
  let cycles = 0;
  return (rank) => {
    const record = engine.run((kernels) => kernels.fitSparseVecm(problem, rank), {
      progress: () => report(++cycles, Number.NaN),
    });
    if (record) return record;
    throw new NumericalError(
      "singular",
      "The model fits some combination of the series exactly. Raise the penalties, or leave them to be chosen.",
    );
  };
}

/** A fit, and how its rank was chosen if it was not given. */
interface RankChoice {
  readonly record: SparseRecord;
  readonly ranksTried?: readonly number[];
  readonly warnings: readonly string[];
}

/**
 * Starts at the full rank and fits each rank that the criterion selects, until one comes up again (Wilms and Croux
 * 2016, Section 4). If the ranks go round in a cycle, the lowest of them is taken.
 */
function chooseRank(fitAt: (rank: number) => SparseRecord, { names, termNames, observations }: System): RankChoice {
  const fits = new Map<number, SparseRecord>();
  let rank = names.length;
  while (!fits.has(rank)) {
    const record = fitAt(rank);
    fits.set(rank, record);
    rank = record.selectedRank;
  }
  const ranksTried = [...fits.keys()];
  const cycle = ranksTried.slice(ranksTried.indexOf(rank));
  const warnings = [
    cycle.length > 1 && "The rank criterion goes round in a cycle. The lowest rank in it is taken.",
    observations <= names.length + termNames.length &&
      "With so few periods, the rank criterion takes its variance from the penalized fit, and tends to choose too many relations.",
  ];
  return {
    record: fits.get(Math.min(...cycle)) as SparseRecord,
    ranksTried,
    warnings: warnings.filter((warning) => typeof warning === "string"),
  };
}

function fitWarnings({ alpha, beta }: ErrorCorrection, { converged }: SparseRecord): string[] {
  const empty = alpha[0].filter((_, j) => beta.every((row) => row[j] === 0)).length;
  return [
    !converged && `The cycles stopped short of their tolerance. Raise the option "maxIterations".`,
    empty > 0 && `The penalty leaves ${count(empty, "vector")} with no weights at all.`,
  ].filter((warning) => typeof warning === "string");
}

/**
 * An error-correction model for many series or few periods, whose cointegrating vectors have exact zeros
 * (Wilms and Croux 2016). There may be more series than periods.
 * @example sparseVecm(selectSeries(treasuryYields(), ["GS1", "GS3", "GS5", "GS10"]), { rank: 2 }).beta;
 */
export function sparseVecm(data: Data, options: SparseVecmOptions = {}): SparseVecm {
  checkOptions("sparseVecm", options, sparseVecmRules);
  const { system, problem } = toSparseProblem("sparseVecm", data, options);
  checkRank("sparseVecm", options.rank, system.names.length);
  if (Array.isArray(options.betaPenalty) && options.betaPenalty.length !== options.rank)
    throw new OptionError(
      "invalid-option",
      phrase`sparseVecm: as an array, ${theOption("betaPenalty")} needs a given rank, and a number for each relation.`,
    );
  const fitAt = fitterOf(problem, options);
  const { record, ranksTried, warnings }: RankChoice =
    options.rank === undefined ? chooseRank(fitAt, system) : { record: fitAt(options.rank), warnings: [] };
  const fit = toErrorCorrection(system, record.model);
  return {
    kind: "sparse-vecm",
    ...fit,
    precision: toRows(record.precision),
    penalties: {
      beta: toNumbers(record.betaPenalties),
      gamma: record.gammaPenalty,
      precision: record.precisionPenalty,
    },
    ...(ranksTried && { ranksTried }),
    converged: record.converged,
    iterations: record.iterations,
    stopReason: record.converged ? "tolerance" : "iteration-limit",
    warnings: [...system.warnings, ...fitWarnings(fit, record), ...warnings, ...rootWarnings(fit)],
  };
}
