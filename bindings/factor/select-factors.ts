import { DataError } from "../core/errors.ts";
import { checkOptions, integer, oneOf } from "../core/options.ts";
import { count } from "../core/wording.ts";
import type { Data } from "../data/panel.ts";
import type { Table } from "../data/table.ts";
import { toRows } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import { type ComponentOptions, type Components, completeTable, componentRules, findComponents } from "./components.ts";

/** The three information criteria of Bai and Ng (2002). */
export type FactorCriterion = "ic1" | "ic2" | "ic3";

/** Options of {@link selectFactors}. */
export interface SelectFactorsOptions extends ComponentOptions {
  /** The most factors tried. Default: 15, or half the data's rank if that is less. */
  readonly maxFactors?: number;
  /** The criterion that gives `factors`. Default: "ic2". */
  readonly criterion?: FactorCriterion;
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
  readonly warnings: readonly string[];
}

const DEFAULT_MAX_FACTORS = 15;

export function selectFromComponents(
  { y }: Table,
  { eigenvalues, rank }: Components,
  options: SelectFactorsOptions,
): FactorSelection {
  const { maxFactors = Math.min(DEFAULT_MAX_FACTORS, rank >> 1), criterion = "ic2" } = options;
  if (maxFactors >= rank) {
    throw new DataError(
      "too-many-factors",
      `The data have ${count(rank, "independent component")}; "maxFactors" must be less than that.`,
    );
  }
  const [ic1, ic2, ic3] = toRows(
    engine.run((kernels) => kernels.baiNgCriteria(eigenvalues, y.rows, y.cols, maxFactors)),
  );
  const best = (values: number[]): number => values.indexOf(Math.min(...values));
  const selected = { ic1: best(ic1), ic2: best(ic2), ic3: best(ic3) };
  const factors = selected[criterion];
  const atLimit = `${criterion} chose ${count(factors, "factor")}, the most that was tried. The criteria need many series and periods.`;
  return {
    kind: "factor-selection",
    factors,
    criterion,
    selected,
    criteria: { ic1, ic2, ic3 },
    eigenvalues: Array.from(eigenvalues),
    warnings: factors === maxFactors ? [atLimit] : [],
  };
}

/**
 * Chooses the number of factors in a complete panel by the criteria of Bai and Ng (2002).
 * @example selectFactors(panel, { maxFactors: 8 }).factors;
 */
export function selectFactors(data: Data, options: SelectFactorsOptions = {}): FactorSelection {
  checkOptions("selectFactors", options, {
    ...componentRules,
    maxFactors: integer(1, 1000),
    criterion: oneOf("ic1", "ic2", "ic3"),
  });
  const table = completeTable("selectFactors", data);
  return selectFromComponents(table, findComponents(table, 0, options), options);
}
