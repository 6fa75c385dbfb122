// A regression table as LaTeX that needs no package.

import { latexText } from "./latex-text.ts";
import { widest } from "./regression-formats.ts";
import type { Cell, Figure, Row, Table } from "./regression-rows.ts";

const RULES = {
  plain: { top: "\\hline\\hline", middle: "\\hline", bottom: "\\hline\\hline" },
  booktabs: { top: "\\toprule", middle: "\\midrule", bottom: "\\bottomrule" },
} as const;

function partsOf({ number }: Figure): { sign: string; whole: string; fraction: string; power?: string } {
  const [mantissa, power] = number.split("e");
  const [whole, decimals] = mantissa.replace("-", "").split(".");
  return { sign: number.startsWith("-") ? "$-$" : "", whole, fraction: decimals ? `.${decimals}` : "", power };
}

function phantom(text: string): string {
  return text && `\\hphantom{${text}}`;
}

/**
 * In a centered column the decimal points line up if every figure has equally many digits on each side, and whatever else
 * stands on one side has a blank of its width on the other. Parentheses balance each other.
 */
function figureText(figure: Figure, wholeLength: number, fractionLength: number): string {
  const { sign, whole, fraction, power } = partsOf(figure);
  const powerText = power === undefined ? "" : `$\\times10^{${Number(power)}}$`;
  const stars = figure.stars ? `$^{${"*".repeat(figure.stars)}}$` : "";
  const number = sign + whole + fraction + powerText;
  const before = "0".repeat(wholeLength - whole.length) + powerText + stars;
  const after = ".".padEnd(fractionLength, "0").slice(fraction.length, fractionLength) + sign;
  return phantom(before) + (figure.inParentheses ? `(${number})` : number + stars) + phantom(after);
}

/** A `tabular`, and under it the notes at the width of the text. */
export function asLatex(table: Table, style: keyof typeof RULES): string {
  const { top, middle, bottom } = RULES[style];
  const wholes = widest(table, (figure) => partsOf(figure).whole.length);
  const fractions = widest(table, (figure) => partsOf(figure).fraction.length);
  const textOf = (cell: Cell, j: number): string =>
    typeof cell === "string" ? latexText(cell) : figureText(cell, wholes[j], fractions[j]);
  const lineOf = ({ label, cells }: Row): string => `${[latexText(label), ...cells.map(textOf)].join(" & ")} \\\\`;
  const notes = table.notes.map((note) => `${latexText(note)}\\par`);
  return [
    `\\begin{tabular}{l${"c".repeat(wholes.length)}}`,
    top,
    ...table.header.map(lineOf),
    ...table.sections.flatMap((rows) => [middle, ...rows.map(lineOf)]),
    bottom,
    "\\end{tabular}",
    ...(notes.length > 0
      ? ["\\par\\smallskip\\noindent", "\\begin{minipage}{\\linewidth}\\footnotesize", ...notes, "\\end{minipage}"]
      : []),
    "",
  ].join("\n");
}
