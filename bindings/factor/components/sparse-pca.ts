import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import { type ControlOptions, type Convergence, controlRules } from "../../core/iteration.ts";
import { checkOptions, either, integer, listOf, nonNegative, positive, type Rules } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { count } from "../../core/wording.ts";
import type { Data } from "../../data/panel.ts";
import { denseOfRows, toRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { drawAll } from "../../resampling/draws.ts";
import { positionOfLeast } from "../../statistics/lag-order.ts";
import { alignSeries } from "../aligned.ts";
import { type InterpretableFactors, toInterpretable } from "./named-factors.ts";
import { loadedSeries, type PcaOptions, pcaRules } from "./pca.ts";
import { givenOrSelected } from "./select-factors.ts";

/** Options of {@link sparsePca}. */
export interface SparsePcaOptions extends PcaOptions, ControlOptions {
  /** One for all factors, or one for each. Default: by BIC on the grid. */
  readonly lassoPenalty?: number | readonly number[];
  /** Default: by BIC on the grid. */
  readonly ridgePenalty?: number;
  /** The values that each penalty may take. They suit standardized data. Default: 0, 0.1, ..., 1. */
  readonly grid?: readonly number[];
  /** The rounds end when no weight moves by this much. Default: 0.001. */
  readonly tolerance?: number;
  /** Default: 200. */
  readonly maxIterations?: number;
}

/** The result of {@link sparsePca}. Its loadings have exact zeros. They are the factors' weights, rescaled, and not regression coefficients. */
export interface SparsePca extends InterpretableFactors, Convergence {
  readonly kind: "sparse-pca";
  readonly lassoPenalty: number | readonly number[];
  readonly ridgePenalty: number;
  readonly bic: number;
  /** Each pair of penalties tried. It has no `bic` if a factor vanished there. */
  readonly grid: readonly {
    readonly lassoPenalty: number | readonly number[];
    readonly ridgePenalty: number;
    readonly bic?: number;
  }[];
  readonly warnings: readonly string[];
}

const sparsePcaRules: Rules<SparsePcaOptions> = {
  ...pcaRules,
  ...controlRules,
  lassoPenalty: either(nonNegative, listOf(nonNegative)),
  ridgePenalty: nonNegative,
  grid: {
    expected: "1 to 100 numbers of at least 0",
    accepts: (value) => listOf(nonNegative).accepts(value) && integer(1, 100).accepts((value as unknown[]).length),
  },
  tolerance: positive,
  maxIterations: integer(1, 1_000_000),
};

const MAX_SERIES = 1000;
const MAX_FACTORS = 50;
const DEFAULT_GRID = Array.from({ length: 11 }, (_, i) => i / 10);

export function* sparsePcaJob(input: Data, options: SparsePcaOptions = {}): Job<SparsePca> {
  checkOptions("sparsePca", options, sparsePcaRules);
  const { grid: values = DEFAULT_GRID, tolerance = 1e-3, maxIterations = 200, lassoPenalty: given } = options;
  const { panel } = alignSeries("sparsePca", input, () => true);
  if (panel.series.length > MAX_SERIES)
    throw new DataError("too-large", `sparsePca takes at most ${MAX_SERIES} series, not ${panel.series.length}.`);
  const { data, factors, loadings, periods, warnings } = givenOrSelected("sparsePca", panel, options);
  if (factors > MAX_FACTORS) throw new DataError("too-large", `sparsePca takes at most ${MAX_FACTORS} factors.`);
  if (typeof given === "object" && given.length !== factors)
    throw new OptionError(
      "invalid-option",
      phrase`sparsePca: as an array, ${theOption("lassoPenalty")} needs ${count(factors, "number")}.`,
    );
  const ridges = options.ridgePenalty === undefined ? values : [options.ridgePenalty];
  const points = (given === undefined ? values : [typeof given === "number" ? given : [...given]]).flatMap(
    (lassoPenalty: number | number[]) => ridges.map((ridgePenalty) => ({ lassoPenalty, ridgePenalty })),
  );
  const rows = toRows(loadings);
  const problem = {
    moments: engine.run((kernels) => kernels.panelMoments(data)),
    periods,
    axes: denseOfRows(
      rows[0].map((_, k) => rows.map((row) => row[k])),
      rows.length,
    ),
    grid: denseOfRows(
      points.map(({ lassoPenalty, ridgePenalty }) => [
        ...(typeof lassoPenalty === "number" ? new Array<number>(factors).fill(lassoPenalty) : lassoPenalty),
        ridgePenalty,
      ]),
      factors + 1,
    ),
    tolerance,
    maxIterations,
  };
  const { values: criteria } = (yield* drawAll("sparsePcaCriteria", problem, {
    seed: 0,
    first: 0,
    count: points.length,
  })).values;
  const best = positionOfLeast(criteria.map((value) => (Number.isNaN(value) ? Number.POSITIVE_INFINITY : value)));
  if (Number.isNaN(criteria[best]))
    throw new NumericalError(
      "singular",
      "The lasso penalty leaves a factor with no loadings of its own. Lower it, or use fewer factors.",
    );
  const { sparse, converged, iterations } = engine.run((kernels) => kernels.fitSparsePca(problem, best, data));
  const dense = given === undefined && points[best].lassoPenalty === 0;
  return {
    kind: "sparse-pca",
    ...toInterpretable(loadedSeries(panel), sparse, panel.series[0].calendar),
    ...points[best],
    bic: criteria[best],
    grid: points.map((point, i) => (Number.isNaN(criteria[i]) ? point : { ...point, bic: criteria[i] })),
    converged,
    iterations,
    stopReason: converged ? "tolerance" : "iteration-limit",
    warnings: [
      ...warnings,
      ...(dense
        ? ['BIC chose no lasso penalty, so these are the principal components. Try a finer value of the option "grid".']
        : []),
      ...(converged ? [] : [`The weights still moved after ${iterations} rounds. Raise the option "maxIterations".`]),
    ],
  };
}

/**
 * Principal components with exact zeros in their loadings, so that each can be named (Despois and Doz 2021). BIC chooses both penalties.
 * @example sparsePca(panel, { factors: 3 }).varianceDecomposition;
 */
export function sparsePca(data: Data, options: SparsePcaOptions = {}): SparsePca {
  return runJob(sparsePcaJob(data, options), options);
}
