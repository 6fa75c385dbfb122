// Decides which of a file's sheets are read, and joins their series.
import { DataError } from "../core/errors.ts";
import { quote, quoteList, suggest } from "../core/wording.ts";
import { firstAxis } from "./dates/axis.ts";
import { fileNameOf, type ReadOptions } from "./grid/options.ts";
import { Refusal } from "./grid/refusal.ts";
import { areDistinct, type Cell, type Sheet } from "./grid/sheet.ts";
import { attempt, type FilePanel, isDated, joinPanels, readTable } from "./read-table.ts";

/** A sheet that has less than this share of the fullest sheet's numbers is taken for a cover page, unless it is dated. */
const COVER_SHARE = 0.1;

type Outcome = FilePanel | DataError;
type Reading = readonly [Sheet, FilePanel];

const titleOf = ({ storage }: Sheet): string => storage.sheet ?? "";

/** Whether dates run down the sheet's first columns, so that failing to read it loses data. */
const holdsSeries = ({ rows }: Sheet): boolean => firstAxis(rows) !== undefined;

/** Counts the numbers in a sheet. Dated rows of formulas with no results count too. */
function sizeOf(sheet: Sheet): number {
  const isNumeric = (cell: Cell): boolean => typeof cell === "number" || (/\d/.test(cell) && /^[-\d., ]+$/.test(cell));
  const numbers = sheet.rows.reduce((total, row) => total + row.filter(isNumeric).length, 0);
  return sheet.fault && holdsSeries(sheet) ? numbers + sheet.rows.length : numbers;
}

export function findSheet(book: readonly Sheet[], wanted: string | number, file: string): Sheet {
  const sheet = book.find((one) => titleOf(one) === String(wanted)) ?? book[Number(wanted) - 1];
  if (sheet) return sheet;
  throw new DataError(
    "invalid-file",
    `${file} has no sheet ${quote(String(wanted))}. ${suggest(String(wanted), book.map(titleOf))}`,
  );
}

/** The first sheet that is not a cover page, and all that hold numbers. A hidden sheet counts only if no other holds any. */
function sheetsWithData(book: readonly Sheet[]): { main: Sheet; isFullest: boolean; sheets: Sheet[] } {
  const sized = book.map((sheet) => ({ sheet, size: sizeOf(sheet) }));
  const holding = sized.filter(({ size }) => size > 1);
  const shown = holding.filter(({ sheet }) => !sheet.hidden);
  const filled = [shown, holding, sized].find(({ length }) => length > 0) ?? [];
  const most = filled.reduce((largest, { size }) => Math.max(largest, size), 0);
  const main = filled.find(({ size }) => size >= COVER_SHARE * most) ?? filled[0];
  return { main: main.sheet, isFullest: main.size === most, sheets: filled.map(({ sheet }) => sheet) };
}

/** Takes all the dated sheets if their series have different names, and otherwise one sheet. */
function choose(outcomes: ReadonlyMap<Sheet, Outcome>, main: Sheet, isFullest: boolean): readonly Reading[] {
  const dated = [...outcomes].flatMap(([sheet, one]): Reading[] =>
    one instanceof DataError || !isDated(one) ? [] : [[sheet, one]],
  );
  const own = outcomes.get(main) as Outcome;
  const joins = areDistinct(dated.flatMap(([, { series }]) => series.map(({ name }) => name)));
  // A list of contents or a spec gives way to dated sheets. A cross-section with one small dated sheet beside it does not.
  const givesWay = joins && (dated.length > 1 || (dated.length === 1 && !isFullest));
  if (!(own instanceof DataError)) return givesWay ? dated : [[main, own]];
  if (givesWay && !holdsSeries(main)) return dated;
  const { remedies = [], condition } = own instanceof Refusal ? own : {};
  throw new Refusal(own.code, own, [...remedies, ...dated.map(([sheet]) => ({ sheet: titleOf(sheet) }))], condition);
}

function readDefault(book: readonly Sheet[], options: ReadOptions): FilePanel {
  const { main, isFullest, sheets } = sheetsWithData(book);
  const outcomes = new Map(sheets.map((sheet) => [sheet, attempt(() => readTable(sheet, options, book))]));
  const chosen = choose(outcomes, main, isFullest);
  const titles = chosen.map(([sheet]) => titleOf(sheet));
  const [warnings, others, unread]: string[][] = [[], [], []];
  for (const [sheet, outcome] of outcomes) {
    if (titles.includes(titleOf(sheet))) continue;
    if (!(outcome instanceof DataError)) others.push(titleOf(sheet));
    else if (holdsSeries(sheet)) warnings.push(`A sheet was left out. ${outcome.message}`);
    else unread.push(titleOf(sheet));
  }
  const kind = main.storage.format === "json" ? "data set" : "sheet";
  const advice = others.length > 0 ? ` For ${quoteList(others)}, set the option "sheet".` : "";
  const failed = unread.length > 0 ? ` No table could be read from ${quoteList(unread)}.` : "";
  if (outcomes.size > 1)
    warnings.push(
      `${fileNameOf(options)}: read the ${kind}${titles.length > 1 ? "s" : ""} ${quoteList(titles)}.${advice}${failed}`,
    );
  const panel = joinPanels(chosen.map(([, one]) => one));
  const source = { ...panel.source, ...(titles.length > 1 && { sheets: titles }) };
  return { ...panel, source, warnings: [...warnings, ...panel.warnings] };
}

export function readBook(book: readonly Sheet[], options: ReadOptions): FilePanel {
  const file = fileNameOf(options);
  if (book.length === 0) throw new DataError("invalid-file", `${file} has no sheet of cells.`);
  if (options.sheet !== undefined && book[0].storage.sheet !== undefined)
    return readTable(findSheet(book, options.sheet, file), options, book);
  return book.length === 1 ? readTable(book[0], options) : readDefault(book, options);
}
