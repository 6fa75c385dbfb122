// The regressors of a fit that has no record of its design, as those saved by the first release have none. Its
// coefficients are named "constant", after a column, or "column=category".
import { DataError } from "../../core/errors.ts";
import { quote, quoteList } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import { levelName } from "../../data/levels.ts";
import { numericVariable, type Variable } from "../../data/sample.ts";
import type { Series } from "../../data/series.ts";
import type { NewRows } from "../../data/term-design.ts";
import { columnNames, evaluateTerms } from "../../data/term-table.ts";
import type { LinearFit } from "./wald-test.ts";

/** Such a fit does not name the category that has no dummy, so one other category is taken for it, and two are an error. */
function baseCategoryWarnings(column: Series, coefficients: readonly string[]): string[] {
  const categories = [...new Set(column.values)].flatMap((code) => (Number.isNaN(code) ? [] : levelName(column, code)));
  const others = categories.filter((category) => !coefficients.includes(`${column.name}=${category}`));
  if (others.length > 1)
    throw new DataError(
      "invalid-data",
      `The fit has no coefficient for ${quoteList(others)} of ${quote(column.name)}, and only one can be its base category.`,
    );
  return others.map((base) => `${quote(base)} is taken for the base category of ${quote(column.name)}.`);
}

/** The variables include any constant. */
export function rowsByCoefficientNames({ coefficients }: LinearFit, data: TableData): NewRows {
  const known = columnNames(data);
  const names = coefficients.map(({ name }) => name);
  const sources = names.map((name, j) => {
    if (name === "constant" && j === 0) return undefined;
    if (known.includes(name)) return name;
    return known.find((column) => name.startsWith(`${column}=`)) ?? name;
  });
  const read = sources.filter((source) => source !== undefined);
  const texts = [...new Set(read.filter((source) => !names.includes(source)))];
  const choice = { names: read, all: read.length === 0, labels: [], factors: texts, ordered: false, known: read };
  const { calendar, length, columns } = evaluateTerms("predict", data, choice);
  const variables = names.map((name, j): Variable => {
    const source = sources[j];
    if (source === undefined) return { name, values: new Float64Array(length).fill(1) };
    const column = columns.get(source) as Series;
    if (source === name) return numericVariable(column);
    const isCategory = (code: number): boolean => name === `${source}=${levelName(column, code)}`;
    return { name, values: column.values.map((code) => (Number.isNaN(code) ? code : Number(isCategory(code)))) };
  });
  const warnings = texts.flatMap((text) => baseCategoryWarnings(columns.get(text) as Series, names));
  return { calendar, length, variables, labels: [], warnings };
}
