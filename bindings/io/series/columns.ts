// Reads each column of a table as numbers or as text.

import { quote, quoteList } from "../../core/wording.ts";
import { isDateText } from "../dates/find-dates.ts";
import {
  type Decimal,
  decimalEvidence,
  isWithheld,
  type MissingTest,
  missingTest,
  parseNumber,
  withoutFlag,
} from "../grid/numbers.ts";
import type { ReadOptions } from "../grid/options.ts";
import { Refusal } from "../grid/refusal.ts";
import { atCell, cellError, type DataTable, nameOf, textOf } from "../grid/sheet.ts";

const NUMBER_LIKE = /^[-+(−]?[\d.,' ]*\d[\d.,]*\)?( \D+)?$/;
const TRUTH: Readonly<Record<string, number>> = { true: 1, yes: 1, false: 0, no: 0 };

/** A column is taken for text if fewer than one in this many of its values look like numbers. */
const VALUES_PER_NUMBER = 3;

/** A refusal proposes at most this many marks for a missing value. */
const MOST_MARKS = 6;

export interface Numbers {
  readonly values: Float64Array;
  /** Whether they were written with percent signs. */
  readonly percent: boolean;
}

export class Columns {
  readonly decimal: Decimal;
  private readonly notes: string[] = [];
  /** The cells that were read in spite of a flag, and the marks that were read as withheld values. */
  private readonly flagged: string[] = [];
  private readonly withheld = new Set<string>();
  private readonly options: ReadOptions;
  private readonly candidates: readonly number[];
  private readonly table: DataTable;
  private readonly isMissing: MissingTest;
  private readonly missingNumbers: readonly number[];

  /** `columns` are those that may hold numbers. */
  constructor(table: DataTable, columns: readonly number[], options: ReadOptions) {
    const { decimal, missing = [] } = options;
    this.options = options;
    this.candidates = columns;
    this.table = table;
    this.isMissing = missingTest(missing);
    const mark = decimal ?? this.findDecimal(columns);
    this.decimal = mark;
    this.missingNumbers = missing.map((text) => parseNumber(text, mark)).filter(Number.isFinite);
  }

  get warnings(): string[] {
    const { name } = this.table.sheet;
    const flags = this.flagged
      .slice(0, 1)
      .map((text) => `${name}: flags after numbers were dropped, as in ${quote(text)}.`);
    const marks = this.withheld.size > 0 ? [`${name}: ${quoteList([...this.withheld])} counted as missing.`] : [];
    return [...this.notes, ...flags, ...marks];
  }

  /** Reads a column as numbers. Returns undefined if it is mostly text and not `required` to be numbers. Text among numbers is an error. */
  numbers(column: number, required = false): Numbers | undefined {
    const { sheet, rows } = this.table;
    const values = new Float64Array(rows.length);
    const words: number[] = [];
    let [numbers, percents] = [0, 0];
    for (let k = 0; k < rows.length; k++) {
      const cell = sheet.rows[rows[k]][column];
      const value = parseNumber(cell, this.decimal);
      values[k] = this.missingNumbers.length > 0 && this.missingNumbers.includes(value) ? Number.NaN : value;
      if (!Number.isNaN(value)) {
        numbers++;
        if (typeof cell === "string" && cell.endsWith("%")) percents++;
      } else if (cell !== "" && !this.isMissing(cell)) words.push(k);
    }
    if (percents > 0 && percents < numbers) this.refuseMixedPercents(column, values, percents);
    if (words.length === 0) return { values, percent: percents > 0 };
    const texts = words.map((k) => textOf(sheet.rows[rows[k]][column]));
    if (numbers === 0 && texts.every((text) => Object.hasOwn(TRUTH, text.toLowerCase()))) {
      for (const [at, k] of words.entries()) values[k] = TRUTH[texts[at].toLowerCase()];
      return { values, percent: false };
    }
    // Numbers in the other convention, or with a unit or a flag after them, are still a column of numbers.
    const numeric = texts.filter((text) => NUMBER_LIKE.test(withoutFlag(text)) && !isDateText(text)).length;
    const marks = numbers > 0 || required ? texts.filter(isWithheld).length : 0;
    if (!required && numbers + numeric < (numbers + words.length - marks) / VALUES_PER_NUMBER) return undefined;
    for (const [at, k] of words.entries()) values[k] = this.readMarked(texts[at], rows[k], column);
    return { values, percent: percents > 0 };
  }

  /** Reads a number with a flag, or the mark of a withheld one. */
  private readMarked(text: string, row: number, column: number): number {
    const value = parseNumber(withoutFlag(text), this.decimal);
    if (!Number.isNaN(value)) this.flagged.push(text);
    else if (isWithheld(text)) this.withheld.add(text);
    else this.refuseText(row, column, text);
    return value;
  }

  /** The words among the table's numbers. Those that hold a number are left out, since to call them missing would lose a value. */
  private likelyMarks(): string[] {
    const { sheet, rows } = this.table;
    const isMark = (text: string): boolean =>
      !/(^|[\s(<>~+−-])\.?\d/.test(text) && !this.isMissing(text) && !isWithheld(text);
    const marks = this.candidates.flatMap((column) => {
      const texts = rows.map((row) => textOf(sheet.rows[row][column]));
      const words = texts.filter(isMark);
      return words.length > 0 && texts.some((text) => !Number.isNaN(parseNumber(text, this.decimal)))
        ? [...new Set(words)]
        : [];
    });
    return [...new Set(marks)];
  }

  /** Reads a column as text. Only an empty cell is missing: "NA" is kept, for example, since it is the code of Namibia. */
  texts(column: number): string[] {
    const { sheet, rows } = this.table;
    const known = new Map<unknown, string>();
    return rows.map((row) => {
      const cell = sheet.rows[row][column];
      if (!known.has(cell)) known.set(cell, nameOf(cell));
      return known.get(cell) ?? "";
    });
  }

  private refuseText(row: number, column: number, text: string): never {
    const { sheet, names } = this.table;
    const other = this.decimal === "." ? "," : ".";
    const under = names[column] === "" ? "" : ` under ${quote(names[column])}`;
    const problem = `${quote(text)}${under} is not a finite number`;
    if (!Number.isNaN(parseNumber(text, other))) {
      const message = `${problem} with "${this.decimal}" as the "decimal" mark. Correct it.`;
      throw new Refusal("invalid-number", atCell(sheet, row, column, message), [{ decimal: other }]);
    }
    const marks = this.likelyMarks();
    const remedies =
      marks.includes(text) && marks.length <= MOST_MARKS
        ? [{ missing: [...(this.options.missing ?? []), ...marks] }]
        : [];
    throw new Refusal(
      "invalid-number",
      atCell(sheet, row, column, `${problem}. Correct it.`),
      remedies,
      "If it marks a missing value",
    );
  }

  private refuseMixedPercents(column: number, values: Float64Array, percents: number): never {
    const { sheet, rows } = this.table;
    const given = rows.filter((_, k) => !Number.isNaN(values[k]));
    const row =
      given.find((at) => textOf(sheet.rows[at][column]).endsWith("%") === percents < given.length / 2) ?? given[0];
    throw cellError(
      "ambiguous-number",
      sheet,
      row,
      column,
      "only some numbers in this column have a percent sign. Write them all one way.",
    );
  }

  /** Finds the decimal mark from the first number that can be read in one way only. A later one that disagrees is then an error. */
  private findDecimal(columns: readonly number[]): Decimal {
    const { sheet, rows } = this.table;
    let ambiguous: readonly [row: number, column: number] | undefined;
    for (const row of rows) {
      for (const column of columns) {
        const evidence = decimalEvidence(sheet.rows[row][column]);
        if (evidence === "." || evidence === ",") return evidence;
        // Of the ambiguous numbers, one with a comma is remembered first, since reading it as thousands is the riskier guess.
        if (
          evidence &&
          (!ambiguous ||
            (textOf(sheet.rows[row][column]).includes(",") &&
              !textOf(sheet.rows[ambiguous[0]][ambiguous[1]]).includes(",")))
        )
          ambiguous = [row, column];
      }
    }
    if (!ambiguous) return ".";
    const text = textOf(sheet.rows[ambiguous[0]][ambiguous[1]]);
    const { delimiter = "," } = sheet.storage;
    const readings = `${quote(text)} could be ${parseNumber(text, ".")} or ${parseNumber(text, ",")}, and no other number settles it`;
    if (delimiter === ";" || (delimiter !== "," && text.includes(","))) {
      throw new Refusal("ambiguous-number", atCell(sheet, ...ambiguous, `${readings}.`), [
        { decimal: "." },
        { decimal: "," },
      ]);
    }
    if (delimiter !== "," || text.includes(",")) {
      this.notes.push(
        `${sheet.name}, ${sheet.place(...ambiguous)}: ${readings}. It was read as the first; the option "decimal" changes that.`,
      );
    }
    return ".";
  }
}
