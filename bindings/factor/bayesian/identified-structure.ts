// The blocks of factors in an identified model, their anchors, and the options that restrict their loadings.

import { DataError, OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  either,
  integer,
  listOf,
  oneOf,
  type Rules,
  record,
  required,
  text,
  withDefaults,
} from "../../core/options.ts";
import { phrase, quotedOption, type Wording } from "../../core/phrase.ts";
import { count, quote } from "../../core/wording.ts";
import { indexOfSeries, namesOf, type Panel } from "../../data/panel.ts";
import { type Names, namesRule, toNames } from "../../data/sample.ts";
import { factorNames } from "../components/components.ts";
import { positionsOfSeries } from "../components/scaled-panel.ts";
import { lagRule, MAX_FACTORS } from "./gibbs-groups.ts";

/** Names the loading of a series on a factor. */
export interface LoadingName {
  readonly series: string;
  readonly factor: string;
  /** The lag of the factor. Default: 0. */
  readonly lag?: number;
}

/** Fixes a loading's value or its sign, or the value of a weighted sum of loadings. */
export type LoadingRestriction =
  | (LoadingName & { readonly value: number })
  | (LoadingName & { readonly sign: 1 | -1 })
  | { readonly sum: readonly (LoadingName & { readonly weight: number })[]; readonly value: number };

/** Factors on which only some series load. One factor has the block's name, and several are numbered after it. */
export interface AnchoredBlock {
  readonly name: string;
  /** The series that load on these factors. Default: all. */
  readonly series?: readonly string[];
  /** The number of factors in the block. Default: 1. */
  readonly factors?: number;
  /** One of the block's series for each of its factors, in order. Default: the first ones, unless they are weak. */
  readonly anchors?: Names;
}

/** The factors of an {@link identifiedFactorModel}, and what identifies them. */
export interface IdentificationOptions {
  /**
   * The number of factors on which all series load, named factor1, ... Default: none if there are `blocks`, and
   * otherwise 1.
   */
  readonly factors?: number;
  /**
   * A series for each of those factors, whose loadings identify it. Default: the first series, or
   * better ones if those identify the factors only weakly.
   */
  readonly anchors?: Names;
  /** Further factors, on each of which only some series load. */
  readonly blocks?: readonly AnchoredBlock[];
  /**
   * How the loadings of each block's anchors on its factors are restricted.
   * - `"triangular"`: they form a lower triangle with a positive diagonal, and the shocks are uncorrelated with unit
   *   variance.
   * - `"unit-diagonal"`: they form a lower triangle with ones on the diagonal, and the shocks are uncorrelated.
   * - `"identity"`: they form the identity matrix, and the shocks have any covariance.
   * - `"structural"`: as `"identity"`, and they are zero at all other lags, so that the factors are the anchors less
   *   their noise.
   * - `"none"`: they are free, and `restrictions` must identify the factors.
   *
   * Default: `"triangular"`.
   */
  readonly identification?: "triangular" | "unit-diagonal" | "identity" | "structural" | "none";
  /** The lag of the factors at which the anchors' loadings are restricted in that way. Default: 0. */
  readonly anchorLag?: number;
  /** Further restrictions on the loadings. Their values apply to the scaled series. */
  readonly restrictions?: readonly LoadingRestriction[];
  /**
   * `"full"` lets all errors be correlated, and groups of series let those within each group be. Default: `"diagonal"`.
   */
  readonly errorCovariance?: "diagonal" | "full" | readonly (readonly string[])[];
}

export const structureRules: Rules<IdentificationOptions> = {
  factors: integer(0, MAX_FACTORS),
  anchors: namesRule,
  blocks: listOf(record),
  identification: oneOf("triangular", "unit-diagonal", "identity", "structural", "none"),
  anchorLag: lagRule,
  restrictions: listOf(record),
  errorCovariance: either(oneOf("diagonal", "full"), listOf(listOf(text))),
};

export const structureDefaults = {
  identification: "triangular",
  anchorLag: 0,
  errorCovariance: "diagonal",
} as const satisfies Defaults<IdentificationOptions>;

const blockRules: Rules<AnchoredBlock> = {
  name: required(text),
  series: listOf(text),
  factors: integer(1, MAX_FACTORS),
  anchors: namesRule,
};

const blockDefaults = { factors: 1 } as const satisfies Defaults<AnchoredBlock>;

/** A block with the names of its factors, and its series and anchors as positions in the panel. */
export interface ResolvedBlock {
  readonly name: string;
  readonly labels: readonly string[];
  readonly series: readonly number[];
  readonly anchors: readonly number[];
}

/**
 * `anchorsName` is how an error names the block's anchors, which only for the common factors are an option of the
 * method.
 */
function resolveBlock(panel: Panel, block: AnchoredBlock, anchorsName: Wording): ResolvedBlock {
  const {
    name,
    factors,
    series = namesOf(panel),
    anchors = series.slice(0, factors),
  } = withDefaults(block, blockDefaults);
  if (series.length <= factors)
    throw new DataError(
      "too-many-factors",
      `${count(series.length, "series", "series")} cannot support the ${count(factors, "factor")} of ${quote(name)}.`,
    );
  const members = positionsOfSeries(panel, series, `the series of ${quote(name)}`);
  const anchored = positionsOfSeries(panel, toNames(anchors), "the anchors");
  if (anchored.length !== factors || !anchored.every((i) => members.includes(i)))
    throw new OptionError(
      "invalid-option",
      phrase`The ${anchorsName} of ${quote(name)} must be ${factors} of its own series.`,
    );
  return { name, labels: factors === 1 ? [name] : factorNames(factors, name), series: members, anchors: anchored };
}

/** Returns the block of the common factors, if there are any, and then the given blocks. */
export function resolveBlocks(
  panel: Panel,
  { blocks = [], factors = blocks.length > 0 ? 0 : 1, anchors }: IdentificationOptions,
): ResolvedBlock[] {
  for (const block of blocks) checkOptions("A block", block, blockRules);
  const resolved: ResolvedBlock[] = [];
  if (factors > 0) {
    const common = resolveBlock(panel, { name: "common", factors, anchors }, quotedOption("anchors"));
    resolved.push({ ...common, labels: factorNames(factors) });
  }
  for (const block of blocks) resolved.push(resolveBlock(panel, block, '"anchors"'));
  const labels = resolved.flatMap((block) => block.labels);
  const repeated = labels.find((label, j) => labels.indexOf(label) < j);
  if (repeated !== undefined) throw new OptionError("invalid-option", `Two factors are named ${quote(repeated)}.`);
  if (labels.length === 0 || labels.length > MAX_FACTORS)
    throw new OptionError("invalid-option", `A model needs from 1 to ${MAX_FACTORS} factors in all.`);
  return resolved;
}

/** Returns the positions of the series in each group of two or more whose errors are correlated. */
export function errorBlocksOf(panel: Panel, options: IdentificationOptions): number[][] {
  const { errorCovariance } = withDefaults(options, structureDefaults);
  const groups = errorCovariance === "diagonal" ? [] : errorCovariance === "full" ? [namesOf(panel)] : errorCovariance;
  // No series may be in two groups.
  positionsOfSeries(panel, groups.flat(), 'the groups of "errorCovariance"');
  return groups.filter((group) => group.length > 1).map((group) => group.map((name) => indexOfSeries(panel, name)));
}
