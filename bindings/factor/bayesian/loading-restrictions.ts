// Turns blocks, anchors and restrictions by name into the loadings that are fixed, tied or signed.

import { DataError, OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  type Defaults,
  finite,
  listOf,
  numberThat,
  type Rules,
  record,
  required,
  text,
  withDefaults,
} from "../../core/options.ts";
import { capitalized, phrase, quotedOption, theOption } from "../../core/phrase.ts";
import { quote, quoteList, suggest } from "../../core/wording.ts";
import { indexOfSeries, type Panel } from "../../data/panel.ts";
import { type Dense, denseOfRows } from "../../engine/dense.ts";
import type { Kernels } from "../../engine/kernels.ts";
import { lagRule } from "./gibbs-groups.ts";
import {
  type IdentificationOptions,
  type LoadingName,
  type LoadingRestriction,
  type ResolvedBlock,
  structureDefaults,
} from "./identified-structure.ts";

/** Linked loadings are drawn together, in a time that grows with the cube of their number. */
const MAX_LINKED = 600;
/** A sum whose terms are all fixed may miss its value by this much, which is rounding error. */
const SUM_TOLERANCE = 1e-12;

const loadingNameRules: Rules<LoadingName> = { series: required(text), factor: required(text), lag: lagRule };
const loadingNameDefaults = { lag: 0 } as const satisfies Defaults<LoadingName>;
const signRule = numberThat("1 or -1", (value) => Math.abs(value) === 1);

type Model = Parameters<Kernels["checkRestrictions"]>[0];

/** The weighted sum of some loadings, whose weights are kept by cell, must have the value. */
interface Tie {
  readonly weights: Map<number, number>;
  value: number;
}

/** Loadings are kept by their cell, which for regressor c of series i, among N series, is c N + i. */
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
    const { identification, anchorLag, restrictions = [] } = withDefaults(options, structureDefaults);
    if (anchorLag > loadingLags)
      throw new OptionError(
        "invalid-option",
        phrase`${capitalized(theOption("anchorLag"))} can be at most ${quotedOption("loadingLags")}, ${loadingLags}.`,
      );
    for (const block of blocks) this.restrictBlock(block, identification, anchorLag);
    for (const restriction of restrictions) this.add(restriction);
    this.substitute();
  }

  private get seriesCount(): number {
    return this.panel.series.length;
  }

  private cell(series: number, factor: number, lag: number): number {
    return (lag * this.labels.length + factor) * this.seriesCount + series;
  }

  private factorOf(cell: number): number {
    return Math.floor(cell / this.seriesCount) % this.labels.length;
  }

  private describe(cell: number): string {
    const lag = Math.floor(cell / this.seriesCount / this.labels.length);
    return `the loading of ${quote(this.panel.series[cell % this.seriesCount].name)} on ${quote(this.labels[this.factorOf(cell)])}${lag > 0 ? ` at lag ${lag}` : ""}`;
  }

  /** Records a value or a sign, unless the loading already has another. */
  private set(table: Map<number, number>, cell: number, value: number): void {
    const earlier = table.get(cell) ?? value;
    if (earlier !== value)
      throw conflict(
        `${this.describe(cell)} is to be both ${table === this.signs ? "positive and negative" : `${earlier} and ${value}`}`,
      );
    table.set(cell, value);
  }

  /** Series outside the block do not load on its factors, and the scheme restricts the loadings of its anchors. */
  private restrictBlock({ labels, series, anchors }: ResolvedBlock, identification: string, anchorLag: number): void {
    const members = new Set(series);
    labels.forEach((label, j) => {
      const factor = this.labels.indexOf(label);
      for (let lag = 0; lag <= this.loadingLags; lag++) {
        for (let i = 0; i < this.seriesCount; i++)
          if (!members.has(i)) this.set(this.fixed, this.cell(i, factor, lag), 0);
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

  private cellOf(name: LoadingName): number {
    const { series, factor, lag } = withDefaults(name, loadingNameDefaults);
    if (!this.labels.includes(factor))
      throw new OptionError(
        "invalid-option",
        `A restriction names no factor ${quote(factor)}. ${suggest(factor, this.labels)}`,
      );
    if (lag > this.loadingLags)
      throw new OptionError(
        "invalid-option",
        phrase`A restriction is on lag ${lag}, but ${quotedOption("loadingLags")} is ${this.loadingLags}.`,
      );
    return this.cell(indexOfSeries(this.panel, series), this.labels.indexOf(factor), lag);
  }

  private add(restriction: LoadingRestriction): void {
    if ("sum" in restriction) {
      checkOptions("A restriction", restriction, { sum: required(listOf(record)), value: required(finite) });
      const weights = new Map<number, number>();
      for (const term of restriction.sum) {
        checkOptions("A restriction", term, { ...loadingNameRules, weight: required(finite) });
        weights.set(this.cellOf(term), (weights.get(this.cellOf(term)) ?? 0) + term.weight);
      }
      this.ties.push({ weights, value: restriction.value });
    } else if ("sign" in restriction) {
      checkOptions("A restriction", restriction, { ...loadingNameRules, sign: required(signRule) });
      this.set(this.signs, this.cellOf(restriction), restriction.sign);
    } else {
      checkOptions("A restriction", restriction, { ...loadingNameRules, value: required(finite) });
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
      if (tie.weights.size === 0 && Math.abs(tie.value) > SUM_TOLERANCE)
        throw conflict(
          `a sum ${first === undefined ? "is empty" : `with ${this.describe(first)} has only fixed terms`}, and misses its value`,
        );
    }
  }

  /**
   * If one sign restriction is all that sets a factor's sign, the sampler meets it by changing that sign, and needs no
   * truncated draws. Returns that restriction for each factor, or the sign zero.
   */
  private normalizations(): Model["normalizations"] {
    return this.labels.map((label, j) => {
      const onFactor = (cell: number): boolean => this.factorOf(cell) === j;
      const signs = [...this.signs].filter(([cell]) => onFactor(cell));
      // A sum still holds after the factor changes sign only if it is zero, and all its terms are on that factor.
      const setsSign = ({ weights, value }: Tie): boolean =>
        [...weights.keys()].some(onFactor) && (value !== 0 || ![...weights.keys()].every(onFactor));
      const isSet = [...this.fixed].some(([cell, value]) => value !== 0 && onFactor(cell)) || this.ties.some(setsSign);
      if (signs.length === 0 && !isSet)
        throw new DataError(
          "not-identified",
          `Nothing sets the sign of ${quote(label)}. Give one of its loadings a sign or a value.`,
        );
      const [cell, sign] = signs.length === 1 && !isSet ? signs[0] : [0, 0];
      return { cell, sign };
    });
  }

  /** Groups the loadings that are not fixed, so that ties and correlated errors link no two groups. */
  toKernel(
    regressors: number,
    errorBlocks: readonly (readonly number[])[],
  ): Pick<Model, "fixed" | "linked" | "normalizations" | "groupOf"> {
    const { seriesCount } = this;
    const seriesOf = (cell: number): number => cell % seriesCount;
    const normalizations = this.normalizations();
    const isNormalization = (cell: number): boolean =>
      normalizations.some((one) => one.sign !== 0 && one.cell === cell);
    const ties = this.ties.filter(({ weights }) => weights.size > 0);
    const tiedSeries = ties.map(({ weights }) => [...weights.keys()].map(seriesOf));
    const groupOf = linkSeries(seriesCount, [...errorBlocks, ...tiedSeries]);
    const fixed: Dense = { rows: regressors, cols: seriesCount, values: new Float64Array(regressors * seriesCount) };
    const freeCells = new Map<number, number[]>();
    for (let cell = 0; cell < fixed.values.length; cell++) {
      fixed.values[cell] = this.fixed.get(cell) ?? 0;
      if (this.fixed.has(cell)) continue;
      const group = groupOf[seriesOf(cell)];
      if (!freeCells.has(group)) freeCells.set(group, []);
      freeCells.get(group)?.push(cell);
    }
    const linked = [...freeCells].map(([group, cells]) => {
      if (cells.length > MAX_LINKED)
        throw new DataError(
          "too-large",
          `Ties and correlated errors link ${cells.length} loadings; the most is ${MAX_LINKED}.`,
        );
      const groupTies = ties.filter((_, t) => groupOf[tiedSeries[t][0]] === group);
      const tieWeights = groupTies.map(({ weights }) => cells.map((cell) => weights.get(cell) ?? 0));
      return {
        cells: Int32Array.from(cells),
        series: Int32Array.from(cells, seriesOf),
        regressors: Int32Array.from(cells, (cell) => Math.floor(cell / seriesCount)),
        signs: Int32Array.from(cells, (cell) => (isNormalization(cell) ? 0 : (this.signs.get(cell) ?? 0))),
        ties: denseOfRows(tieWeights, cells.length),
        tieValues: Float64Array.from(groupTies, ({ value }) => value),
      };
    });
    return { fixed, linked, normalizations, groupOf: Int32Array.from(groupOf) };
  }

  /** Throws unless the kernels found that the restrictions can hold, and identify the factors. */
  check(
    model: Model,
    { conflictingTies, conflictingSigns, mixed, source }: ReturnType<Kernels["checkRestrictions"]>,
  ): void {
    const seriesIn = (g: number): string =>
      quoteList([...new Set(model.linked[g].series)].map((i) => this.panel.series[i].name));
    if (conflictingTies >= 0) throw conflict(`the sums over ${seriesIn(conflictingTies)} cannot all have their values`);
    if (conflictingSigns >= 0) throw conflict(`the signs and sums over ${seriesIn(conflictingSigns)} cannot all hold`);
    if (mixed < 0) return;
    const freedom =
      mixed === source
        ? `${quote(this.labels[mixed])} can be rescaled. Fix one of its loadings, or its shock's variance`
        : `${quote(this.labels[mixed])} can be mixed with ${quote(this.labels[source])}. Set to zero a loading on one of them`;
    throw new DataError("not-identified", `The restrictions do not identify the factors: ${freedom}.`);
  }
}

/** Returns a number for each series, which it shares with all to which a chain of the given sets links it. */
function linkSeries(count: number, sets: readonly (readonly number[])[]): number[] {
  const parents = Array.from({ length: count }, (_, i) => i);
  const rootOf = (i: number): number => (parents[i] === i ? i : rootOf(parents[i]));
  for (const members of sets) for (const i of members) parents[rootOf(i)] = rootOf(members[0]);
  return parents.map((_, i) => rootOf(i));
}

function conflict(reason: string): OptionError {
  return new OptionError("invalid-option", `The restrictions conflict: ${reason}.`);
}
