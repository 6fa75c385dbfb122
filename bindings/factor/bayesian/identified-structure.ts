// From blocks, anchors and restrictions by name to the loadings that are fixed, tied or signed.

import { DataError, OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  either,
  finite,
  integer,
  listOf,
  oneOf,
  type Rule,
  type Rules,
  record,
  required,
  text,
} from "../../core/options.ts";
import { capitalized, phrase, theOption } from "../../core/phrase.ts";
import { count, quote, quoteList, suggest } from "../../core/wording.ts";
import { indexOfSeries, namesOf, type Panel } from "../../data/panel.ts";
import { type Names, namesRule, toNames } from "../../data/sample.ts";
import { type Dense, denseOfRows } from "../../engine/dense.ts";
import type { Kernels } from "../../engine/kernels.ts";
import { factorNames } from "../components/components.ts";
import { positionsOfSeries } from "../components/scaled-panel.ts";

/** One loading. */
export interface LoadingName {
  readonly series: string;
  readonly factor: string;
  /** Default: 0. */
  readonly lag?: number;
}

/** A loading's value or sign, or the value of a weighted sum of loadings. */
export type LoadingRestriction =
  | (LoadingName & { readonly value: number })
  | (LoadingName & { readonly sign: 1 | -1 })
  | { readonly sum: readonly (LoadingName & { readonly weight: number })[]; readonly value: number };

/** Factors on which only some series load. One factor has the block's name, and several are numbered after it. */
export interface AnchoredBlock {
  readonly name: string;
  /** Default: all. */
  readonly series?: readonly string[];
  /** Default: 1. */
  readonly factors?: number;
  /** Default: the block's first series. */
  readonly anchors?: Names;
}

/** The factors of an {@link identifiedFactorModel}, and what identifies them. */
export interface IdentificationOptions {
  /** The factors on which all series load, named factor1, ... Default: none if there are `blocks`, and otherwise 1. */
  readonly factors?: number;
  /** A series for each of those. Default: the first ones. */
  readonly anchors?: Names;
  readonly blocks?: readonly AnchoredBlock[];
  /**
   * What the anchors' loadings are. `"triangular"`: a triangle with a positive diagonal, under shocks of unit variance. `"unit-diagonal"`: a triangle
   * with ones on the diagonal, under uncorrelated shocks. `"identity"`: the identity, under any shocks. `"structural"`: the identity, and zero at
   * other lags, which makes the factors a VAR in the anchors less their noise. `"none"` leaves it to `restrictions`. Default: `"triangular"`.
   */
  readonly identification?: "triangular" | "unit-diagonal" | "identity" | "structural" | "none";
  /** The lag whose loadings those are. Default: 0. */
  readonly anchorLag?: number;
  /** On the scaled series. */
  readonly restrictions?: readonly LoadingRestriction[];
  /** `"full"`, or groups of series whose errors are correlated. Default: `"diagonal"`. */
  readonly errorCovariance?: "diagonal" | "full" | readonly (readonly string[])[];
}

const MAX_FACTORS = 30;
/** Linked loadings are drawn together, at the cube of their number. */
const MAX_LINKED = 600;

export const structureRules: Rules<IdentificationOptions> = {
  factors: integer(0, MAX_FACTORS),
  anchors: namesRule,
  blocks: listOf(record),
  identification: oneOf("triangular", "unit-diagonal", "identity", "structural", "none"),
  anchorLag: integer(0, 24),
  restrictions: listOf(record),
  errorCovariance: either(oneOf("diagonal", "full"), listOf(listOf(text))),
};

const nameRules = { series: required(text), factor: required(text), lag: integer(0, 24) };
const signRule: Rule = { expected: "1 or -1", accepts: (value) => value === 1 || value === -1 };

export interface ResolvedBlock {
  readonly name: string;
  readonly labels: readonly string[];
  readonly series: readonly number[];
  readonly anchors: readonly number[];
}

export function resolveBlocks(
  panel: Panel,
  { blocks = [], factors = blocks.length > 0 ? 0 : 1, anchors }: IdentificationOptions,
): ResolvedBlock[] {
  for (const block of blocks)
    checkOptions("A block", block, {
      name: required(text),
      series: listOf(text),
      factors: integer(1, MAX_FACTORS),
      anchors: namesRule,
    });
  const all: AnchoredBlock[] = [...(factors > 0 ? [{ name: "common", factors, anchors }] : []), ...blocks];
  const resolved = all.map(
    ({ name, series = namesOf(panel), factors: size = 1, anchors: own = series.slice(0, size) }, b) => {
      const chosen = toNames(own);
      if (series.length <= size)
        throw new DataError(
          "too-many-factors",
          `${count(series.length, "series", "series")} cannot support the ${count(size, "factor")} of ${quote(name)}.`,
        );
      const members = positionsOfSeries(panel, series, `the series of ${quote(name)}`);
      const leading = positionsOfSeries(panel, chosen, "the anchors");
      if (chosen.length !== size || !leading.every((i) => members.includes(i)))
        throw new OptionError("invalid-option", `The "anchors" of ${quote(name)} must be ${size} of its own series.`);
      return {
        name,
        labels: b === 0 && factors > 0 ? factorNames(size) : size === 1 ? [name] : factorNames(size, name),
        series: members,
        anchors: leading,
      };
    },
  );
  const labels = resolved.flatMap((block) => block.labels);
  const repeated = labels.find((label, j) => labels.indexOf(label) < j);
  if (repeated !== undefined) throw new OptionError("invalid-option", `Two factors are named ${quote(repeated)}.`);
  if (labels.length === 0 || labels.length > MAX_FACTORS)
    throw new OptionError("invalid-option", `A model needs from 1 to ${MAX_FACTORS} factors in all.`);
  return resolved;
}

export function errorBlocksOf(panel: Panel, { errorCovariance = "diagonal" }: IdentificationOptions): number[][] {
  const groups = errorCovariance === "diagonal" ? [] : errorCovariance === "full" ? [namesOf(panel)] : errorCovariance;
  positionsOfSeries(panel, groups.flat(), 'the groups of "errorCovariance"');
  return groups.filter((group) => group.length > 1).map((group) => group.map((name) => indexOfSeries(panel, name)));
}

type Model = Parameters<Kernels["checkRestrictions"]>[0];

interface Tie {
  readonly weights: Map<number, number>;
  value: number;
}

/** Cell c N + i is regressor c of series i. */
export class Restrictions {
  readonly labels: readonly string[];
  private readonly fixed = new Map<number, number>();
  private readonly signs = new Map<number, number>();
  private readonly ties: Tie[] = [];
  private readonly panel: Panel;
  private readonly loadingLags: number;

  constructor(panel: Panel, blocks: readonly ResolvedBlock[], loadingLags: number, options: IdentificationOptions) {
    this.panel = panel;
    this.loadingLags = loadingLags;
    this.labels = blocks.flatMap((block) => block.labels);
    const { identification = "triangular", anchorLag = 0, restrictions = [] } = options;
    if (anchorLag > loadingLags)
      throw new OptionError(
        "invalid-option",
        phrase`${capitalized(theOption("anchorLag"))} can be at most "loadingLags", ${loadingLags}.`,
      );
    for (const block of blocks) this.restrictBlock(block, identification, anchorLag);
    for (const restriction of restrictions) this.add(restriction);
    this.substitute();
  }

  private get size(): number {
    return this.panel.series.length;
  }

  private cell(series: number, factor: number, lag: number): number {
    return (lag * this.labels.length + factor) * this.size + series;
  }

  private factorOf(cell: number): number {
    return Math.floor(cell / this.size) % this.labels.length;
  }

  private describe(cell: number): string {
    const lag = Math.floor(cell / this.size / this.labels.length);
    return `the loading of ${quote(this.panel.series[cell % this.size].name)} on ${quote(this.labels[this.factorOf(cell)])}${lag > 0 ? ` at lag ${lag}` : ""}`;
  }

  private set(table: Map<number, number>, cell: number, value: number): void {
    const earlier = table.get(cell) ?? value;
    if (earlier !== value)
      throw conflict(
        `${this.describe(cell)} is to be both ${table === this.signs ? "positive and negative" : `${earlier} and ${value}`}`,
      );
    table.set(cell, value);
  }

  private restrictBlock({ labels, series, anchors }: ResolvedBlock, identification: string, anchorLag: number): void {
    const members = new Set(series);
    labels.forEach((label, j) => {
      const factor = this.labels.indexOf(label);
      for (let lag = 0; lag <= this.loadingLags; lag++) {
        for (let i = 0; i < this.size; i++) if (!members.has(i)) this.set(this.fixed, this.cell(i, factor, lag), 0);
        if (identification === "structural" && lag !== anchorLag)
          for (const i of anchors) this.set(this.fixed, this.cell(i, factor, lag), 0);
      }
      if (identification === "none") return;
      anchors.forEach((i, row) => {
        const cell = this.cell(i, factor, anchorLag);
        if (row === j) this.set(identification === "triangular" ? this.signs : this.fixed, cell, 1);
        else if (row < j || identification === "identity" || identification === "structural")
          this.set(this.fixed, cell, 0);
      });
    });
  }

  private cellOf({ series, factor, lag = 0 }: LoadingName): number {
    if (!this.labels.includes(factor))
      throw new OptionError(
        "invalid-option",
        `A restriction names no factor ${quote(factor)}. ${suggest(factor, this.labels)}`,
      );
    if (lag > this.loadingLags)
      throw new OptionError(
        "invalid-option",
        `A restriction is on lag ${lag}, but "loadingLags" is ${this.loadingLags}.`,
      );
    return this.cell(indexOfSeries(this.panel, series), this.labels.indexOf(factor), lag);
  }

  private add(restriction: LoadingRestriction): void {
    if ("sum" in restriction) {
      checkOptions("A restriction", restriction, { sum: required(listOf(record)), value: required(finite) });
      const weights = new Map<number, number>();
      for (const term of restriction.sum) {
        checkOptions("A restriction", term, { ...nameRules, weight: required(finite) });
        weights.set(this.cellOf(term), (weights.get(this.cellOf(term)) ?? 0) + term.weight);
      }
      this.ties.push({ weights, value: restriction.value });
    } else if ("sign" in restriction) {
      checkOptions("A restriction", restriction, { ...nameRules, sign: required(signRule) });
      this.set(this.signs, this.cellOf(restriction), restriction.sign);
    } else {
      checkOptions("A restriction", restriction, { ...nameRules, value: required(finite) });
      this.set(this.fixed, this.cellOf(restriction), restriction.value);
    }
  }

  /** Takes the fixed loadings out of the signs and the ties. */
  private substitute(): void {
    for (const [cell, sign] of this.signs) {
      const value = this.fixed.get(cell);
      if (value === undefined) continue;
      if (value * sign <= 0)
        throw conflict(`${this.describe(cell)} is to be both ${value} and ${sign > 0 ? "positive" : "negative"}`);
      this.signs.delete(cell);
    }
    for (const tie of this.ties) {
      const [first] = tie.weights.keys();
      for (const [cell, weight] of tie.weights) {
        tie.value -= weight * (this.fixed.get(cell) ?? 0);
        if (weight === 0 || this.fixed.has(cell)) tie.weights.delete(cell);
      }
      if (tie.weights.size === 0 && Math.abs(tie.value) > 1e-12)
        throw conflict(
          `a sum ${first === undefined ? "is empty" : `with ${this.describe(first)} has only fixed terms`}, and misses its value`,
        );
    }
  }

  /** For each factor, what kernels call its flip. Its one sign restriction then needs no truncated draws. */
  private flips(): Int32Array {
    return Int32Array.from(this.labels, (label, j) => {
      const own = (cell: number): boolean => this.factorOf(cell) === j;
      const signs = [...this.signs].filter(([cell]) => own(cell));
      const setsSign = ({ weights, value }: Tie): boolean =>
        [...weights.keys()].some(own) && (value !== 0 || ![...weights.keys()].every(own));
      const isSet = [...this.fixed].some(([cell, value]) => value !== 0 && own(cell)) || this.ties.some(setsSign);
      if (signs.length === 0 && !isSet)
        throw new DataError(
          "not-identified",
          `Nothing sets the sign of ${quote(label)}. Give one of its loadings a sign or a value.`,
        );
      return signs.length === 1 && !isSet ? signs[0][1] * (signs[0][0] + 1) : 0;
    });
  }

  toKernel(regressors: number, errorBlocks: readonly (readonly number[])[]): Pick<Model, "fixed" | "linked" | "flips"> {
    const { size } = this;
    const flips = this.flips();
    const ties = this.ties.filter(({ weights }) => weights.size > 0);
    const leaders = Array.from({ length: size }, (_, i) => i);
    const leaderOf = (i: number): number => (leaders[i] === i ? i : leaderOf(leaders[i]));
    for (const members of [
      ...errorBlocks,
      ...ties.map(({ weights }) => [...weights.keys()].map((cell) => cell % size)),
    ])
      for (const i of members) leaders[leaderOf(i)] = leaderOf(members[0]);
    const fixed: Dense = { rows: regressors, cols: size, values: new Float64Array(regressors * size) };
    const cellsOf = new Map<number, number[]>();
    for (let cell = 0; cell < fixed.values.length; cell++) {
      fixed.values[cell] = this.fixed.get(cell) ?? 0;
      const leader = leaderOf(cell % size);
      if (!this.fixed.has(cell) && !cellsOf.get(leader)?.push(cell)) cellsOf.set(leader, [cell]);
    }
    const linked = [...cellsOf].map(([leader, cells]) => {
      if (cells.length > MAX_LINKED)
        throw new DataError(
          "too-large",
          `Ties and correlated errors link ${cells.length} loadings; the most is ${MAX_LINKED}.`,
        );
      const own = ties.filter(({ weights }) => leaderOf([...weights.keys()][0] % size) === leader);
      return {
        cells: Int32Array.from(cells),
        owners: Int32Array.from(cells, (cell) => cell % size),
        regressors: Int32Array.from(cells, (cell) => Math.floor(cell / size)),
        signs: Int32Array.from(cells, (cell) =>
          Math.abs(flips[this.factorOf(cell)]) === cell + 1 ? 0 : (this.signs.get(cell) ?? 0),
        ),
        ties: denseOfRows(
          own.map(({ weights, value }) => [...cells.map((cell) => weights.get(cell) ?? 0), value]),
          cells.length + 1,
        ),
      };
    });
    return { fixed, linked, flips };
  }

  /** Throws unless the kernels found that the restrictions can hold, and identify the factors. */
  check(
    model: Model,
    { conflictingTies, conflictingSigns, mixed, source }: ReturnType<Kernels["checkRestrictions"]>,
  ): void {
    const owners = (g: number): string =>
      quoteList([...new Set(model.linked[g].owners)].map((i) => this.panel.series[i].name));
    if (conflictingTies >= 0) throw conflict(`the sums over ${owners(conflictingTies)} cannot all have their values`);
    if (conflictingSigns >= 0) throw conflict(`the signs and sums over ${owners(conflictingSigns)} cannot all hold`);
    if (mixed < 0) return;
    const freedom =
      mixed === source
        ? `${quote(this.labels[mixed])} can be rescaled. Fix one of its loadings, or its shock's variance`
        : `${quote(this.labels[mixed])} can be mixed with ${quote(this.labels[source])}. Set to zero a loading on one of them`;
    throw new DataError("not-identified", `The restrictions do not identify the factors: ${freedom}.`);
  }
}

function conflict(reason: string): OptionError {
  return new OptionError("invalid-option", `The restrictions conflict: ${reason}.`);
}
