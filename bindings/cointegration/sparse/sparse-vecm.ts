import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { type ControlOptions, type Convergence, controlRules, watchSearch } from "../../core/iteration.ts";
import {
  checkOptions,
  either,
  flag,
  integer,
  listOf,
  nonNegative,
  oneOf,
  positive,
  type Rules,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { count, quote } from "../../core/wording.ts";
import { toCompletePanel } from "../../data/complete.ts";
import type { Data } from "../../data/panel.ts";
import { checkRowCount } from "../../data/table.ts";
import { toNumbers, toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { type LagOrderOptions, lagOrderRules, type System, toSystem } from "../../timeseries/system.ts";
import { type ErrorCorrection, rootWarnings, toErrorCorrection } from "../error-correction.ts";

/** The model and the penalties of {@link sparseVecm}. Penalties refer to the series as the estimator sees them. */
export interface SparseModelOptions extends LagOrderOptions {
  /** The order in levels, or the criterion that chooses it, which needs more periods than coefficients. Default: 2. */
  readonly lags?: LagOrderOptions["lags"];
  /** Default: `"constant"`, which is not penalized. */
  readonly deterministic?: "none" | "constant";
  /** Refits with each weight's penalty divided by its first estimate, which leaves more zeros. Default: false. */
  readonly adaptive?: boolean;
  /** Scales each series so that its changes have unit variance. Without it, as in the paper, the results depend on the units. Default: true. */
  readonly standardize?: boolean;
  /** The lasso on beta: one for all vectors, or one for each. Default: by forecasts of the last fifth of the sample. */
  readonly betaPenalty?: number | readonly number[];
  /** The ridge on gamma. Default: by the same forecasts. */
  readonly gammaPenalty?: number;
  /** The lasso on the errors' precision matrix. Default: by BIC. */
  readonly precisionPenalty?: number;
  /** The cycles end when beta's span turns by less than this angle, and the residuals change by less than this share. Default: 0.001. */
  readonly tolerance?: number;
  /** Default: 500. */
  readonly maxIterations?: number;
}

/** Options of {@link sparseVecm}. */
export interface SparseVecmOptions extends SparseModelOptions, ControlOptions {
  /** Default: by the criterion of Bunea, She and Wegkamp (2011), repeated from the full rank until it stays. */
  readonly rank?: number;
}

/** The result of {@link sparseVecm}. Beta has exact zeros, and is scaled so that alpha' precision alpha is about the identity. */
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

const MAX_SERIES = 200;
const MAX_LAGGED = 600;
const LEAST_PERIODS = 10;

export type SparseProblem = Parameters<Kernels["fitSparseVecm"]>[0];
type Found = NonNullable<ReturnType<Kernels["fitSparseVecm"]>>;

export function toSparseProblem(
  method: string,
  input: Data,
  options: SparseModelOptions,
): { system: System; problem: SparseProblem } {
  const {
    lags = 2,
    maxLags,
    deterministic = "constant",
    adaptive = false,
    standardize = true,
    tolerance = 1e-3,
    maxIterations = 500,
  } = options;
  const { betaPenalty = -1, gammaPenalty = -1, precisionPenalty = -1 } = options;
  const system = toSystem(method, toCompletePanel(method, input), { lags, maxLags }, deterministic, true);
  const { y } = system.kernel;
  if (y.rows > MAX_SERIES || y.rows * (system.lags - 1) > MAX_LAGGED)
    throw new DataError(
      "too-large",
      `${method} takes at most ${MAX_SERIES} series, and ${MAX_LAGGED} lagged differences in all.`,
    );
  checkRowCount(method, y.cols, system.lags + LEAST_PERIODS);
  checkDistinctChanges(system);
  const settings = {
    beta: Float64Array.from([betaPenalty].flat()),
    gamma: gammaPenalty,
    precision: precisionPenalty,
    adaptive,
    tolerance,
    maxIterations,
  };
  return { system, problem: { data: { system: system.kernel, restricted: 0 }, settings, standardize } };
}

/** With more series than periods all are collinear, so only a straight line or a copy of another series is refused. */
function checkDistinctChanges({ data }: System): void {
  const seen = new Map<string, string>();
  for (const { name, values } of data.series) {
    const changes = values.subarray(1).map((value, t) => value - values[t]);
    const gaps = changes.map((change) => change - changes[0]);
    const unit = gaps.reduce((most, gap) => (Math.abs(gap) > Math.abs(most) * (1 + 1e-9) ? gap : most));
    if (Math.abs(unit) <= 1e-9 * Math.abs(changes[0]))
      throw new DataError("collinear", `${quote(name)} is a straight line, so it has no errors. Leave it out.`);
    const shape = gaps.map((gap) => Math.round((1e6 * gap) / unit)).join();
    if (seen.has(shape))
      throw new DataError(
        "collinear",
        `${quote(name)} is a linear combination of ${quote(seen.get(shape) ?? "")}. Leave one of them out.`,
      );
    seen.set(shape, name);
  }
}

/** Repeats the criterion from the full rank. In a cycle it takes the lowest. */
function chooseRank(
  fitAt: (rank: number) => Found,
  full: number,
): { found: Found; ranksTried: number[]; cycles: boolean } {
  const fits = new Map<number, Found>();
  let rank = full;
  while (!fits.has(rank)) {
    const found = fitAt(rank);
    fits.set(rank, found);
    rank = found.selectedRank;
  }
  const ranksTried = [...fits.keys()];
  const loop = ranksTried.slice(ranksTried.indexOf(rank));
  return { found: fits.get(Math.min(...loop)) as Found, ranksTried, cycles: loop.length > 1 };
}

/**
 * An error-correction model for many series or few periods, whose cointegrating vectors have exact zeros
 * (Wilms and Croux 2016). There may be more series than periods.
 * @example sparseVecm(selectSeries(treasuryYields(), ["GS1", "GS3", "GS5", "GS10"]), { rank: 2 }).beta;
 */
export function sparseVecm(data: Data, options: SparseVecmOptions = {}): SparseVecm {
  checkOptions("sparseVecm", options, { ...sparseModelRules, ...controlRules, rank: integer(0, MAX_SERIES) });
  const { system, problem } = toSparseProblem("sparseVecm", data, options);
  const q = system.names.length;
  if ((options.rank ?? 0) > q)
    throw new OptionError(
      "invalid-option",
      phrase`sparseVecm: ${theOption("rank")} can be at most ${q}, the number of series.`,
    );
  if (Array.isArray(options.betaPenalty) && options.betaPenalty.length !== options.rank)
    throw new OptionError(
      "invalid-option",
      phrase`sparseVecm: as an array, ${theOption("betaPenalty")} needs a given rank, and a number for each relation.`,
    );
  const report = watchSearch(options);
  let cycles = 0;
  const fitAt = (rank: number): Found => {
    const found = engine.run((kernels) => kernels.fitSparseVecm(problem, rank), {
      progress: () => report(++cycles, Number.NaN),
    });
    if (found) return found;
    throw new NumericalError(
      "singular",
      "The model fits some combination of the series exactly. Raise the penalties, or leave them to be chosen.",
    );
  };
  const choice = options.rank === undefined ? chooseRank(fitAt, q) : undefined;
  const found = choice?.found ?? fitAt(options.rank ?? 0);
  const fit = toErrorCorrection(system, found.model);
  const empty = fit.alpha[0].filter((_, j) => fit.beta.every((row) => row[j] === 0)).length;
  const warnings = [
    !found.converged && `The cycles stopped short of their tolerance. Raise the option "maxIterations".`,
    empty > 0 && `The penalty leaves ${count(empty, "vector")} with no weights at all.`,
    choice?.cycles && "The rank criterion goes round in a cycle. The lowest rank in it is taken.",
    choice &&
      system.observations <= q + system.termNames.length &&
      "With so few periods, the rank criterion takes its variance from the penalized fit, and tends to choose too many relations.",
  ];
  return {
    kind: "sparse-vecm",
    ...fit,
    precision: toRows(found.precision),
    penalties: { beta: toNumbers(found.betaPenalties), gamma: found.gammaPenalty, precision: found.precisionPenalty },
    ...(choice && { ranksTried: choice.ranksTried }),
    converged: found.converged,
    iterations: found.iterations,
    stopReason: found.converged ? "tolerance" : "iteration-limit",
    warnings: [...system.warnings, ...warnings.filter((warning) => typeof warning === "string"), ...rootWarnings(fit)],
  };
}
