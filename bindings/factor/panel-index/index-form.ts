// Which parameters the units of a panel index share, and where the search for them starts.

import { Coupling } from "../../../assembly/factor/panel-index/kinds.ts";
import { ln } from "../../core/elementary.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import {
  checkedLater,
  type Defaults,
  flag,
  keyOf,
  oneOf,
  type Rules,
  type Settled,
  withDefaults,
} from "../../core/options.ts";
import { capitalized, phrase, quotedOption, theOption } from "../../core/phrase.ts";
import { type Dense, emptyDense, type MatrixInput, toDense } from "../../engine/dense.ts";
import type { Kernels } from "../../engine/kernels.ts";

/** Whether all units share a parameter, or each unit has its own. */
export type Sharing = "common" | "unit";

/** How units move one another: not at all, freely, by c exp(-distance / range), or by c times given weights. */
export type Spillover = "none" | "free" | "distance" | "weights";

/** The form of a {@link panelFactorIndex}. By default units share all parameters, and are independent. */
export interface IndexFormOptions {
  /** Whether the units share the loadings of their indicators. Default: `"common"`. */
  readonly loadings?: Sharing;
  /**
   * Lets indicators load on other units' indices. Such a model is not identified, and gets a warning. Default: false.
   */
  readonly crossLoadings?: boolean;
  /** Whether the units share the noise variances of their indicators. Default: `"common"`. */
  readonly noise?: Sharing;
  /** Whether the units share the slope of an index on its own lag. Default: `"common"`. */
  readonly persistence?: Sharing;
  /**
   * With `"unit"` each index has the shock variance that gives it unit variance. With `"common"` the shocks share one
   * variance, and the indices have unit variance on average only. For units that are alike, the two agree.
   * Default: `"unit"`.
   */
  readonly shockVariances?: Sharing;
  /** How an index depends on the lags of the other units' indices. Default: `"none"`. */
  readonly spillovers?: Spillover;
  /** How the shocks to the units' indices are correlated. Default: `"none"`. */
  readonly shockCovariances?: Spillover;
  /** The distances or the weights between the units, as a square matrix with the units in ascending order. */
  readonly neighbors?: MatrixInput;
  /**
   * The distribution of the indices in the first period. `"diffuse"`, as in the paper, leaves that period out of the
   * likelihood, and needs the two-cycle estimator. A unit that enters later starts from the stationary distribution.
   * Default: `"stationary"`.
   */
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

export const indexFormDefaults = {
  loadings: "common",
  crossLoadings: false,
  noise: "common",
  persistence: "common",
  shockVariances: "unit",
  spillovers: "none",
  shockCovariances: "none",
  start: "stationary",
} as const satisfies Defaults<IndexFormOptions>;

/** For linked units, the time of each evaluation of the likelihood grows with the fourth power of their number. */
const MAX_COUPLED = 20;
/** The search starts from indices of mild persistence, and from no links between the units. */
const START_PERSISTENCE = 0.3;

type Settings = Settled<IndexFormOptions, typeof indexFormDefaults>;
type KernelForm = Parameters<Kernels["panelIndexAutocovariances"]>[0];

export interface IndexForm {
  readonly form: KernelForm;
  /** The name of each parameter, and the value from which the search starts. */
  readonly names: readonly string[];
  readonly start: Float64Array;
  /** Whether the units share all parameters and are not linked, so that a bootstrap may draw whole units. */
  readonly alike: boolean;
  readonly warnings: readonly string[];
}

function neighborsOf({ neighbors, spillovers, shockCovariances }: Settings, size: number): Dense {
  const needsNeighbors = (kind: Spillover): boolean => kind === "distance" || kind === "weights";
  const kinds = [spillovers, shockCovariances].filter(needsNeighbors);
  if ((kinds.length === 0) !== (neighbors === undefined) || new Set(kinds).size > 1)
    throw new OptionError(
      "invalid-option",
      phrase`panelFactorIndex: ${theOption("neighbors")} goes with ${quotedOption("spillovers")} or ${quotedOption("shockCovariances")} that are both by "distance", or both by "weights".`,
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
    needsNeighbors(shockCovariances) &&
    matrix.values.some((value, at) => value !== matrix.values[(at % size) * size + Math.floor(at / size)])
  )
    throw new DataError(
      "not-symmetric",
      phrase`For ${quotedOption("shockCovariances")}, ${theOption("neighbors")} must be symmetric.`,
    );
  return matrix;
}

/**
 * The parameters by name. A parameter's slot is its position among them, so entries that have one name share a slot.
 */
class Slots {
  readonly start: number[] = [];
  readonly scales: number[] = [];
  private readonly positions = new Map<string, number>();

  get names(): string[] {
    return [...this.positions.keys()];
  }

  /** Returns the slot of a name. A new one comes last, and the search starts it at `value` times its unit, `scale`. */
  of(name: string, value: number, scale = 1): number {
    const known = this.positions.get(name);
    if (known !== undefined) return known;
    this.positions.set(name, this.start.length);
    this.scales.push(scale);
    return this.start.push(value * scale) - 1;
  }
}

/** Adds the loadings, the noise variances and the persistences, in that order, which the kernels rely on. */
function addUnitSlots(
  slots: Slots,
  units: readonly string[],
  indicators: readonly string[],
  deviations: readonly number[],
  { loadings, crossLoadings, noise, persistence }: Settings,
): Pick<KernelForm, "loadingSlots" | "noiseSlots" | "persistenceSlots"> {
  const nameOf = (prefix: string, shared: Sharing, unit: string, indicator: string): string =>
    shared === "common" ? `${prefix}[${indicator}]` : `${prefix}[${unit}, ${indicator}]`;
  // The paper starts from the loadings 1 / p, and from the noise that leaves an indicator with unit variance
  // (section 4.3).
  const startLoading = 1 / indicators.length;
  const startNoise = 1 - startLoading * startLoading;
  const loadingSlots = units.flatMap((unit) =>
    indicators.flatMap((name, i) =>
      (crossLoadings ? units : [unit]).map((other) =>
        other === unit
          ? slots.of(nameOf("loading", loadings, unit, name), startLoading, deviations[i])
          : slots.of(`crossLoading[${unit}, ${name}, ${other}]`, 0, deviations[i]),
      ),
    ),
  );
  const noiseSlots = units.flatMap((unit) =>
    indicators.map((name, i) =>
      slots.of(nameOf("noise", noise, unit, name), startNoise, deviations[i] * deviations[i]),
    ),
  );
  const persistenceSlots = units.map((unit) =>
    slots.of(persistence === "common" ? "persistence" : `persistence[${unit}]`, START_PERSISTENCE),
  );
  return {
    loadingSlots: Int32Array.from(loadingSlots),
    noiseSlots: Int32Array.from(noiseSlots),
    persistenceSlots: Int32Array.from(persistenceSlots),
  };
}

/**
 * Adds the parameters that link the units through T, or through the lower triangle of Q, in the order that the kernels
 * read.
 */
function addLinkSlots(
  slots: Slots,
  prefix: "spillover" | "shockCovariance",
  kind: Spillover,
  units: readonly string[],
  neighbors: Dense,
): void {
  if (kind === "none") return;
  if (kind === "free") {
    for (const [j, unit] of units.entries())
      for (const [l, other] of units.entries())
        if (prefix === "spillover" ? l !== j : l < j) slots.of(`${prefix}[${unit}, ${other}]`, 0);
    return;
  }
  slots.of(prefix, 0);
  // The range starts at the mean distance.
  if (kind === "distance")
    slots.of(
      `${prefix}LogRange`,
      ln(neighbors.values.reduce((total, value) => total + value) / neighbors.values.length),
    );
}

export function hasFreeLinks({ crossLoadings, spillovers, shockCovariances }: IndexFormOptions): boolean {
  return crossLoadings === true || spillovers === "free" || shockCovariances === "free";
}

/** The periods that free links between so many units need. */
export function fewestForFreeLinks(units: number): number {
  return 2 * units + 2;
}

export function toIndexForm(
  units: readonly string[],
  indicators: readonly string[],
  deviations: readonly number[],
  periods: number,
  options: IndexFormOptions,
): IndexForm {
  const settings = withDefaults(options, indexFormDefaults);
  const { loadings, crossLoadings, noise, persistence, shockVariances, spillovers, shockCovariances } = settings;
  // One shock variance links units whose persistences differ, since it depends on all of those.
  const separable =
    !crossLoadings &&
    spillovers === "none" &&
    shockCovariances === "none" &&
    (persistence === "common" || shockVariances === "unit");
  if (!separable && units.length > MAX_COUPLED)
    throw new DataError("too-large", `Units that are linked may number at most ${MAX_COUPLED}, not ${units.length}.`);
  if (hasFreeLinks(settings) && periods < fewestForFreeLinks(units.length))
    throw new DataError(
      "too-few-rows",
      `Free links between ${units.length} units need at least ${fewestForFreeLinks(units.length)} periods, but there are ${periods}. Link them by distance.`,
    );
  const neighbors = neighborsOf(settings, units.length);
  const slots = new Slots();
  const unitSlots = addUnitSlots(slots, units, indicators, deviations, settings);
  const firstCoupling = slots.start.length;
  addLinkSlots(slots, "spillover", spillovers, units, neighbors);
  addLinkSlots(slots, "shockCovariance", shockCovariances, units, neighbors);
  return {
    form: {
      units: units.length,
      ...unitSlots,
      scales: Float64Array.from(slots.scales),
      firstCoupling,
      transition: COUPLINGS[spillovers],
      shocks: COUPLINGS[shockCovariances],
      commonShocks: shockVariances === "common",
      neighbors,
      diffuse: settings.start === "diffuse",
      separable,
    },
    names: slots.names,
    start: Float64Array.from(slots.start),
    alike: separable && [loadings, noise, persistence].every((shared) => shared === "common"),
    warnings: crossLoadings
      ? [
          "With cross loadings the indices can be rotated into one another: only their common components are identified.",
        ]
      : [],
  };
}
