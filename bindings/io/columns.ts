// Reads each column of a table as numbers or as text.
import { phrase, theOption } from "../core/phrase.ts";
import { quote } from "../core/wording.ts";
import { type Decimal, decimalEvidence, type MissingTest, missingTest, parseNumber } from "./numbers.ts";
import type { ReadOptions } from "./options.ts";
import { cellError, type DataTable, nameOf, textOf } from "./sheet.ts";

const TRUTH: Readonly<Record<string, number>> = { true: 1, yes: 1, false: 0, no: 0 };

/** A column is taken for text if fewer than one in this many of its values look like numbers. */
const VALUES_PER_NUMBER = 3;

export interface Numbers {
  readonly values: Float64Array;
  /** Whether they were written with percent signs. */
  readonly percent: boolean;
}

export class Columns {
  readonly decimal: Decimal;
  readonly warnings: string[] = [];
  private readonly table: DataTable;
  private readonly isMissing: MissingTest;
  private readonly missingNumbers: readonly number[];

  /** `columns` are those that may hold numbers. */
  constructor(table: DataTable, columns: readonly number[], { decimal, missing = [] }: ReadOptions) {
    this.table = table;
    this.isMissing = missingTest(missing);
    const mark = decimal ?? this.findDecimal(columns);
    this.decimal = mark;
    this.missingNumbers = missing.map((text) => parseNumber(text, mark)).filter(Number.isFinite);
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
    // Numbers in the other convention, or with a unit after them, are still a column of numbers.
    const numeric = texts.filter((text) => /^[-+(−]?[\d.,' ]*\d[\d.,]*\)?( \D+)?$/.test(text)).length;
    if (!required && numbers + numeric < (numbers + words.length) / VALUES_PER_NUMBER) return undefined;
    return this.refuseText(rows[words[0]], column, texts[0]);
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
    const advice = Number.isNaN(parseNumber(text, other))
      ? phrase`Correct it, or if it marks a missing value, add it to ${theOption("missing")}`
      : phrase`The decimal mark was taken to be "${this.decimal}". Correct it, or set ${theOption("decimal")} to "${other}"`;
    const under = names[column] === "" ? "" : ` under ${quote(names[column])}`;
    throw cellError(
      "invalid-number",
      sheet,
      row,
      column,
      phrase`${quote(text)}${under} is not a finite number. ${advice}.`,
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
      throw cellError(
        "ambiguous-number",
        sheet,
        ...ambiguous,
        phrase`${readings}. Set ${theOption("decimal")} to "." or ",".`,
      );
    }
    if (delimiter !== "," || text.includes(",")) {
      this.warnings.push(
        `${sheet.name}, ${sheet.place(...ambiguous)}: ${readings}. It was read as the first; the option "decimal" changes that.`,
      );
    }
    return ".";
  }
}
