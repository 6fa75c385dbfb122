// Which parameters the units of a panel index share, and where the search for them starts.

import { Coupling } from "../../../assembly/factor/panel-index/kinds.ts";
import { ln } from "../../core/elementary.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { checkedLater, flag, keyOf, oneOf, type Rules } from "../../core/options.ts";
import { capitalized, phrase, theOption } from "../../core/phrase.ts";
import { emptyDense, type MatrixInput, toDense } from "../../engine/dense.ts";
import type { Kernels } from "../../engine/kernels.ts";

/** Whether units share a parameter. */
export type Sharing = "common" | "unit";

/** How units move one another: not at all, freely, by c exp(-distance / range), or by c times given weights. */
export type Spillover = "none" | "free" | "distance" | "weights";

/** The form of a {@link panelFactorIndex}. By default units share all parameters, and are independent. */
export interface IndexFormOptions {
  readonly loadings?: Sharing;
  /** Lets indicators load on other units' indices. That is not identified, and gets a warning. */
  readonly crossLoadings?: boolean;
  readonly noise?: Sharing;
  /** An index's slope on its own lag. */
  readonly persistence?: Sharing;
  /** With `"common"` the indices have unit variance on average only. Default: `"unit"`, unless the units are alike anyway. */
  readonly shockVariances?: Sharing;
  /** Through the other indices' lags, and through the shocks' covariances. */
  readonly spillovers?: Spillover;
  readonly shockCovariances?: Spillover;
  /** The distances or the weights, with the units in ascending order. */
  readonly neighbors?: MatrixInput;
  /** `"diffuse"`, as in the paper, leaves the first period out of the likelihood. It is for the two-cycle estimator. Default: `"stationary"`. */
  readonly start?: "stationary" | "diffuse";
}

const COUPLINGS = { none: Coupling.None, free: Coupling.Free, distance: Coupling.Distance, weights: Coupling.Weights };
const sharing = oneOf("common", "unit");

export const indexFormRules: Rules<IndexFormOptions> = {
  loadings: sharing,
  crossLoadings: flag,
  noise: sharing,
  persistence: sharing,
  shockVariances: sharing,
  spillovers: keyOf(COUPLINGS),
  shockCovariances: keyOf(COUPLINGS),
  neighbors: checkedLater("a matrix"),
  start: oneOf("stationary", "diffuse"),
};

/** Each evaluation of coupled dynamics takes the fourth power of the units. */
const MAX_COUPLED = 20;

export interface IndexForm {
  readonly form: Parameters<Kernels["panelIndexAutocovariances"]>[0];
  readonly names: readonly string[];
  readonly start: Float64Array;
  /** Whether the units are exchangeable. */
  readonly alike: boolean;
  readonly warnings: readonly string[];
}

function neighborsOf(
  { neighbors, spillovers, shockCovariances }: IndexFormOptions,
  size: number,
): IndexForm["form"]["neighbors"] {
  const kinds = [spillovers, shockCovariances].filter((kind) => kind === "distance" || kind === "weights");
  if ((kinds.length === 0) !== (neighbors === undefined) || new Set(kinds).size > 1)
    throw new OptionError(
      "invalid-option",
      phrase`panelFactorIndex: ${theOption("neighbors")} goes with "spillovers" or "shockCovariances" that are both by "distance", or both by "weights".`,
    );
  if (neighbors === undefined) return emptyDense();
  const matrix = toDense(neighbors, "neighbors");
  if (
    matrix.rows !== size ||
    matrix.cols !== size ||
    matrix.values.some((value) => value < 0) ||
    matrix.values.every((value) => value === 0)
  )
    throw new DataError(
      "shape-mismatch",
      phrase`${capitalized(theOption("neighbors"))} needs ${size} rows of ${size} numbers, none negative and not all zero.`,
    );
  if (
    kinds.includes(shockCovariances as "distance") &&
    matrix.values.some((value, at) => value !== matrix.values[(at % size) * size + Math.floor(at / size)])
  )
    throw new DataError("not-symmetric", phrase`For "shockCovariances", ${theOption("neighbors")} must be symmetric.`);
  return matrix;
}

export function toIndexForm(
  units: readonly string[],
  indicators: readonly string[],
  periods: number,
  options: IndexFormOptions,
): IndexForm {
  const {
    loadings = "common",
    crossLoadings = false,
    noise = "common",
    persistence = "common",
    shockVariances = "unit",
    spillovers = "none",
    shockCovariances = "none",
  } = options;
  const separable =
    !crossLoadings &&
    spillovers === "none" &&
    shockCovariances === "none" &&
    (persistence === "common" || shockVariances === "unit");
  if (!separable && units.length > MAX_COUPLED)
    throw new DataError("too-large", `Units that are linked may number at most ${MAX_COUPLED}, not ${units.length}.`);
  if ((crossLoadings || spillovers === "free" || shockCovariances === "free") && periods < 2 * units.length + 2)
    throw new DataError(
      "too-few-rows",
      `Free links between ${units.length} units need at least ${2 * units.length + 2} periods, but there are ${periods}. Link them by distance.`,
    );
  const neighbors = neighborsOf(options, units.length);
  const slots = new Map<string, number>();
  const start: number[] = [];
  const slot = (name: string, value: number): number => {
    const position = slots.get(name) ?? start.push(value) - 1;
    slots.set(name, position);
    return position;
  };
  const own = (prefix: string, shared: Sharing, unit: string, indicator: string): string =>
    shared === "common" ? `${prefix}[${indicator}]` : `${prefix}[${unit}, ${indicator}]`;
  const b = 1 / indicators.length;
  const loadingSlots = units.flatMap((unit) =>
    indicators.flatMap((name) =>
      (crossLoadings ? units : [unit]).map((other) =>
        other === unit
          ? slot(own("loading", loadings, unit, name), b)
          : slot(`crossLoading[${unit}, ${name}, ${other}]`, 0),
      ),
    ),
  );
  const noiseSlots = units.flatMap((unit) =>
    indicators.map((name) => slot(own("noise", noise, unit, name), 1 - b * b)),
  );
  const persistenceSlots = units.map((unit) =>
    slot(persistence === "common" ? "persistence" : `persistence[${unit}]`, 0.3),
  );
  const firstCoupling = start.length;
  for (const [prefix, kind] of [
    ["spillover", spillovers],
    ["shockCovariance", shockCovariances],
  ]) {
    if (kind === "none") continue;
    const pairs = units.flatMap((unit, j) =>
      units.filter((_, l) => (prefix === "spillover" ? l !== j : l < j)).map((other) => `${prefix}[${unit}, ${other}]`),
    );
    if (kind === "free") for (const pair of pairs) slot(pair, 0);
    else slot(prefix, 0);
    if (kind === "distance")
      slot(`${prefix}LogRange`, ln(neighbors.values.reduce((total, value) => total + value) / neighbors.values.length));
  }
  return {
    form: {
      units: units.length,
      loadingSlots: Int32Array.from(loadingSlots),
      noiseSlots: Int32Array.from(noiseSlots),
      persistenceSlots: Int32Array.from(persistenceSlots),
      firstCoupling,
      transition: COUPLINGS[spillovers],
      shocks: COUPLINGS[shockCovariances],
      commonShocks: shockVariances === "common",
      neighbors,
      diffuse: options.start === "diffuse",
      separable,
    },
    names: [...slots.keys()],
    start: Float64Array.from(start),
    alike: separable && [loadings, noise, persistence].every((shared) => shared === "common"),
    warnings: crossLoadings
      ? [
          "With cross loadings the indices can be rotated into one another: only their common components are identified.",
        ]
      : [],
  };
}
