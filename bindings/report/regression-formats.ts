// A regression table as terminal text, Markdown, HTML and CSV.
import { escapeHtml, escapeMarkdown, printable } from "../view/escape.ts";
import type { TidyRow } from "../view/view.ts";
import { wrap } from "../view/wrap.ts";
import type { Model } from "./regression-models.ts";
import type { Cell, Figure, Row, Selection, Table } from "./regression-rows.ts";
import { displayWidth, toCsv } from "./table-formats.ts";

/** Notes are wrapped at the table's width, but not below this. */
const LEAST_NOTE_WIDTH = 80;

type Sides = [left: string, right: string];

/** A figure's text before its decimal point, and from there on. */
function sidesOf({ number, stars = 0, inParentheses }: Figure): Sides {
  const point = number.includes(".") ? number.indexOf(".") : number.length;
  const [left, right] = [number.slice(0, point), number.slice(point)];
  return inParentheses ? [`(${left}`, `${right})`] : [left, right + "*".repeat(stars)];
}

/** For each column, the greatest length that `measure` finds among its figures. */
export function widest({ header, sections }: Table, measure: (figure: Figure) => number): number[] {
  const rows = sections.flat();
  return header[0].cells.map((_, j) =>
    rows.reduce((most, { cells }) => Math.max(most, typeof cells[j] === "string" ? 0 : measure(cells[j] as Figure)), 0),
  );
}

function sideWidths(table: Table): number[][] {
  return [0, 1].map((side) => widest(table, (figure) => sidesOf(figure)[side].length));
}

/** The rows as lines of cells, in which labels are padded on the right and the rest is centered. */
function padded(lines: readonly (readonly string[])[]): string[][] {
  const widths = lines[0].map((_, j) => lines.reduce((most, line) => Math.max(most, displayWidth(line[j])), 0));
  return lines.map((line) =>
    line.map((text, j) => {
      const spare = widths[j] - displayWidth(text);
      const before = j === 0 ? 0 : Math.floor(spare / 2);
      return " ".repeat(before) + text + " ".repeat(spare - before);
    }),
  );
}

export function asText(table: Table): string {
  const [lefts, rights] = sideWidths(table);
  const textOf = (cell: Cell, j: number): string => {
    if (typeof cell === "string") return printable(cell);
    const [left, right] = sidesOf(cell);
    return left.padStart(lefts[j]) + right.padEnd(rights[j]);
  };
  const groups = [table.header, ...table.sections];
  const lines = padded(groups.flat().map(({ label, cells }) => [printable(label), ...cells.map(textOf)])).map((line) =>
    line.join("   "),
  );
  const width = displayWidth(lines[0]);
  const rule = "-".repeat(width);
  const body = groups.flatMap((rows) => [...lines.splice(0, rows.length).map((line) => line.trimEnd()), rule]);
  const notes = table.notes.flatMap((note) => wrap(printable(note), Math.max(width, LEAST_NOTE_WIDTH), "  "));
  return [rule, ...body, ...notes].join("\n");
}

/** Markdown has one row of headings, no rules within a table and no decimal alignment, so its columns are centered. */
export function asMarkdown({ header, sections, notes }: Table): string {
  const textOf = (cell: Cell): string => escapeMarkdown(typeof cell === "string" ? cell : sidesOf(cell).join(""));
  const headings = header[0].cells.map((_, j) =>
    header
      .map(({ cells }) => textOf(cells[j]))
      .join(" ")
      .trim(),
  );
  const lines = padded([
    ["", ...headings],
    [":---", ...headings.map(() => ":---:")],
    ...sections.flat().map(({ label, cells }) => [label, ...cells].map(textOf)),
  ]);
  // A title at the start of a note must not open a heading, a list or a block of code.
  const paragraphOf = (note: string): string => escapeMarkdown(note.trim()).replace(/^(\d*)([#+\-.)])/, "$1\\$2");
  const rows = lines.map((line) => `| ${line.join(" | ")} |\n`);
  return [rows.join(""), ...notes.map((note) => `${paragraphOf(note)}\n`)].join("\n");
}

/** A `table` element that needs no style sheet. */
export function asHtml(table: Table): string {
  const [lefts, rights] = sideWidths(table);
  const box = (text: string, width: number, side: string): string =>
    `<span style="display:inline-block;width:${width}ch;text-align:${side}">${text}</span>`;
  const contentOf = (cell: Cell, j: number): string => {
    if (typeof cell === "string") return escapeHtml(cell);
    const [left, right] = sidesOf(cell);
    return box(left, lefts[j], "right") + box(right, rights[j], "left");
  };
  const group = (rows: readonly Row[], tag: "thead" | "tbody"): string => {
    const cellTag = tag === "thead" ? "th" : "td";
    const lines = rows.map(({ label, cells }) => {
      const contents = cells.map((cell, j) => `<${cellTag} style="padding:0 0.6em">${contentOf(cell, j)}</${cellTag}>`);
      return `<tr><th scope="row" style="text-align:left;font-weight:normal">${escapeHtml(label)}</th>${contents.join("")}</tr>\n`;
    });
    return `<${tag} style="border-top:1px solid;border-bottom:1px solid">\n${lines.join("")}</${tag}>\n`;
  };
  return [
    '<table style="border-collapse:collapse;text-align:center;white-space:nowrap">\n',
    group(table.header, "thead"),
    ...table.sections.map((rows) => group(rows, "tbody")),
    "</table>\n",
    ...table.notes.map((note) => `<p style="margin:0.2em 0"><small>${escapeHtml(note)}</small></p>\n`),
  ].join("");
}

function csvRows(model: Model, { coefficients, statistics, labelOf }: Selection): TidyRow[] {
  const byName = new Map(model.coefficients.map((one) => [one.name, one]));
  const settings: (readonly [string, string | number | undefined])[] = [
    ["estimator", model.estimator],
    ...[...model.fixedEffects, ...model.panelEffects].map((name) => ["fixedEffects", labelOf(name)] as const),
    ["rowWeights", model.rowWeights],
    ["standardErrors", model.errorDetail ?? model.errors],
    ["draws", model.draws],
    ...statistics.map((name) => [name, model.statistics[name]] as const),
    ...model.warnings.map((warning) => ["warning", warning] as const),
  ];
  return [
    ...coefficients.flatMap((name) => {
      const { estimate, standardError, pValue } = byName.get(name) ?? {};
      return estimate === undefined ? [] : [{ name: labelOf(name), estimate, standardError, pValue }];
    }),
    ...settings.flatMap(([name, value]) => (value === undefined ? [] : [{ name, value }])),
  ].map((row) => ({ model: model.title, outcome: model.outcome && labelOf(model.outcome), ...row }));
}

/** A row for each model and coefficient, with the numbers in full. A spreadsheet would read a number in parentheses as negative. */
export function asCsv(models: readonly Model[], selection: Selection): string {
  return toCsv(
    ["model", "outcome", "name", "estimate", "standardError", "pValue", "value"],
    models.flatMap((model) => csvRows(model, selection)),
  );
}
