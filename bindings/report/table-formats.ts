// A table as terminal text, CSV, Markdown, LaTeX and HTML.

import { escapeCsv, escapeHtml, escapeLatex, escapeMarkdown, printable } from "../view/escape.ts";
import { formatColumn } from "../view/numbers.ts";
import type { Column, TidyRow } from "../view/view.ts";

interface Formatted {
  readonly numeric: readonly boolean[];
  /** The labels, then the rows. */
  readonly lines: readonly (readonly string[])[];
}

function format(columns: readonly Column[], rows: readonly TidyRow[], escapeText: (text: string) => string): Formatted {
  const cells = columns.map((column) => formatColumn(column, rows).map(escapeText));
  return {
    numeric: columns.map(({ key }) => rows.every((row) => typeof row[key] !== "string")),
    lines: [columns.map(({ label }) => escapeText(label)), ...rows.map((_, t) => cells.map((column) => column[t]))],
  };
}

/** East Asian characters and emoji take two cells of a terminal, and accents none. */
export function displayWidth(text: string): number {
  const wide =
    text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu)
      ?.length ?? 0;
  return [...text.replace(/\p{Mn}/gu, "")].length + wide;
}

export function toText(columns: readonly Column[], rows: readonly TidyRow[]): string[] {
  const { numeric, lines } = format(columns, rows, printable);
  const widths = columns.map((_, j) => lines.reduce((widest, line) => Math.max(widest, displayWidth(line[j])), 0));
  const pad = (text: string, j: number): string => {
    const spaces = " ".repeat(widths[j] - displayWidth(text));
    return numeric[j] ? spaces + text : text + spaces;
  };
  const [header, ...body] = lines.map((line) => line.map(pad).join("  ").trimEnd());
  return [header, widths.map((width) => "-".repeat(width)).join("  "), ...body];
}

/** Numbers in full, under the rows' own field names. */
export function toCsv(keys: readonly string[], rows: readonly TidyRow[]): string {
  const cell = (value: TidyRow[string]): string => {
    if (typeof value === "string") return escapeCsv(value);
    return value === undefined || Number.isNaN(value) ? "" : String(value).replace("Infinity", "Inf");
  };
  return [keys, ...rows.map((row) => keys.map((key) => row[key]))]
    .map((line) => `${line.map(cell).join(",")}\n`)
    .join("");
}

export function toMarkdown(columns: readonly Column[], rows: readonly TidyRow[]): string {
  const { numeric, lines } = format(columns, rows, escapeMarkdown);
  const [header, ...body] = lines;
  return [header, numeric.map((right) => (right ? "---:" : ":---")), ...body]
    .map((line) => `| ${line.join(" | ")} |\n`)
    .join("");
}

/** A `tabular` that needs no package. */
export function toLatex(columns: readonly Column[], rows: readonly TidyRow[]): string {
  const { numeric, lines } = format(columns, rows, escapeLatex);
  const [header, ...body] = lines.map(
    (line, t) =>
      `${line.map((text, j) => (t > 0 && numeric[j] ? text.replace(/^-/, "$$-$$") : text)).join(" & ")} \\\\`,
  );
  const alignment = numeric.map((right) => (right ? "r" : "l")).join("");
  return [
    `\\begin{tabular}{${alignment}}`,
    "\\hline",
    header,
    "\\hline",
    ...body,
    "\\hline",
    "\\end{tabular}",
    "",
  ].join("\n");
}

export function toHtml(columns: readonly Column[], rows: readonly TidyRow[]): string {
  const { numeric, lines } = format(columns, rows, escapeHtml);
  const row = (line: readonly string[], tag: string): string =>
    `<tr>${line.map((text, j) => `<${tag}${numeric[j] ? ' class="number"' : ""}>${text}</${tag}>`).join("")}</tr>`;
  const [header, ...body] = lines;
  return `<div class="scroll"><table><thead>${row(header, "th")}</thead><tbody>${body.map((line) => row(line, "td")).join("\n")}</tbody></table></div>`;
}
