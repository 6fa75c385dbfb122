// Computes the values of a term in every row of a table.
import pow from "@stdlib/math-base-special-pow";
import { ln } from "../core/elementary.ts";
import { DataError } from "../core/errors.ts";
import { phrase, setTheOption } from "../core/phrase.ts";
import { count, quote } from "../core/wording.ts";
import { periodName } from "./calendar.ts";
import { checkNumeric } from "./complete.ts";
import { crossFactors } from "./levels.ts";
import { type RowIndex, valuesAt } from "./row-index.ts";
import { makeSeries, type Series } from "./series.ts";
import { partsOf, type Term } from "./term-parser.ts";

export interface TermValues {
  readonly series: Series;
  /** Marks the rows that have no value because a lag asks for a row that the table lacks. */
  readonly lost?: Uint8Array;
}

export interface TermSource {
  /** The table's columns, all of one length. */
  readonly columns: ReadonlyMap<string, Series>;
  readonly index: () => RowIndex;
  /** Whether a value that does not exist, such as the log of zero, is missing. Otherwise it is an error. */
  readonly dropsUndefined: boolean;
  /** Collects a warning for each term that has such values. */
  readonly warnings: Set<string>;
}

export function lostInAny(terms: readonly Pick<TermValues, "lost">[]): Uint8Array | undefined {
  const marks = terms.flatMap(({ lost }) => (lost ? [lost] : []));
  return marks.length === 0 ? undefined : marks.reduce((any, lost) => any.map((mark, t) => mark | lost[t]));
}

/** The product of columns of numbers. */
export function productOf(parts: readonly Series[], name: string): Series {
  for (const part of parts) checkNumeric(part);
  const values = parts.map((part) => part.values).reduce((product, next) => product.map((x, t) => x * next[t]));
  const product = makeSeries(name, values, parts[0].calendar);
  checkNumeric(product);
  return product;
}

/** Applies a log or a power, which `isDefined` for some values only. */
function mapValues(
  name: string,
  { series, lost }: TermValues,
  { apply, isDefined }: { apply: (x: number) => number; isDefined: (x: number) => boolean },
  source: TermSource,
): TermValues {
  checkNumeric(series);
  let [undefinedRows, first] = [0, -1];
  const values = series.values.map((x, t) => {
    if (Number.isNaN(x)) return x;
    if (isDefined(x)) return apply(x);
    if (undefinedRows++ === 0) first = t;
    return Number.NaN;
  });
  if (first >= 0) {
    const example = `${quote(series.name)} is ${series.values[first]} in ${periodName(series.calendar, first)}`;
    const problem = `${quote(name)} does not exist in ${count(undefinedRows, "row")}: ${example}.`;
    if (!source.dropsUndefined)
      throw new DataError(
        "non-positive",
        phrase`${problem} To leave such rows out, ${setTheOption("missing", "drop")}.`,
      );
    source.warnings.add(`${problem} Leaving such rows out may bias the estimates.`);
  }
  const result = makeSeries(name, values, series.calendar);
  checkNumeric(result);
  return { series: result, lost };
}

function lagOf(name: string, { series, lost }: TermValues, sources: Int32Array): TermValues {
  const lagged = makeSeries(name, valuesAt(series.values, sources), series.calendar);
  const marks = new Uint8Array(sources.length);
  for (let t = 0; t < marks.length; t++) marks[t] = sources[t] < 0 ? 1 : (lost?.[sources[t]] ?? 0);
  return { series: series.categories ? { ...lagged, categories: series.categories } : lagged, lost: marks };
}

/** A term as one column. An interaction is then a product, so its parts must be numbers. */
export function termValues(term: Term, source: TermSource): TermValues {
  const { name } = term;
  if (term.kind === "column") return { series: source.columns.get(name) as Series };
  if (term.kind === "interaction" || term.kind === "factor") {
    const parts = partsOf(term.kind === "factor" ? term.of : term).map((part) => termValues(part, source));
    const columns = parts.map(({ series }) => series);
    return { series: (term.kind === "factor" ? crossFactors : productOf)(columns, name), lost: lostInAny(parts) };
  }
  const inner = termValues(term.of, source);
  if (term.kind === "power") {
    const { exponent } = term;
    const isDefined = (x: number): boolean => x > 0 || (x === 0 ? exponent >= 0 : Number.isInteger(exponent));
    return mapValues(name, inner, { apply: (x) => pow(x, exponent), isDefined }, source);
  }
  if (!("periods" in term)) return mapValues(name, inner, { apply: ln, isDefined: (x) => x > 0 }, source);
  const lagged = lagOf(name, inner, source.index().earlier(term.periods));
  if (term.kind === "lag") return lagged;
  checkNumeric(inner.series);
  const values = lagged.series.values.map((before, t) => inner.series.values[t] - before);
  return { series: { ...lagged.series, values }, lost: lostInAny([inner, lagged]) };
}
