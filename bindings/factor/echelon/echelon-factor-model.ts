import { DataError, NumericalError, OptionError } from "../../core/errors.ts";
import {
  type ControlOptions,
  type Convergence,
  controlRules,
  convergenceWarnings,
  toConvergence,
  watchSearch,
} from "../../core/iteration.ts";
import { checkOptions, flag, integer, oneOf, positive, type Rules, refuseUnused } from "../../core/options.ts";
import { seedRule } from "../../core/seed.ts";
import { createPanel, type Data, type Panel } from "../../data/panel.ts";
import { type Names, namesRule, toNames } from "../../data/sample.ts";
import { checkRowCount, panelOfRows } from "../../data/table.ts";
import { type Dense, toNumbers, toRows } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { type LagCriterion, PENALTIES, positionOfLeast } from "../../statistics/lag-order.ts";
import { squareBlocks } from "../../timeseries/dynamics.ts";
import { factorNames } from "../components/components.ts";
import type { ScaledPanel, ScaledSeries } from "../components/scaled-panel.ts";
import { givenOrSelected } from "../components/select-factors.ts";
import { selectShocks } from "../spectral/select-dynamic-factors.ts";
import { anchorsOf, toAnchoredPanel } from "./anchored-panel.ts";
import {
  admissibleStructures,
  countParameters,
  type EchelonStructure,
  echelonStructureRules,
  kernelTemplate,
  MAX_SHOCKS,
  toLoadingMatrices,
  withCaps,
} from "./echelon-form.ts";

/** How the EM of an echelon model runs. */
export interface EchelonSettings {
  /** One noise variance for all series, as in the paper, or one for each. Default: `"common"`. */
  readonly noise?: "common" | "diagonal";
  /** EM ends when an iteration raises the log-likelihood by less than about this share. Default: 1e-7; the paper has 1e-5. */
  readonly tolerance?: number;
  /** Default: 1,000. */
  readonly maxIterations?: number;
  /** False takes plain EM steps, which crawl. Default: true. */
  readonly accelerate?: boolean;
}

/** Options of {@link echelonFactorModel}. Without `kroneckerIndices`, which must not fall, the admissible structures are searched. */
export interface EchelonFactorOptions extends Partial<EchelonStructure>, EchelonSettings, ControlOptions {
  /** The series that identify the shocks, in their recursive order. Default: the first ones. */
  readonly anchors?: Names;
  /** For the search: the shocks, by default the anchors' number or Hallin and Liska's choice; and the static factors, by default Bai and Ng's. */
  readonly factors?: number;
  readonly staticFactors?: number;
  /** Default: `"bic"`. */
  readonly criterion?: LagCriterion;
  /** `"both"` climbs from each, and keeps the higher peak. The subspace start needs 2.5 periods for each series. Default: `"both"`. */
  readonly start?: "components" | "subspace" | "both";
  /** Subspace estimates from the data plus noise, of which the best is taken. Default: 1. */
  readonly starts?: number;
  /** Of that noise, and of Hallin and Liska's shuffle. Default: 0. */
  readonly seed?: number;
}

/** A structure that was fitted. The criteria are for each period. */
export interface EchelonCandidate extends Required<EchelonStructure>, Readonly<Record<LagCriterion, number>> {
  /** Of the standardized series. The paper's table leaves out its quadratic term. */
  readonly logLikelihood: number;
  /** The free entries of c and d. */
  readonly parameterCount: number;
}

/** The result of {@link echelonFactorModel}, for the standardized series, the anchors first. Pass it to `impulseResponse`. */
export interface EchelonFactorModel extends EchelonCandidate, ScaledSeries, Convergence {
  readonly kind: "echelon-factor-model";
  readonly anchors: readonly string[];
  /** c_1, ..., c_p, and d_0, ..., d_s. */
  readonly lagMatrices: number[][][];
  readonly loadingMatrices: number[][][];
  readonly shockCovariance: number[][];
  readonly noiseVariances: readonly number[];
  readonly factors: Panel;
  readonly candidates: readonly EchelonCandidate[];
  /** For the lags 1 to 8: the 5, 25, 50, 75 and 95% points of the series' absolute autocorrelations. */
  readonly autocorrelations: number[][];
  readonly settings: Required<EchelonSettings>;
  readonly data: Panel;
  readonly warnings: readonly string[];
}

export const echelonFactorRules: Rules<EchelonFactorOptions> = {
  ...echelonStructureRules,
  ...controlRules,
  noise: oneOf("common", "diagonal"),
  tolerance: positive,
  maxIterations: integer(0, 1_000_000),
  accelerate: flag,
  anchors: namesRule,
  factors: integer(1, MAX_SHOCKS),
  staticFactors: integer(1, 100),
  criterion: oneOf("aic", "bic", "hq"),
  start: oneOf("components", "subspace", "both"),
  starts: integer(1, 100),
  seed: seedRule,
};

const METHOD = "echelonFactorModel";
const MAX_STATES = 100;

export function echelonProblem(
  x: Dense,
  structure: Required<EchelonStructure>,
  { noise, tolerance, maxIterations, accelerate }: Required<EchelonSettings>,
): Parameters<Kernels["fitEchelonModel"]>[0] {
  return {
    x,
    template: kernelTemplate(structure),
    commonNoise: noise === "common",
    tolerance,
    maxIterations,
    accelerates: accelerate,
  };
}

function structuresOf({ panel }: ScaledPanel, options: EchelonFactorOptions): Required<EchelonStructure>[] {
  const { kroneckerIndices, anchors, seed = 0 } = options;
  if (kroneckerIndices) {
    refuseUnused(
      METHOD,
      options,
      ["factors", "staticFactors", "criterion"],
      'a search, and not with "kroneckerIndices"',
    );
    if (kroneckerIndices.some((index, l) => index < kroneckerIndices[l - 1]))
      throw new OptionError(
        "invalid-option",
        `${METHOD}: the "kroneckerIndices" must not fall. Change the order of the anchors.`,
      );
    return [withCaps({ ...options, kroneckerIndices })];
  }
  refuseUnused(METHOD, options, ["lags", "loadingLags"], '"kroneckerIndices"');
  const shocks =
    options.factors ??
    (anchors === undefined ? Math.max(selectShocks(METHOD, panel, { seed }).factors, 1) : toNames(anchors).length);
  return admissibleStructures(
    shocks,
    options.staticFactors ?? givenOrSelected(METHOD, panel, { criterion: "ic1" }).factors,
  );
}

/**
 * A structural dynamic factor model by maximum likelihood, whose lag polynomials the echelon form identifies (Koistinen and Funovits 2022).
 * @example echelonFactorModel(panel, { anchors: ["INDPRO", "CPIAUCSL"], kroneckerIndices: [1, 2], loadingLags: 1 }).logLikelihood;
 */
export function echelonFactorModel(data: Data, options: EchelonFactorOptions = {}): EchelonFactorModel {
  checkOptions(METHOD, options, echelonFactorRules);
  const {
    noise = "common",
    tolerance = 1e-7,
    maxIterations = 1000,
    accelerate = true,
    criterion = "bic",
    start = "both",
    starts = 1,
    seed = 0,
  } = options;
  const settings = { noise, tolerance, maxIterations, accelerate };
  const scaled = toAnchoredPanel(METHOD, data, options.anchors);
  const { x } = scaled;
  const structures = structuresOf(scaled, options);
  const shocks = structures[0].kroneckerIndices.length;
  const anchors = anchorsOf(METHOD, scaled, options.anchors, shocks);
  const states = Math.max(...structures.map(({ lags, loadingLags }) => shocks * Math.max(lags, loadingLags + 1)));
  if (states > MAX_STATES)
    throw new DataError("too-large", `${METHOD}: the model would have ${states} states; the most is ${MAX_STATES}.`);
  checkRowCount(METHOD, x.cols, 2 * states + 10);
  const watch = watchSearch(options);
  let completed = 0;
  const fits = structures.map((structure) => {
    const climbs = { components: [0], subspace: [starts], both: [0, starts] }[start].flatMap(
      (tries) =>
        engine.run((kernels) => kernels.fitEchelonModel(echelonProblem(x, structure, settings), tries, seed), {
          progress: (_, value) => watch(++completed, value),
        }) ?? [],
    );
    if (climbs.length === 0)
      throw new NumericalError(
        "singular",
        `${METHOD} found no start for the indices ${structure.kroneckerIndices.join(", ")}. The anchors may be collinear${start === "subspace" ? ", or the periods too few for the subspace start" : ""}.`,
      );
    const found = climbs.reduce((a, b) => (b.logLikelihood > a.logLikelihood ? b : a));
    const parameterCount = countParameters(structure, x.rows);
    const score = (name: LagCriterion): number =>
      (parameterCount * PENALTIES[name](x.cols) - 2 * found.logLikelihood) / x.cols;
    return {
      found,
      candidate: {
        ...structure,
        logLikelihood: found.logLikelihood,
        parameterCount,
        aic: score("aic"),
        bic: score("bic"),
        hq: score("hq"),
      },
    };
  });
  const { found, candidate } = fits[positionOfLeast(fits.map((fit) => fit.candidate[criterion]))];
  let position = 0;
  const take = (rows: number, cols: number): Dense => {
    position += rows * cols;
    return { rows, cols, values: found.parameters.subarray(position - rows * cols, position) };
  };
  const convergence = toConvergence(found.stopReason, found.iterations);
  return {
    kind: "echelon-factor-model",
    ...scaled.described,
    anchors,
    ...candidate,
    loadingMatrices: toLoadingMatrices(take(shocks * (candidate.loadingLags + 1), x.rows), shocks),
    lagMatrices: squareBlocks(take(shocks, shocks * candidate.lags)),
    shockCovariance: toRows(take(shocks, shocks)),
    noiseVariances: toNumbers(take(1, x.rows).values),
    factors: panelOfRows(factorNames(shocks), found.factors, scaled.calendar),
    candidates: fits.map((fit) => fit.candidate),
    autocorrelations: toRows(
      engine.run((kernels) => kernels.autocorrelationQuantiles(x, 8, Float64Array.of(0.05, 0.25, 0.5, 0.75, 0.95))),
    ),
    ...convergence,
    settings,
    data: createPanel(scaled.panel),
    warnings: [...scaled.warnings, ...convergenceWarnings(convergence)],
  };
}
