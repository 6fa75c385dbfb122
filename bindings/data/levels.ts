// Columns as factors, whose values only tell groups of rows apart.
import { makeSeries, type Series } from "./series.ts";

/** The distinct values as they first appear, and each row's number among them. */
export function numberValues(values: Float64Array): { distinct: number[]; numbers: Int32Array } {
  const byTable = numberWholeValues(values);
  if (byTable) return byTable;
  const seen = new Map<number, number>();
  const numbers = new Int32Array(values.length);
  for (let t = 0; t < values.length; t++) {
    const value = values[t];
    numbers[t] =
      t > 0 && value === values[t - 1] ? numbers[t - 1] : (seen.get(value) ?? seen.set(value, seen.size).size - 1);
  }
  return { distinct: [...seen.keys()], numbers };
}

/** The text that a value of a column stands for. */
export function levelName({ categories }: Series, value: number): string {
  return categories?.[value - 1] ?? String(value);
}

function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** A column as categories in ascending order: numbers by size, and text by the alphabet whatever its case. */
export function toFactor(column: Series, name = column.name): Series {
  const { distinct, numbers } = numberValues(column.values);
  const levels = distinct
    .map((value, number) => ({ value, number, text: levelName(column, value) }))
    .filter(({ value }) => !Number.isNaN(value));
  if (levels.every(({ text }) => Number.isFinite(Number(text)))) levels.sort((a, b) => Number(a.text) - Number(b.text));
  else levels.sort((a, b) => compareText(a.text.toLowerCase(), b.text.toLowerCase()) || compareText(b.text, a.text));
  const codes = new Float64Array(distinct.length).fill(Number.NaN);
  for (const [rank, { number }] of levels.entries()) codes[number] = rank + 1;
  const values = new Float64Array(numbers.length);
  for (let t = 0; t < values.length; t++) values[t] = codes[numbers[t]];
  return { ...makeSeries(name, values, column.calendar), categories: levels.map(({ text }) => text) };
}

/** A category for each combination of the columns' values that occurs, named like "Ohio:1990". */
export function crossFactors(columns: readonly Series[], name: string): Series {
  const [first, ...others] = columns.map((column) => toFactor(column, name));
  // A colon within a level is escaped, so that two combinations never share a name.
  const escaped = (factor: Series): string[] => (factor.categories ?? []).map((text) => text.replace(/[:\\]/g, "\\$&"));
  return others.reduce(
    (left, right) => {
      const rightNames = escaped(right);
      const width = rightNames.length;
      const pairs = left.values.map((code, t) => (code - 1) * width + right.values[t] - 1);
      const crossed = toFactor(makeSeries(name, pairs, left.calendar));
      const nameOfPair = (pair: number): string =>
        `${levelName(left, Math.floor(pair / width) + 1)}:${rightNames[pair % width]}`;
      return { ...crossed, categories: crossed.categories?.map((pair) => nameOfPair(Number(pair))) };
    },
    others.length > 0 ? { ...first, categories: escaped(first) } : first,
  );
}

/** The table of `numberWholeValues` has room for years however few the rows are. */
const LEAST_TABLE = 4096;

/** What `numberValues` gives, but by a table in place of a map, if the values are small whole numbers as codes are. */
function numberWholeValues(values: Float64Array): { distinct: number[]; numbers: Int32Array } | undefined {
  const numbersFromOne = new Int32Array(Math.max(values.length + 1, LEAST_TABLE));
  const numbers = new Int32Array(values.length);
  const distinct: number[] = [];
  for (let t = 0; t < values.length; t++) {
    const code = values[t] | 0;
    if (code !== values[t] || code < 0 || code >= numbersFromOne.length) return undefined;
    if (numbersFromOne[code] === 0) numbersFromOne[code] = distinct.push(code);
    numbers[t] = numbersFromOne[code] - 1;
  }
  return { distinct, numbers };
}
