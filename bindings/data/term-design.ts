// Turns terms into the columns of a design matrix, and records how, so that the same columns can be built on new rows.
//
// Factors are coded as in R (Chambers and Hastie 1992): a factor in a term loses its first level if the model already
// spans the rest of that term. So "x:factor(g)" has a slope for every level, but beside "x" it has one fewer.
import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { count, quote, suggest } from "../core/wording.ts";
import { type Calendar, periodName } from "./calendar.ts";
import type { TableData } from "./columns.ts";
import { checkNumeric } from "./complete.ts";
import { levelName, numberValues } from "./levels.ts";
import type { PeriodStep } from "./period-steps.ts";
import { type TermOptions, valuesAt } from "./row-index.ts";
import type { Series } from "./series.ts";
import { type EvaluatedTerm, evaluateTerms } from "./term-table.ts";
import { productOf } from "./term-values.ts";

export const MAX_VARIABLES = 1000;

export interface Variable {
  readonly name: string;
  readonly values: Float64Array;
}

/** How a term became regressors. */
export interface TermCoding {
  readonly name: string;
  /** For each part of an interaction, or for the term itself, the levels that the sample had. Numbers have none. */
  readonly levels: readonly (readonly string[])[];
  /** For each regressor, the position of its level in each part. That of a part of numbers is 0. */
  readonly cells: readonly (readonly number[])[];
}

/** What is needed to build a model's regressors, other than the constant, on new rows. It has a unit and a period only for lags. */
export interface TermDesign extends TermOptions {
  readonly terms: readonly TermCoding[];
  /** The step between the periods by which the lags were taken. */
  readonly step?: PeriodStep;
  /** The columns that the model read. They tell a column from a term that has the same name. */
  readonly columns: readonly string[];
}

/** What the model holds besides the terms that are to be coded. */
export interface CodingContext {
  /** Whether it has a constant, or something that spans one. */
  readonly spansConstant: boolean;
  /** Its other terms, such as the exogenous regressors beside instruments. Labels count as factors. */
  readonly beside?: readonly EvaluatedTerm[];
}

/** The identities of a term's parts of numbers, joined, and of its factors. */
interface Shape {
  readonly numbers: string;
  readonly factors: readonly string[];
}

function shapeOf({ parts, identities }: EvaluatedTerm, allFactors = false): Shape {
  const isFactor = (j: number): boolean => allFactors || parts[j].categories !== undefined;
  const numbers = identities.filter((_, j) => !isFactor(j));
  return { numbers: numbers.sort().join(":"), factors: identities.filter((_, j) => isFactor(j)) };
}

/** A factor's levels in the order of their codes, and each row's position among them. */
function levelsInUse(part: Series): { names: string[]; positions: Int32Array } {
  const { distinct, numbers } = numberValues(part.values);
  const codes = [...distinct].sort((a, b) => a - b);
  const positionOf = new Map(codes.map((code, position) => [code, position]));
  const positions = distinct.map((code) => positionOf.get(code) as number);
  for (let t = 0; t < numbers.length; t++) numbers[t] = positions[numbers[t]];
  return { names: codes.map((code) => levelName(part, code)), positions: numbers };
}

function tooManyDummies({ name, parts }: EvaluatedTerm, dummies: string): DataError {
  const cause = parts.length === 1 && !name.startsWith("factor(") ? "holds text, and would" : "would";
  return new DataError("too-large", `${quote(name)} ${cause} become ${dummies}. Leave it out.`);
}

/** Codes a term, given the shapes that the model spans without it. A combination that no row has gets no regressor. */
function codeTerm(term: EvaluatedTerm, spanned: readonly Shape[]): TermCoding {
  const { name, parts, identities } = term;
  const { numbers, factors } = shapeOf(term);
  if (factors.length === 0) return { name, levels: parts.map(() => []), cells: [parts.map(() => 0)] };
  const isSpanned = (margin: readonly string[]): boolean =>
    spanned.some((shape) => shape.numbers === numbers && margin.every((factor) => shape.factors.includes(factor)));
  const levels = parts.map((part) => part.categories && levelsInUse(part));
  const dropsFirst = identities.map((own, j) => levels[j] && isSpanned(factors.filter((factor) => factor !== own)));
  // Each combination has a number in which the first part varies fastest, as its column does in R.
  const combinations = new Float64Array(parts[0].values.length);
  let stride = 1;
  for (const [j, factor] of levels.entries()) {
    if (!factor) continue;
    if (dropsFirst[j] && factor.names.length < 2)
      throw new DataError("constant-series", `${quote(parts[j].name)} has only one category. Leave it out.`);
    for (let t = 0; t < combinations.length; t++)
      combinations[t] += dropsFirst[j] && factor.positions[t] === 0 ? Number.NaN : stride * factor.positions[t];
    stride *= factor.names.length;
  }
  if (!Number.isSafeInteger(stride)) throw tooManyDummies(term, "too many dummies");
  // Every level of a lone factor occurs, so its rows need no search.
  const occurring = factors.length === 1 ? Array(stride).keys() : new Set(combinations);
  const least = Number(factors.length === 1 && dropsFirst.includes(true));
  const kept = [...occurring].filter((number) => number >= least).sort((a, b) => a - b);
  // All the combinations of several factors add up to the rest of the term. If the model spans that, the last goes.
  if (!dropsFirst.includes(true) && isSpanned([])) kept.pop();
  if (kept.length === 0)
    throw new DataError("constant-series", `${quote(name)} adds nothing to the other terms. Leave it out.`);
  if (kept.length > MAX_VARIABLES) throw tooManyDummies(term, count(kept.length, "dummy", "dummies"));
  const rows = kept.map((number) => combinations.indexOf(number));
  return {
    name,
    levels: levels.map((factor) => factor?.names ?? []),
    cells: rows.map((row) => levels.map((factor) => factor?.positions[row] ?? 0)),
  };
}

/** Decides which regressors each term gives. The terms must have no missing values. */
export function codeTerms(
  terms: readonly EvaluatedTerm[],
  { spansConstant, beside = [] }: CodingContext,
): TermCoding[] {
  const spanned = beside.map((term) => shapeOf(term, term.isLabel));
  if (spansConstant) spanned.push({ numbers: "", factors: [] });
  const codings = new Array<TermCoding>(terms.length);
  // Main effects come before interactions, wherever they were listed.
  for (const [j, term] of [...terms.entries()].sort(([, a], [, b]) => a.parts.length - b.parts.length)) {
    codings[j] = codeTerm(term, spanned);
    spanned.push(shapeOf(term));
  }
  return codings;
}

/** Each row's position among the levels of the fit, or NaN if it has no value. Throws for any other level. */
function positionsAmong(levels: readonly string[], part: Series): Float64Array {
  const positionOf = new Map(levels.map((level, position) => [level, position]));
  const { distinct, numbers } = numberValues(part.values);
  const positions = distinct.map((value, number) => {
    const level = levelName(part, value);
    const position = Number.isNaN(value) ? value : positionOf.get(level);
    if (position !== undefined) return position;
    const where = periodName(part.calendar, numbers.indexOf(number));
    throw new DataError(
      "invalid-data",
      `${quote(part.name)} is ${quote(level)} in ${where}, a level that the fit did not see. ${suggest(level, levels)}`,
    );
  });
  return valuesAt(Float64Array.from(positions), numbers);
}

/** Sets `values` to zero in the rows of other levels, and to NaN in those whose level is missing. */
function keepLevel(values: Float64Array, positions: Float64Array, level: number): void {
  // Zero times a missing position is NaN. A branch here would be mispredicted in shuffled rows.
  for (let t = 0; t < values.length; t++) values[t] = values[t] * Number(positions[t] === level) + 0 * positions[t];
}

/** The regressors of a term, named like "x:factor(year)=1990". They are missing where one of its parts is. */
export function variablesOfTerm({ name, parts }: EvaluatedTerm, { levels, cells }: TermCoding): Variable[] {
  const numeric = parts.filter((_, j) => levels[j].length === 0);
  for (const part of numeric) checkNumeric(part);
  const product = numeric.length > 1 ? productOf(numeric, name).values : numeric[0]?.values;
  if (numeric.length === parts.length) return [{ name, values: product }];
  const { length } = parts[0].values;
  checkCells(cells.length * length, `The dummies of ${quote(name)}`);
  const positions = parts.map((part, j) => (levels[j].length > 0 ? positionsAmong(levels[j], part) : undefined));
  return cells.map((cell) => {
    const values = product?.slice() ?? new Float64Array(length).fill(1);
    for (const [j, position] of positions.entries()) if (position) keepLevel(values, position, cell[j]);
    const names = parts.map((part, j) => (positions[j] ? `${part.name}=${levels[j][cell[j]]}` : part.name));
    return { name: names.join(":"), values };
  });
}

/** The regressors that complete terms give, without a constant. */
export function variablesOfTerms(terms: readonly EvaluatedTerm[], context: CodingContext): Variable[] {
  // Most regressors are single columns of numbers. They need no coding, which would be felt in a Monte Carlo study of small fits.
  if (terms.every(({ parts }) => parts.length === 1 && !parts[0].categories))
    return terms.map(({ name, parts: [column] }) => {
      checkNumeric(column);
      return { name, values: column.values };
    });
  return codeTerms(terms, context).flatMap((coding, j) => variablesOfTerm(terms[j], coding));
}

export interface NewRows {
  readonly calendar: Calendar | undefined;
  readonly length: number;
  /** The design's regressors in every row. They are NaN where a value is missing or a lag has no row to come from. */
  readonly variables: readonly Variable[];
  /** The terms that were asked for besides the design's. */
  readonly labels: readonly EvaluatedTerm[];
  readonly warnings: readonly string[];
}

/**
 * Builds a design's regressors on new rows, from which any lags are taken too. `labels` are further terms to evaluate,
 * such as the model's fixed effects.
 */
export function designOnNewRows(
  method: string,
  data: TableData,
  design: TermDesign,
  labels: readonly string[] = [],
): NewRows {
  const names = [...design.terms.map(({ name }) => name), ...labels];
  const choice = { names, labels, ordered: false, known: design.columns, factors: design.columns, step: design.step };
  // With no term to read, any column tells how many rows there are.
  const table = evaluateTerms(method, data, { ...choice, all: names.length === 0 }, design);
  const byName = new Map(table.terms.map((term) => [term.name, term]));
  const termOf = (name: string): EvaluatedTerm => byName.get(name) as EvaluatedTerm;
  const variables = design.terms.flatMap((coding) => variablesOfTerm(termOf(coding.name), coding));
  const { calendar, length, warnings } = table;
  return { calendar, length, variables, labels: labels.map(termOf), warnings };
}
