import { ln } from "../../core/elementary.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { checkOptions, flag, integer, oneOf, type Rules, refuseUnused } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { drawSeed, seedRule } from "../../core/seed.ts";
import { count } from "../../core/wording.ts";
import type { Data, Panel } from "../../data/panel.ts";
import { toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { positionOfLeast } from "../../statistics/lag-order.ts";
import { alignSeries } from "../aligned.ts";
import { type PenaltyStep, stableChoice, UNSTABLE } from "../stable-choice.ts";
import { type ComponentOptions, type Components, componentRules, findComponents, type Spectrum } from "./components.ts";

/** The criteria of Bai and Ng (2002). The `pc` ones depend on the most factors tried. */
export type FactorCriterion = "ic1" | "ic2" | "ic3" | "pc1" | "pc2" | "pc3";

const CRITERIA: readonly FactorCriterion[] = ["ic1", "ic2", "ic3", "pc1", "pc2", "pc3"];

/** Options of {@link selectFactors}. */
export interface SelectFactorsOptions extends ComponentOptions {
  /** The most factors tried. Default: 15, or half the data's rank if that is less. */
  readonly maxFactors?: number;
  /** The criterion that gives `factors`. Default: "ic2". */
  readonly criterion?: FactorCriterion;
}

/** The same, with the tuning that only {@link selectFactors} itself offers. */
export interface TunedSelectionOptions extends SelectFactorsOptions {
  /** Scales the penalty to where random subpanels agree (Alessi, Barigozzi and Capasso 2010). Default: false. */
  readonly tune?: boolean;
  /** Of those subpanels. Default: a random one, which the result records. */
  readonly seed?: number;
}

/** The result of {@link selectFactors}. */
export interface FactorSelection {
  readonly kind: "factor-selection";
  /** The number that `criterion` chooses, which may be zero. */
  readonly factors: number;
  readonly criterion: FactorCriterion;
  /** The choice of each criterion. */
  readonly selected: Readonly<Record<FactorCriterion, number>>;
  /** Element k of each is its value for k factors. */
  readonly criteria: Readonly<Record<FactorCriterion, readonly number[]>>;
  /** Of the covariance or correlation matrix, largest first. */
  readonly eigenvalues: readonly number[];
  /** If `factors` is the tuned choice. The scales over which it holds are absent if the subpanels never agree. */
  readonly tuning?: {
    readonly path: readonly PenaltyStep[];
    readonly stableScales?: readonly [first: number, last: number];
    readonly seed: number;
  };
  readonly warnings: readonly string[];
}

export const selectFactorsRules: Rules<SelectFactorsOptions> = {
  ...componentRules,
  maxFactors: integer(1, 1000),
  criterion: oneOf(...CRITERIA),
};

const DEFAULT_MAX_FACTORS = 15;

function selectFrom({ eigenvalues, rank, series, periods }: Spectrum, options: SelectFactorsOptions): FactorSelection {
  const { maxFactors = Math.min(DEFAULT_MAX_FACTORS, rank >> 1), criterion = "ic2" } = options;
  if (maxFactors >= rank)
    throw new DataError(
      "too-many-factors",
      phrase`The data have ${count(rank, "independent component")}; ${theOption("maxFactors")} must be less than that.`,
    );
  const rows = toRows(engine.run((kernels) => kernels.baiNgCriteria(eigenvalues, periods, series, maxFactors)));
  const byName = <Value>(values: readonly Value[]): Record<FactorCriterion, Value> =>
    Object.fromEntries(CRITERIA.map((name, j) => [name, values[j]])) as Record<FactorCriterion, Value>;
  const selected = byName(rows.map(positionOfLeast));
  const factors = selected[criterion];
  const atLimit = `${criterion} chose ${count(factors, "factor")}, the most that was tried. The criteria need many series and periods.`;
  return {
    kind: "factor-selection",
    factors,
    criterion,
    selected,
    criteria: byName(rows),
    eigenvalues: Array.from(eigenvalues),
    warnings: factors === maxFactors ? [atLimit] : [],
  };
}

const SUBPANELS = 10;
const STABLE_STEPS = 4;

function tune(
  selection: FactorSelection,
  { data, series, periods, warnings }: Components,
  seed: number,
): FactorSelection {
  const { criterion, criteria } = selection;
  const most = criteria.ic1.length - 1;
  const sizes = Int32Array.from({ length: SUBPANELS + 1 }, (_, j) =>
    Math.floor(series * (0.9 + (0.1 * j) / SUBPANELS) + 1e-9),
  );
  if (criterion !== "ic1" && criterion !== "ic2")
    throw new OptionError(
      "invalid-option",
      phrase`selectFactors: ${theOption("tune")} is for the criteria "ic1" and "ic2".`,
    );
  if (most >= sizes[0])
    throw new DataError(
      "too-many-factors",
      phrase`The smallest subpanel has ${sizes[0]} series; ${theOption("maxFactors")} must be less than that.`,
    );
  const subpanels = toRows(engine.run((kernels) => kernels.subpanelFits(data, sizes, most, seed))).map((row, j) => {
    const share = (sizes[j] + periods) / (sizes[j] * periods);
    return { fits: row.map(ln), weight: share * ln(criterion === "ic1" ? 1 / share : Math.min(sizes[j], periods)) };
  });
  const { factors, path, stableScales } = stableChoice(subpanels, STABLE_STEPS);
  return {
    ...selection,
    factors,
    tuning: { path, ...(stableScales && { stableScales }), seed },
    warnings: [...warnings, ...(stableScales ? [] : [UNSTABLE])],
  };
}

/** The given number of components, or else the criterion's and at least one. */
export function givenOrSelected(
  method: string,
  panel: Panel,
  options: SelectFactorsOptions & { readonly factors?: number; readonly center?: boolean },
): Components {
  const found = findComponents(
    method,
    panel,
    options.factors ?? ((spectrum) => Math.max(selectFrom(spectrum, options).factors, 1)),
    options,
  );
  return options.factors === undefined
    ? { ...found, warnings: [...found.warnings, ...selectFrom(found, options).warnings] }
    : found;
}

/**
 * Chooses the number of factors by the criteria of Bai and Ng (2002). Gaps are filled as in {@link pca}.
 * @example selectFactors(panel, { maxFactors: 8 }).factors;
 */
export function selectFactors(data: Data, options: TunedSelectionOptions = {}): FactorSelection {
  checkOptions("selectFactors", options, { ...selectFactorsRules, tune: flag, seed: seedRule });
  if (!options.tune) refuseUnused("selectFactors", options, ["seed"], '"tune"');
  const found = findComponents(
    "selectFactors",
    alignSeries("selectFactors", data, () => true).panel,
    (spectrum) => selectFrom(spectrum, options).factors,
    options,
  );
  const selection = selectFrom(found, options);
  return options.tune
    ? tune(selection, found, options.seed ?? drawSeed())
    : { ...selection, warnings: [...found.warnings, ...selection.warnings] };
}
