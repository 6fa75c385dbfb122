// The rows of `ols` and `iv`: a sample with its fixed effects, clusters and weights, less the rows of zero weight.
import { DataError } from "../core/errors.ts";
import { type Rules, text } from "../core/options.ts";
import { count, quote } from "../core/wording.ts";
import type { TableData } from "../data/columns.ts";
import { levelName, numberValues } from "../data/levels.ts";
import { type TermOptions, valuesAt } from "../data/row-index.ts";
import {
  checkDistinct,
  checkEnoughRows,
  type MissingOptions,
  type Names,
  namesRule,
  numericVariable,
  Sample,
  toNames,
  type Variable,
} from "../data/sample.ts";
import { missingValues, type Series } from "../data/series.ts";
import { type CodingContext, codeTerms, type TermDesign, variablesOfTerm } from "../data/term-design.ts";
import { columnOfTerm, type EvaluatedTerm, termAtRows } from "../data/term-table.ts";

/** The fixed effects and the weights of {@link ols} and {@link iv}. */
export interface EffectsOptions {
  /** Columns, or combinations such as `"state:year"`, for each of whose values the model has its own constant. They are absorbed, and not listed among the coefficients. */
  readonly fixedEffects?: Names;
  /** The column or term by which each row's squared residual is multiplied. Rows of zero weight are left out. */
  readonly rowWeights?: string;
}

export const effectsRules: Rules<EffectsOptions> = { fixedEffects: namesRule, rowWeights: text };

export interface ModelChoice {
  /** The outcome, the regressors and any instruments. */
  readonly names: readonly string[];
  /** Whether to read the table's other columns too. */
  readonly all?: boolean;
  /** Whether the rows are periods, as they are for HAC errors. */
  readonly ordered: boolean;
}

export type ModelOptions = MissingOptions & TermOptions & EffectsOptions & { readonly cluster?: Names };

/** A column as groups of rows. */
export interface Grouping {
  readonly name: string;
  /** Each row's group, numbered from 0. */
  readonly numbers: Int32Array;
  readonly count: number;
  /** The name of each group. */
  readonly labels: () => string[];
}

/** Regressors, and the record that builds them on new rows. */
export interface Regressors {
  readonly variables: readonly Variable[];
  readonly design: TermDesign;
}

export class ModelSample {
  readonly size: number;
  readonly lostRows: number;
  readonly warnings: string[];
  readonly fixedEffects: readonly string[];
  /** The columns and terms that are not fixed effects, clusters or weights. */
  readonly names: readonly string[];
  /** The root of each row's weight. It is empty if there are no weights. */
  readonly roots: Float64Array = new Float64Array(0);
  private readonly sample: Sample;
  /** The sample's rows of positive weight, if there are others. */
  private readonly kept: Int32Array | undefined;
  private readonly groupings = new Map<string, Grouping>();

  constructor(method: string, data: TableData, choice: ModelChoice, options: ModelOptions) {
    const { rowWeights } = options;
    this.fixedEffects = toNames(options.fixedEffects);
    checkDistinct(method, this.fixedEffects);
    checkDistinct(method, toNames(options.cluster));
    const labels = [...this.fixedEffects, ...toNames(options.cluster)];
    const roles = [...labels, ...toNames(rowWeights)];
    const names = [...choice.names, ...roles];
    const sample = new Sample(method, data, { ...choice, names, labels, usesPlaces: true }, options);
    [this.sample, this.size, this.lostRows, this.warnings] = [sample, sample.size, sample.lostRows, sample.warnings];
    this.names = sample.names.filter((name) => !roles.includes(name));
    if (rowWeights !== undefined) {
      const weights = checkedWeights(sample, rowWeights);
      if (weights.includes(0)) {
        this.kept = Int32Array.from(weights.keys()).filter((t) => weights[t] > 0);
        this.size = this.kept.length;
        this.warnings.push(`Left out for a weight of zero: ${count(sample.size - this.size, "row")}.`);
      }
      this.roots = this.inUse(weights).map(Math.sqrt);
    }
    checkEnoughRows(method, this.size, 2);
  }

  /** A term that must be one column of numbers. */
  numbers(name: string): Variable {
    return numericVariable(columnOfTerm(this.term(name)));
  }

  /** The regressors that terms give, without a constant, in a model that also has the fixed effects and the terms `beside`. */
  regressors(names: readonly string[], constant: boolean, beside: readonly string[] = []): Regressors {
    const terms = names.map((name) => this.term(name));
    const others = [...beside, ...this.fixedEffects];
    const context: CodingContext = { spansConstant: constant, beside: others.map((name) => this.term(name)) };
    const codings = codeTerms(terms, context);
    return {
      variables: codings.flatMap((coding, j) => variablesOfTerm(terms[j], coding)),
      design: { ...this.sample.design([], constant, [...names, ...others]), terms: codings },
    };
  }

  groups(name: string): Grouping {
    const known = this.groupings.get(name);
    if (known) return known;
    const column = columnOfTerm(this.term(name));
    const { distinct, numbers } = numberValues(column.values);
    const labels = (): string[] => distinct.map((value) => levelName(column, value));
    const grouping = { name, numbers, count: distinct.length, labels };
    this.groupings.set(name, grouping);
    return grouping;
  }

  /** Each row's period, in steps. It is undefined if the rows are of several units. */
  times(): Float64Array | undefined {
    const { units, times } = this.sample.places();
    return units.every((unit) => unit === units[0]) ? this.inUse(times) : undefined;
  }

  rowName(row: number): string {
    return this.sample.rowName(this.kept?.[row] ?? row);
  }

  /** A series over the span, with a gap for each row that was left out. */
  toSeries(name: string, values: Float64Array): Series {
    if (!this.kept) return this.sample.toSeries(name, values);
    const spread = missingValues(this.sample.size);
    for (const [row, t] of this.kept.entries()) spread[t] = values[row];
    return this.sample.toSeries(name, spread);
  }

  private term(name: string): EvaluatedTerm {
    return this.kept ? termAtRows(this.sample.term(name), this.kept) : this.sample.term(name);
  }

  private inUse(values: Float64Array): Float64Array {
    return this.kept ? valuesAt(values, this.kept) : values;
  }
}

function checkedWeights(sample: Sample, name: string): Float64Array {
  const { values } = numericVariable(sample.column(name));
  const row = values.findIndex((weight) => weight < 0);
  if (row < 0) return values;
  throw new DataError(
    "non-positive",
    `The weight ${quote(name)} is ${values[row]} in ${sample.rowName(row)}. Weights must be zero or more.`,
  );
}

/** The regressors after a constant, if the model has one. */
export function withConstant(variables: readonly Variable[], constant: boolean, size: number): readonly Variable[] {
  return constant ? [{ name: "constant", values: new Float64Array(size).fill(1) }, ...variables] : variables;
}
