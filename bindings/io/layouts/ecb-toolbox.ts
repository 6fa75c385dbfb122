// The workbook of the ECB's nowcasting toolbox (Linzenich and Meunier 2024). Above each series stand its transformation, its group,
// its name and its full name. The sheet "Groups" names the groups, and "blocks" says which factors each series loads on.
import { quote } from "../../core/wording.ts";
import type { SeriesInfo } from "../../data/series.ts";
import type { Transformation } from "../../data/transformations.ts";
import { asNumber } from "../dates/numeric-dates.ts";
import { isNumber } from "../grid/numbers.ts";
import { cellError, nameOf, type Row, type Sheet, textOf } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";

const BY_CODE: readonly Transformation[] = [
  "none",
  "log-percent-change",
  "difference",
  "annualized-log-percent-change",
];

function rowsOf(book: readonly Sheet[], name: string): readonly Row[] {
  return book.find(({ storage }) => storage.sheet?.toLowerCase() === name)?.rows ?? [];
}

function blocksOf(name: string, [blocks, ...members]: readonly Row[]): string[] {
  const loadings = members.find(([member]) => nameOf(member) === name) ?? [];
  return loadings.flatMap((loading, k) => (k > 0 && asNumber(loading) === 1 ? nameOf(blocks[k]) || `Block ${k}` : []));
}

export const ecbToolbox: GridLayout = (sheet, { book, options }) => {
  const [codes, groups, header, fullNames] = sheet.rows;
  const isToolbox = /^transfo$/i.test(textOf(codes?.[0])) && /^groups?$/i.test(textOf(groups?.[0])) && fullNames;
  if (!isToolbox || options.headerLine !== undefined) return undefined;
  const names = header.map(nameOf);
  const hasFullNames = !isNumber(fullNames[0]) && !/^\d/.test(textOf(fullNames[0]));
  const [groupNames = []] = rowsOf(book, "groups");
  const infoOf = (column: number): SeriesInfo => {
    const pendingTransformation = BY_CODE[asNumber(codes[column])];
    if (!pendingTransformation)
      throw cellError(
        "invalid-file",
        sheet,
        0,
        column,
        `${quote(textOf(codes[column]))} is not a transformation code. Use 0 to 3.`,
      );
    const label = hasFullNames ? nameOf(fullNames[column]) : "";
    const group = nameOf(groupNames[asNumber(groups[column]) - 1]) || nameOf(groups[column]);
    const blocks = blocksOf(names[column], rowsOf(book, "blocks"));
    return {
      pendingTransformation,
      ...(label && { label }),
      ...(group && { group }),
      ...(blocks.length > 0 && { blocks }),
    };
  };
  const columns = [...names.keys()].filter((column) => column > 0 && names[column] !== "");
  const rows = hasFullNames ? [0, 1, 2, 3] : [0, 1, 2];
  return [
    {
      ...sheet,
      head: { names, rows, end: rows.length, ignored: [] },
      described: new Map(columns.map((column) => [names[column], infoOf(column)])),
      ...(/^quarterly$/i.test(sheet.storage.sheet ?? "") && { reported: { target: names[Number(columns.at(-1))] } }),
    },
  ];
};
