// The choice of standard errors, for `ols` and `iv`.

import { CovarianceKind } from "../../assembly/regression/kinds.ts";
import { BandwidthRule, Kernel as KernelKind } from "../../assembly/statistics/kinds.ts";
import { NumericalError, OptionError } from "../core/errors.ts";
import {
  type Defaults,
  either,
  flag,
  integer,
  keyOf,
  oneOf,
  positive,
  type Rules,
  refuseUnused,
  text,
  withDefaults,
} from "../core/options.ts";
import { phrase, quotedOption, theOption } from "../core/phrase.ts";
import type { Sample } from "../data/sample.ts";
import { type Dense, toRows } from "../engine/dense.ts";
import type { Kernels } from "../engine/kernels.ts";

/** The weights of autocovariances in a long-run covariance. */
export type Kernel = "bartlett" | "parzen" | "quadratic-spectral";

export const KERNELS: Readonly<Record<Kernel, KernelKind>> = {
  bartlett: KernelKind.Bartlett,
  parzen: KernelKind.Parzen,
  "quadratic-spectral": KernelKind.QuadraticSpectral,
};

/** Options of clustered and HAC standard errors. Giving one of them chooses that kind. */
export interface RobustOptions {
  /** The column that says which rows belong together. */
  readonly cluster?: string;
  /** The weights of the autocovariances in HAC errors. Default: `"bartlett"`. */
  readonly kernel?: Kernel;
  /**
   * The bandwidth of HAC errors, with which lag j has the weight k(j / bandwidth); or the rule that chooses it,
   * from Andrews (1991) or Newey and West (1994). Default: `"andrews"`.
   */
  readonly bandwidth?: number | "andrews" | "newey-west";
  /** Newey and West's number of lags, in place of `bandwidth`. It stands for a bandwidth of `hacLags + 1`. */
  readonly hacLags?: number;
  /** Filters the scores by a VAR(1) before HAC errors are computed. Default: false. */
  readonly prewhiten?: boolean;
}

export const robustRules: Rules<RobustOptions> = {
  cluster: text,
  kernel: keyOf(KERNELS),
  bandwidth: either(positive, oneOf("andrews", "newey-west")),
  hacLags: integer(0, 1_000_000),
  prewhiten: flag,
};

export const robustDefaults = {
  kernel: "bartlett",
  bandwidth: "andrews",
  prewhiten: false,
} as const satisfies Defaults<RobustOptions>;

const KINDS = {
  classical: CovarianceKind.Classical,
  hc0: CovarianceKind.HC0,
  hc1: CovarianceKind.HC1,
  hc2: CovarianceKind.HC2,
  hc3: CovarianceKind.HC3,
  cluster: CovarianceKind.Cluster,
  hac: CovarianceKind.HAC,
  bekker: CovarianceKind.Bekker,
  corrected: CovarianceKind.Corrected,
} as const;

/** How the standard errors were computed. */
export interface CovarianceRecord<Method extends string> {
  readonly method: Method;
  /** The number of clusters. */
  readonly clusters?: number;
  readonly kernel?: Kernel;
  /** The bandwidth that was used. With Bartlett's kernel, the Newey-West rule gives a whole number of lags plus one. */
  readonly bandwidth?: number;
  readonly prewhitened?: boolean;
}

const HAC_OPTIONS = ["kernel", "bandwidth", "hacLags", "prewhiten"] as const;

/** The kind of errors that the options name or imply, or else `fallback`. Throws if they ask for two kinds. */
export function chooseCovariance<Method extends keyof typeof KINDS>(
  caller: string,
  options: RobustOptions & { readonly covariance?: Method },
  fallback: Method,
): Method | "cluster" | "hac" {
  const implied = HAC_OPTIONS.some((name) => options[name] !== undefined) ? "hac" : fallback;
  const method = options.covariance ?? (options.cluster === undefined ? implied : "cluster");
  if (method !== "hac") refuseUnused(caller, options, HAC_OPTIONS, "HAC errors");
  if (method !== "cluster") refuseUnused(caller, options, ["cluster"], "clustered errors");
  else if (options.cluster === undefined)
    throw new OptionError(
      "missing-option",
      phrase`${caller}: clustered errors need ${theOption("cluster")}, a column's name.`,
    );
  if (options.hacLags !== undefined)
    refuseUnused(caller, options, ["bandwidth"], phrase`no ${quotedOption("hacLags")}`);
  return method;
}

export interface Covariance<Method extends string> {
  /** The choice as the kernels take it. */
  readonly choice: Parameters<Kernels["ordinaryLeastSquares"]>[3];
  readonly clusters: number | undefined;
  /** Makes the result's record, given the bandwidth that the kernel used. */
  readonly describe: (bandwidth: number) => CovarianceRecord<Method>;
}

export function prepareCovariance<Method extends keyof typeof KINDS>(
  method: Method,
  options: RobustOptions,
  sample: Sample,
): Covariance<Method> {
  const settings = withDefaults(options, robustDefaults);
  const { kernel, hacLags, prewhiten } = settings;
  const bandwidth = hacLags === undefined ? settings.bandwidth : hacLags + 1;
  const groups = options.cluster === undefined ? undefined : sample.groups(options.cluster);
  const rule =
    { andrews: BandwidthRule.Andrews, "newey-west": BandwidthRule.NeweyWest }[bandwidth] ?? BandwidthRule.Given;
  return {
    choice: {
      kind: KINDS[method],
      clusters: groups?.numbers ?? new Int32Array(0),
      kernel: KERNELS[kernel],
      rule,
      bandwidth: typeof bandwidth === "number" ? bandwidth : 0,
      prewhiten,
    },
    clusters: groups?.count,
    describe: (used) => ({
      method,
      ...(groups && { clusters: groups.count }),
      ...(method === "hac" && { kernel, bandwidth: used, prewhitened: prewhiten }),
    }),
  };
}

export function checkedCovariance(covariance: Dense): number[][] {
  if (covariance.values.every(Number.isFinite)) return toRows(covariance);
  throw new NumericalError(
    "overflow",
    "The coefficients' covariance is not finite. Rescale the data, or do not prewhiten.",
  );
}
