import { Summary } from "../../../assembly/mcmc/kinds.ts";
import { checkOptions, either, integer, listOf, oneOf, positive, type Rules, record } from "../../core/options.ts";
import { quoteList } from "../../core/wording.ts";
import type { Data, Panel } from "../../data/panel.ts";
import type { Interval } from "../../distributions/normal.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { type Job, runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import {
  elementNames,
  Posterior,
  type PosteriorCoefficient,
  type PosteriorPaths,
  type Sampling,
} from "../../mcmc/posterior.ts";
import { planChains, runChains, type SamplerOptions, samplerRules } from "../../mcmc/sampling.ts";
import { factorNames } from "../components/components.ts";
import { rotateFactors } from "../components/rotate-factors.ts";
import {
  type ScaledPanel,
  type ScaledSeries,
  type ScalingOptions,
  scalingRules,
  toScaledPanel,
} from "../components/scaled-panel.ts";
import { givenOrSelected } from "../components/select-factors.ts";
import { bySeries, stateGroups, toShape } from "./gibbs-groups.ts";
import { kernelLoadingPrior, type LoadingPrior, loadingPriorRules } from "./sparse-prior.ts";

/** The prior of {@link sparseBayesianFactors}. The defaults are those of Kaufmann and Schumacher (2013). */
export interface SparseFactorPrior extends LoadingPrior {
  /** Of each series' inverse gamma error variance. Default: 2 and 1. */
  readonly varianceShape?: number;
  readonly varianceScale?: number;
  /** Of the errors' slopes and a factor's own first lag. Later lags divide it by their square. Default: 0.16. */
  readonly slopeVariance?: number;
  /** Multiplies that for the other factors' lags. Default: 0.078. */
  readonly crossShrinkage?: number;
  /** Of the factors in the periods that start their VAR, or `"stationary"`. Default: 10. */
  readonly initialVariance?: number | "stationary";
}

/** Options of {@link sparseBayesianFactors}. `thin` is 2 by default, and `burnIn` 2,000. */
export interface SparseBayesianOptions extends SamplerOptions, ScalingOptions {
  /** Default: the choice of `selectFactors`, and at least one. */
  readonly factors?: number;
  /** Of the factors' VAR, and of each series' errors. Default: 1 each. */
  readonly lags?: number;
  readonly errorLags?: number;
  readonly prior?: SparseFactorPrior;
  /** How draws are labeled before they are matched by their paths: by their loadings that are not zero, or at random. Default: `"order"`. */
  readonly labels?: "order" | "random";
  /** Other numbers of factors, which are fitted too for `comparison`. */
  readonly compare?: readonly number[];
}

/** How much of the panel a number of factors explains. */
export interface SparseFactorFit {
  readonly factors: number;
  readonly excludedShare: number;
  readonly redundant: number;
  readonly meanCommonShare: number;
  /** The least common share, the quartiles and the largest. */
  readonly commonShareQuartiles: readonly number[];
}

/** The result of {@link sparseBayesianFactors}. Matrices have a row for each series, on its scaled values. */
export interface SparseBayesianFactors extends ScaledSeries, Sampling {
  readonly kind: "sparse-bayesian-factors";
  /** Posterior medians. One that is zero does not count. Under the normal prior the columns are orthogonal in every draw. */
  readonly loadings: number[][];
  readonly loadingIntervals: Interval[][];
  readonly inclusionProbabilities: number[][];
  /** Posterior means, from the factor with the most loadings. Their shocks have unit variance. */
  readonly factors: Panel;
  readonly factorBands: PosteriorPaths;
  /** The factors' slopes, `share` (rho) and `slabVariance` (tau); then each series' error slopes and variance. */
  readonly coefficients: readonly PosteriorCoefficient[];
  /** The series that load on no factor, and the factors on which fewer than three load. */
  readonly excluded: readonly string[];
  readonly redundant: readonly string[];
  /** For each pair of factors, the series that load on both. */
  readonly structure: number[][];
  readonly commonShares: readonly number[];
  /** For each factor, the share of draws whose path correlates with the mean one by over 0.9. */
  readonly recognized: readonly number[];
  /** This fit, and those of the option `compare`. */
  readonly comparison: readonly SparseFactorFit[];
  readonly prior: "two-layer" | "one-layer" | "normal";
  readonly warnings: readonly string[];
}

const METHOD = "sparseBayesianFactors";
const FEWEST_LOADINGS = 3;

const sparseBayesianRules: Rules<SparseBayesianOptions> = {
  ...samplerRules,
  ...scalingRules,
  factors: integer(1, 30),
  lags: integer(0, 24),
  errorLags: integer(0, 24),
  prior: record,
  labels: oneOf("order", "random"),
  compare: listOf(integer(1, 30)),
};

const priorRules: Rules<SparseFactorPrior> = {
  ...loadingPriorRules,
  varianceShape: positive,
  varianceScale: positive,
  slopeVariance: positive,
  crossShrinkage: positive,
  initialVariance: either(positive, oneOf("stationary")),
};

export function structureOf(loadings: readonly ArrayLike<number>[]): number[][] {
  const factors = Array.from(loadings[0], (_, j) => j);
  return factors.map((j) => factors.map((l) => loadings.filter((row) => row[j] !== 0 && row[l] !== 0).length));
}

function* fitFactors(
  scaled: ScaledPanel,
  factors: number,
  options: SparseBayesianOptions,
  more: boolean,
): Job<SparseBayesianFactors> {
  const { lags = 1, errorLags = 1, prior = {} } = options;
  const {
    varianceShape = 2,
    varianceScale = 1,
    slopeVariance = 0.16,
    crossShrinkage = 0.078,
    initialVariance = 10,
    loadings: form = "two-layer",
  } = prior;
  const { x, described, calendar } = scaled;
  const { names } = described;
  const shape = toShape(METHOD, scaled, { factors, lags, errorLags, loadingLags: 0, constant: false });
  const labels = factorNames(factors);
  const groups = [
    ...stateGroups(scaled, labels, shape, x.cols),
    { group: "shares", names: elementNames("share", labels), traced: form !== "normal" },
    { group: "slabVariances", names: elementNames("slabVariance", labels), traced: true, unchecked: form === "normal" },
    { group: "counts", names: elementNames("count", labels), unchecked: true },
    { group: "recognized", names: elementNames("recognized", labels), unchecked: true },
    { group: "commonShares", names: elementNames("commonShare", names) },
  ];
  const plan = planChains(METHOD, groups, options, { burnIn: 2000, thin: 2 });
  const model = {
    x,
    shape,
    start: denseOfRows(
      rotateFactors(scaled.panel, { factors }).factors.series.map(({ values }) => values),
      x.cols,
    ),
    loadingPrior: kernelLoadingPrior(prior, factors),
    errorPrior: {
      shape: varianceShape,
      scales: new Float64Array(x.rows).fill(varianceScale),
      slopePrecision: 1 / slopeVariance,
      stable: true,
    },
    slopeVariance,
    crossShrinkage,
    initialVariance: initialVariance === "stationary" ? 0 : initialVariance,
    randomLabels: options.labels === "random",
  };
  const draws = yield* runChains("sparseFactorChains", model, plan, { more });
  const posterior = new Posterior(
    plan,
    engine.run((kernels) => kernels.relabelSparseDraws(draws, shape, x.rows, x.cols)),
  );
  const [loadings, lower, upper, inclusionProbabilities] = [
    Summary.Median,
    Summary.Lower,
    Summary.Upper,
    Summary.NotZero,
  ].map((field) => bySeries(posterior.matrix("loadings", factors, field), x.rows));
  const structure = structureOf(loadings);
  const excluded = names.filter((_, i) => loadings[i].every((value) => value === 0));
  const redundant = labels.filter((_, j) => structure[j][j] < FEWEST_LOADINGS);
  const commonShares = posterior.values("commonShares");
  const sorted = commonShares.toSorted((a, b) => a - b);
  const factorBands = posterior.paths("factors", labels, calendar, shape.presample);
  const sampling = posterior.sampling();
  return {
    kind: "sparse-bayesian-factors",
    ...described,
    loadings,
    loadingIntervals: lower.map((row, i) => row.map((value, j): Interval => [value, upper[i][j]])),
    inclusionProbabilities,
    factors: factorBands.estimates,
    factorBands,
    coefficients: posterior.coefficients(
      "slopes",
      ...(form === "normal" ? [] : ["shares"]),
      "slabVariances",
      "errorSlopes",
      "variances",
    ),
    excluded,
    redundant,
    structure,
    commonShares,
    recognized: posterior.values("recognized"),
    comparison: [
      {
        factors,
        excludedShare: excluded.length / x.rows,
        redundant: redundant.length,
        meanCommonShare: commonShares.reduce((a, b) => a + b) / x.rows,
        commonShareQuartiles: [0, 1, 2, 3, 4].map((quarter) => sorted[Math.round((quarter * (x.rows - 1)) / 4)]),
      },
    ],
    prior: form,
    ...sampling,
    warnings: [
      ...scaled.warnings,
      ...sampling.warnings,
      ...(redundant.length > 0 ? [`Fewer than three series load on ${quoteList(redundant)}. Use fewer factors.`] : []),
    ],
  };
}

export function* sparseBayesianFactorsJob(data: Data, options: SparseBayesianOptions = {}): Job<SparseBayesianFactors> {
  checkOptions(METHOD, options, sparseBayesianRules);
  checkOptions(`${METHOD}'s prior`, options.prior ?? {}, priorRules);
  const scaled = toScaledPanel(METHOD, data, options);
  const factors = options.factors ?? givenOrSelected(METHOD, scaled.panel, {}).factors;
  const others = [...new Set(options.compare)].filter((other) => other !== factors);
  const fit = yield* fitFactors(scaled, factors, options, others.length > 0);
  const comparison = [...fit.comparison];
  for (const other of others)
    comparison.push((yield* fitFactors(scaled, other, { ...options, seed: fit.seed, keep: [] }, true)).comparison[0]);
  return { ...fit, comparison: comparison.sort((a, b) => a.factors - b.factors) };
}

/**
 * Dynamic factors whose loadings may be exactly zero, which identifies them whatever the order of the series (Kaufmann and Schumacher 2013).
 * @example sparseBayesianFactors(panel, { factors: 3, seed: 1 }).excluded;
 */
export function sparseBayesianFactors(data: Data, options: SparseBayesianOptions = {}): SparseBayesianFactors {
  return runJob(sparseBayesianFactorsJob(data, options), options);
}
