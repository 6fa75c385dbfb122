import { ln } from "../../core/elementary.ts";
import { DataError } from "../../core/errors.ts";
import { checkOptions, integer, keyOf, type Rules } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { drawSeed, seedRule } from "../../core/seed.ts";
import type { Data, Panel } from "../../data/panel.ts";
import { toRows } from "../../engine/dense.ts";
import { stableChoice, UNSTABLE } from "../stable-choice.ts";
import {
  type Robust,
  robustOf,
  runSpectral,
  type SpectralOptions,
  spectralPanel,
  spectralProblem,
  spectralRules,
} from "./spectral-density.ts";

/** Each is for n series, a bandwidth and the periods, and m = min(n, bandwidth^2, sqrt(periods / bandwidth)). */
const PENALTIES = {
  p1: (m: number, n: number, bandwidth: number, periods: number): number =>
    (Math.sqrt(bandwidth / periods) + 1 / (bandwidth * bandwidth) + 1 / n) * ln(m),
  p2: (m: number): number => 1 / Math.sqrt(m),
  p3: (m: number): number => ln(m) / m,
} as const;

/** Options of {@link selectDynamicFactors}. */
export interface DynamicSelectionOptions extends SpectralOptions {
  /** One more than the most that can be chosen. Default: 6, or fewer with few series. */
  readonly maxFactors?: number;
  /** Default: `"p1"`. */
  readonly penalty?: "p1" | "p2" | "p3";
  /** Nested parts of the shuffled panel, from three quarters of it to all. Default: 6. */
  readonly subpanels?: number;
  /** For how many steps of 0.01 in the penalty's scale they must agree. Default: 4. */
  readonly stableSteps?: number;
  /** Of the shuffle. Default: a random one, which the result records. */
  readonly seed?: number;
}

/** The result of {@link selectDynamicFactors}. */
export interface DynamicFactorSelection {
  readonly kind: "dynamic-factor-selection";
  /** The number of common shocks, which may be zero. */
  readonly factors: number;
  /** For each scale of the penalty: the whole panel's choice, and the variance of the subpanels' choices. */
  readonly path: readonly { readonly scale: number; readonly factors: number; readonly variance: number }[];
  /** The scales over which the choice holds. Absent if the subpanels never agree. */
  readonly stableScales?: readonly [first: number, last: number];
  /** The share of the variance that 0, 1, ... dynamic components explain. */
  readonly explained: readonly number[];
  readonly bandwidth: number;
  readonly robust?: Robust;
  readonly seed: number;
  readonly warnings: readonly string[];
}

export const dynamicSelectionRules: Rules<DynamicSelectionOptions> = {
  ...spectralRules,
  maxFactors: integer(2, 50),
  penalty: keyOf(PENALTIES),
  subpanels: integer(2, 100),
  stableSteps: integer(1, 100),
  seed: seedRule,
};

const LEAST_SERIES = 6;

export function selectShocks(method: string, panel: Panel, options: DynamicSelectionOptions): DynamicFactorSelection {
  const problem = spectralProblem(method, panel, options, 0.75);
  const {
    series: { rows: n, cols: periods },
    bandwidth,
  } = problem;
  if (n < LEAST_SERIES)
    throw new DataError(
      "shape-mismatch",
      `To choose the number of shocks, ${method} needs at least ${LEAST_SERIES} series.`,
    );
  const robust = robustOf(options);
  // Ma and Genton's spectra are noisier, so with many series the subpanels must differ more (Trucios et al. 2019).
  const smallest = Math.floor(
    n * (robust !== "ma-genton" || n < 0.75 * periods ? 0.75 : n < 1.5 * periods ? 0.5 : 0.25),
  );
  const {
    maxFactors = Math.min(6, smallest >> 1),
    penalty = "p1",
    subpanels = 6,
    stableSteps = 4,
    seed = drawSeed(),
  } = options;
  if (maxFactors >= smallest)
    throw new DataError(
      "too-many-factors",
      phrase`The smallest subpanel has ${smallest} series; ${theOption("maxFactors")} must be less than that.`,
    );
  const sizes = [
    ...new Set(
      Array.from({ length: subpanels }, (_, j) => smallest + Math.round((j * (n - smallest)) / (subpanels - 1))),
    ),
  ];
  const unexplained = toRows(
    runSpectral(options, (kernels) => kernels.unexplainedSpectra(problem, Int32Array.from(sizes), maxFactors, seed)),
  );
  // An exact fit, or a robust spectrum with negative eigenvalues, leaves no variance to take the log of.
  const most = Math.min(
    ...unexplained.map((row) =>
      row.findLastIndex((value, k) => row.slice(0, k + 1).every((left) => left > 1e-10 * row[0]) && value > 0),
    ),
  );
  if (most < 1)
    throw new DataError(
      "collinear",
      "One dynamic component fits the series exactly, so there is no number of shocks to choose.",
    );
  const criteria = unexplained.map((row, j) => ({
    fits: row.slice(0, most + 1).map(ln),
    weight: PENALTIES[penalty](
      Math.min(sizes[j], bandwidth * bandwidth, Math.sqrt(periods / bandwidth)),
      sizes[j],
      bandwidth,
      periods,
    ),
  }));
  const choice = stableChoice(criteria, stableSteps);
  const whole = unexplained[sizes.length - 1];
  return {
    kind: "dynamic-factor-selection",
    ...choice,
    explained: whole.map((value) => 1 - value / whole[0]),
    bandwidth,
    ...(robust && { robust }),
    seed,
    warnings: choice.stableScales ? [] : [`${UNSTABLE} Look at the path.`],
  };
}

/**
 * The number of common shocks in a panel, by the criterion of Hallin and Liska (2007) or its robust form. Outliers make the plain one find too many.
 * @example selectDynamicFactors(panel, { robust: true, seed: 1 }).factors;
 */
export function selectDynamicFactors(data: Data, options: DynamicSelectionOptions = {}): DynamicFactorSelection {
  checkOptions("selectDynamicFactors", options, dynamicSelectionRules);
  const { panel, warnings } = spectralPanel("selectDynamicFactors", data);
  const selection = selectShocks("selectDynamicFactors", panel, options);
  return { ...selection, warnings: [...warnings, ...selection.warnings] };
}
