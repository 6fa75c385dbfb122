// The statistics and bootstraps that `ivTest` and `ivConfidenceSet` share, and which of them go together.

import { IvWorld, IvStatistic as KernelStatistic } from "../../../assembly/regression/iv/kinds.ts";
import { Tails } from "../../../assembly/resampling/kinds.ts";
import { OptionError } from "../../core/errors.ts";
import { either, finite, keyOf, listOf, oneOf, type Rules, refuseUnused, text } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote, suggest } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import { toNames } from "../../data/sample.ts";
import { chiSquaredTest, fTest, type Test, twoSidedTail } from "../../distributions/tails.ts";
import type { Kernels } from "../../engine/kernels.ts";
import { type DrawOptions, drawRules, WEIGHTS, type Weights, weightsRule } from "../../resampling/draws.ts";
import { type IvEstimator, type IvModel, type IvModelOptions, ivModelRules, toIvModel } from "./iv-model.ts";

/**
 * `"corrected-t"` uses the many-instrument errors of LIML, and `"estimate"` is the estimate's distance from the
 * null, not studentized. `"sargan"` tests the instruments instead of a value.
 */
export type IvStatistic = "t" | "robust-t" | "corrected-t" | "estimate" | "anderson-rubin" | "kleibergen" | "sargan";

/**
 * The unrestricted (`ur`), restricted (`rr`), restricted efficient (`re`) and bias-corrected (`rec`) residual bootstraps,
 * which a `w` makes wild; and for LIML with many instruments, the `standard` and the modified (`mre`) ones.
 */
export type IvScheme =
  "wre" | "wrec" | "wrr" | "wur" | "re" | "rec" | "rr" | "ur" | "pairs" | "standard" | "mre" | "mre-unrestricted";

const STATISTICS: Readonly<Record<IvStatistic, KernelStatistic>> = {
  t: KernelStatistic.T,
  "robust-t": KernelStatistic.RobustT,
  "corrected-t": KernelStatistic.CorrectedT,
  estimate: KernelStatistic.Estimate,
  "anderson-rubin": KernelStatistic.AndersonRubin,
  kleibergen: KernelStatistic.Kleibergen,
  sargan: KernelStatistic.Sargan,
};

const WORLDS: Readonly<Record<IvScheme, IvWorld>> = {
  wre: IvWorld.Efficient,
  wrec: IvWorld.BiasCorrected,
  wrr: IvWorld.Restricted,
  wur: IvWorld.Unrestricted,
  re: IvWorld.Efficient,
  rec: IvWorld.BiasCorrected,
  rr: IvWorld.Restricted,
  ur: IvWorld.Unrestricted,
  pairs: IvWorld.Pairs,
  standard: IvWorld.Standard,
  mre: IvWorld.Modified,
  "mre-unrestricted": IvWorld.ModifiedUnrestricted,
};

const UNRESTRICTED: readonly IvScheme[] = ["wur", "ur", "pairs", "standard", "mre-unrestricted"];

/** Options of {@link ivTest} and {@link ivConfidenceSet}. */
export interface IvInferenceOptions extends IvModelOptions, DrawOptions {
  /**
   * Default: `"anderson-rubin"`, the one that stays valid with weak instruments and unequal variances; `"robust-t"` for one
   * of several coefficients; and `"corrected-t"` for LIML and Fuller's estimator.
   */
  readonly statistic?: IvStatistic;
  /** Default: `"wre"`; `"wur"` for Sargan's test; and `"mre"` for LIML, or `"mre-unrestricted"` for one of several coefficients. */
  readonly scheme?: IvScheme;
  /** For the wild schemes. Default: `"rademacher"`. */
  readonly weights?: Weights;
  /** For the signed statistics. Default: `"equal"` for 2SLS, whose bias makes the tails differ, and otherwise `"symmetric"`. */
  readonly tails?: "equal" | "symmetric";
  /** The endogenous regressor in question, or weights on all of them. Default: the first. */
  readonly contrast?: string | readonly number[];
}

export const ivInferenceRules: Rules<IvInferenceOptions> = {
  ...ivModelRules,
  ...drawRules,
  statistic: keyOf(STATISTICS),
  scheme: keyOf(WORLDS),
  weights: weightsRule,
  tails: oneOf("equal", "symmetric"),
  contrast: either(text, listOf(finite)),
};

/** What a test or a confidence set of an IV regression was made with. */
export interface IvProcedure {
  /** The coefficient or the combination in question. */
  readonly name: string;
  readonly estimate: number;
  /** The one in the statistic; the conventional one if it has none. */
  readonly standardError: number;
  readonly estimator: IvEstimator;
  readonly statisticName: IvStatistic;
  readonly scheme: IvScheme;
  readonly weights?: Weights;
  readonly tails: "equal" | "symmetric" | "upper";
  readonly observations: number;
}

export interface IvInference {
  readonly model: IvModel;
  readonly procedure: Omit<IvProcedure, "estimate" | "standardError">;
  readonly tails: Tails;
  readonly imposesNull: boolean;
  /** Whether the statistic is a signed distance from the null. */
  readonly signed: boolean;
  /** The kernels' input for values of the combination or, with `cols`, for one value of every coefficient. */
  readonly problemAt: (values: readonly number[], cols?: number) => Parameters<Kernels["observeIv"]>[0];
  /** The unstudentized statistic needs the standard error. */
  readonly asymptotic: (statistic: number, standardError: number) => Test;
  readonly warnings: readonly string[];
}

function toContrast(
  method: string,
  { contrast }: IvInferenceOptions,
  names: readonly string[],
): { name: string; weights: number[] } {
  if (typeof contrast !== "object") {
    const name = contrast ?? names[0];
    if (names.includes(name)) return { name, weights: names.map((other) => Number(other === name)) };
    throw new OptionError(
      "invalid-option",
      `${method}: ${quote(name)} is no endogenous regressor. ${suggest(name, names)}`,
    );
  }
  if (contrast.length !== names.length || contrast.every((weight) => weight === 0))
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${theOption("contrast")} needs a weight for each endogenous regressor, not all zero.`,
    );
  const terms = names.flatMap((name, j) =>
    contrast[j] === 0 ? [] : [contrast[j] === 1 ? name : `${contrast[j]} * ${name}`],
  );
  return { name: terms.join(" + ").replaceAll("+ -", "- "), weights: [...contrast] };
}

/** Why the choices do not go together, if they do not. `partial` says that the null leaves some coefficients free. */
function conflict(
  statistic: IvStatistic,
  scheme: IvScheme,
  { estimator }: IvModelOptions,
  several: boolean,
  partial: boolean,
): string | undefined {
  if (statistic === "corrected-t" && estimator === "2sls") return '"corrected-t" is for LIML or Fuller\'s estimator';
  if (statistic === "sargan" && !["wur", "ur"].includes(scheme)) return 'Sargan\'s test takes the scheme "wur" or "ur"';
  const robust = statistic === "anderson-rubin" || statistic === "kleibergen";
  if (robust && scheme === "pairs")
    return `the pairs bootstrap does not make the null of "${statistic}" true. Use "wre"`;
  if (robust && partial)
    return `"${statistic}" tests all endogenous coefficients at once. For one of several, use "robust-t"`;
  if (several && WORLDS[scheme] === IvWorld.BiasCorrected) return `"${scheme}" is defined for one endogenous regressor`;
  if (partial && scheme === "mre")
    return '"mre" imposes all endogenous coefficients. For one of several, use "mre-unrestricted"';
  return undefined;
}

export function prepareInference(
  method: string,
  data: TableData,
  options: IvInferenceOptions,
  wholeVector: boolean,
): IvInference {
  const several = toNames(options.endogenous).length > 1;
  const partial = several && !wholeVector;
  const needsLiml =
    options.statistic === "corrected-t" || ["standard", "mre", "mre-unrestricted"].includes(options.scheme ?? "");
  const liml = (options.estimator ?? (needsLiml || options.fuller ? "liml" : "2sls")) !== "2sls";
  const { statistic = liml ? "corrected-t" : partial ? "robust-t" : "anderson-rubin" } = options;
  const modified = liml && (statistic === "corrected-t" || statistic === "estimate");
  const { scheme = statistic === "sargan" ? "wur" : modified ? (partial ? "mre-unrestricted" : "mre") : "wre" } =
    options;
  const problem = conflict(statistic, scheme, options, several, partial);
  if (problem) throw new OptionError("invalid-option", `${method}: ${problem}.`);
  const wild = scheme.startsWith("w");
  const signed = !["anderson-rubin", "kleibergen", "sargan"].includes(statistic);
  if (!signed) refuseUnused(method, options, ["tails"], "a t statistic");
  const { weights = "rademacher", tails = liml ? "symmetric" : "equal" } = options;

  const model = toIvModel(method, data, options, { needsLiml });
  const { endogenous, instruments, degrees, estimator } = model;
  const contrast = toContrast(method, options, endogenous);
  const surplus = instruments.length - endogenous.length;
  if (statistic === "sargan" && surplus === 0)
    throw new OptionError(
      "invalid-option",
      `${method}: Sargan's test needs more instruments than endogenous regressors.`,
    );
  const fixed = {
    model: model.kernel,
    statistic: STATISTICS[statistic],
    world: WORLDS[scheme],
    wild,
    weights: WEIGHTS[weights],
  };
  const invalid = statistic === "estimate" && !scheme.startsWith("mre") && options.draws !== 0;
  return {
    model,
    procedure: {
      name: contrast.name,
      estimator,
      statisticName: statistic,
      scheme,
      ...(wild && { weights }),
      tails: signed ? tails : "upper",
      observations: model.sample.size,
    },
    tails: signed ? { equal: Tails.Equal, symmetric: Tails.Symmetric }[tails] : Tails.Upper,
    imposesNull: !UNRESTRICTED.includes(scheme),
    signed,
    problemAt: (values, cols = 1) => ({
      ...fixed,
      contrast: Float64Array.from(contrast.weights),
      nulls: { rows: values.length / cols, cols, values: Float64Array.from(values) },
    }),
    asymptotic: (value, standardError) => {
      if (statistic === "anderson-rubin") return fTest(value, instruments.length, degrees);
      if (!signed) return chiSquaredTest(value, statistic === "sargan" ? surplus : endogenous.length);
      return { statistic: value, pValue: twoSidedTail(statistic === "estimate" ? value / standardError : value) };
    },
    warnings: [
      ...model.sample.warnings,
      ...(invalid
        ? ['With many weak instruments, only the "mre" schemes are valid for a statistic that is not studentized.']
        : []),
    ],
  };
}

export const NO_STRENGTH =
  "After its correction the bootstrap finds no strength in the instruments. Its draws have very heavy tails, so their standard deviation means little, and confidence sets can be unbounded.";
