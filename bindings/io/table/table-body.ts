import { isDateName, isDateText } from "../dates/find-dates.ts";
import { isNumber, type MissingTest } from "../grid/numbers.ts";
import { type Cell, nameOf, type Row } from "../grid/sheet.ts";

const SAMPLE_ROWS = 15;
export const CODE_LABEL = /^(transform|factors):?$/i;
export const UNIT =
  /^[([].*[)\]]$|%|\d ?= ?100\b|^(units?|percent|index|thousands?|millions?|billions?|usd|eur|gbp)\b/i;

/** A row that holds mostly units, such as "percent", loses this much of its score as the row of names. */
const UNITS_PENALTY = 0.5;

function isValue(cell: Cell | undefined): boolean {
  return isNumber(cell) || isDateText(cell);
}

/** What the middle of the sheet, which is surely data, says about its columns. */
export class Body {
  /** The columns that hold anything. */
  readonly used: number[] = [];
  /** The columns that hold mostly numbers or dates. */
  readonly valued: number[] = [];
  readonly isDated: boolean;
  private readonly isMissing: MissingTest;

  constructor(rows: readonly Row[], isMissing: MissingTest) {
    this.isMissing = isMissing;
    const start = Math.max((rows.length - SAMPLE_ROWS) >> 1, 0);
    const middle = rows.slice(start, start + SAMPLE_ROWS).filter((row) => row.some(isValue));
    const sample = middle.length > 0 ? middle : rows.filter((row) => row.some(isValue)).slice(0, SAMPLE_ROWS);
    this.isDated = sample.some((row) => row.some(isDateText));
    const width = Math.max(0, ...sample.map((row) => row.length));
    for (let column = 0; column < width; column++) {
      const cells = sample.map((row) => row[column]).filter((cell) => !isMissing(cell));
      if (cells.length > 0) this.used.push(column);
      if (cells.length > 0 && cells.filter(isValue).length >= cells.length / 2) this.valued.push(column);
    }
  }

  hasValue(row: Row): boolean {
    // Numbers are quicker to recognize than dates.
    return this.valued.some((column) => isNumber(row[column])) || this.valued.some((column) => isDateText(row[column]));
  }

  isEmpty(row: Row): boolean {
    return row.every(this.isMissing);
  }

  /** Whether a row has all its text, and gaps where its numbers belong. */
  lacksOnlyValues(row: Row): boolean {
    const valued = new Set(this.valued);
    return this.used.every((column) => (valued.has(column) ? this.isMissing(row[column]) : nameOf(row[column]) !== ""));
  }

  isData(row: Row): boolean {
    return this.hasValue(row) && this.valued.every((column) => isValue(row[column]) || this.isMissing(row[column]));
  }

  /** Scores a row as the row of names, or returns zero if it cannot be that. Distinct names and a name for dates count for it, and units and numbers against. */
  headerScore(row: Row): number {
    const names = this.used.map((column) => nameOf(row[column])).filter((name) => name !== "");
    const words = this.valued.filter((column) => !isValue(row[column]) && !this.isMissing(row[column])).length;
    const numbers = this.valued.filter((column) => isValue(row[column])).length;
    const dated = names.some(isDateName);
    if (
      names.length < Math.max(this.used.length - 1, this.used.length / 2) ||
      names.some(isDateText) ||
      CODE_LABEL.test(names[0] ?? "")
    )
      return 0;
    // Names may be numbers, such as maturities, if the dates' column is named for what it is.
    if (words === 0 || (numbers >= words && !dated)) return 0;
    const units = names.filter((name) => UNIT.test(name)).length > names.length / 2;
    return (
      1 +
      new Set(names).size / this.used.length +
      Number(dated) -
      UNITS_PENALTY * Number(units) -
      numbers / (2 * this.valued.length)
    );
  }
}
