import Papa from "papaparse";
import { checkLimit, checkTableSize, MAX_FILE_CELLS, MAX_ROWS } from "../grid/limits.ts";
import { cellError, placeBy, type Sheet, widthOf } from "../grid/sheet.ts";
import type { Decoded } from "./decode.ts";

/** In a tie the earlier wins: commas turn up inside numbers and names far more than the others do. */
const DELIMITERS = ["\t", ";", "|", ","];
/** A delimiter ties with the best one if it is in this share of as many lines. Titles and notes lack it, and may hold commas. */
const TIE_SHARE = 0.6;
const SAMPLE_LINES = 200;
const SAMPLE_CHARACTERS = 60_000;
const SAMPLE_LINES_AT_LEAST = 5;

function occurrences(text: string, character: string, limit = Number.POSITIVE_INFINITY): number {
  let total = 0;
  for (let at = text.indexOf(character); at >= 0 && total <= limit; at = text.indexOf(character, at + 1)) total++;
  return total;
}

/** The first lines, with what is in quotes taken out. */
function sampleLines(text: string): string[] {
  let end = 0;
  for (
    let lines = 0;
    end >= 0 && lines < SAMPLE_LINES && (end < SAMPLE_CHARACTERS || lines < SAMPLE_LINES_AT_LEAST);
    lines++
  ) {
    end = text.indexOf("\n", end + 1);
  }
  return text
    .slice(0, end < 0 ? undefined : end)
    .replace(/"[^"\n]*"/g, "x")
    .split("\n")
    .filter((line) => line.trim() !== "");
}

/** Chooses the delimiter that the most lines have. */
function detectDelimiter(text: string): string {
  const lines = sampleLines(text);
  const scores = DELIMITERS.map((delimiter) => lines.filter((line) => line.includes(delimiter)).length);
  const best = Math.max(...scores);
  // R's write.table starts each line but the first with a row name in quotes.
  if (best === 0 && /^"[^\n]*\n"[^"\n]*" \S/.test(text)) return " ";
  const aligned = lines.filter((line) => /\d +-?\.?\d/.test(line)).length > lines.length / 2;
  // Spaces also group thousands, but then the header is one word.
  if (best < lines.length / 2 && aligned && lines[0].trim().includes(" ")) return " ";
  return best === 0 ? "," : DELIMITERS[scores.findIndex((score) => score >= TIE_SHARE * best)];
}

/** Spaces before an opening quote would make the quote part of the field. */
function tidySpaces(text: string, delimiter: string): string {
  if (delimiter === " ") {
    return text.replace(/"[^"\n]*"|[ \t]+/g, (match) => (match.startsWith('"') ? match : " ")).replace(/^ | $/gm, "");
  }
  if (!text.includes(' "')) return text;
  return text.replace(/"[^"]*"| +/g, (match, at: number) => {
    const opensField =
      match.startsWith(" ") && text[at + match.length] === '"' && [delimiter, "\n", undefined].includes(text[at - 1]);
    return opensField ? "" : match;
  });
}

export function readCsv({ text: raw, encoding, warnings }: Decoded, name: string, given: string | undefined): Sheet {
  const unified = raw.includes("\r") ? raw.replace(/\r\n?/g, "\n") : raw;
  // Excel reads the delimiter from a first line like "sep=;".
  const declared = /^"?sep=(.)"?[^\n]*/i.exec(unified);
  // SDMX-CSV may state the delimiter of its lists in the first name, as in "STRUCTURE[;]".
  const body = declared ? unified.slice(declared[0].length) : unified.replace(/^STRUCTURE\[.\]/, "STRUCTURE");
  const delimiter = given ?? declared?.[1] ?? detectDelimiter(body);
  checkLimit(name, occurrences(body, "\n", MAX_ROWS), MAX_ROWS, "rows");
  const text = tidySpaces(body, delimiter);
  if (text.length > MAX_FILE_CELLS)
    checkLimit(name, occurrences(text, delimiter, MAX_FILE_CELLS), MAX_FILE_CELLS, "cells");

  const { data: rows, errors } = Papa.parse<string[]>(text, { delimiter, newline: "\n" });
  checkTableSize(name, rows.length, widthOf(rows));
  let lines: number[] | undefined;
  const lineOf = (row: number): number => {
    lines ??= countLines(rows);
    return lines[row];
  };
  const storage = { format: "csv", delimiter, ...(encoding && { encoding }) } as const;
  const sheet = { rows, name, storage, structured: false, lineOf, place: placeBy("line", lineOf), warnings };
  const broken = errors.find(({ type }) => type === "Quotes");
  if (broken)
    throw cellError(
      "invalid-file",
      sheet,
      broken.row ?? 0,
      undefined,
      "a quote opens here and is not closed at the end of a field.",
    );
  return sheet;
}

/** The line on which each row starts. A field in quotes may span several. */
function countLines(rows: readonly string[][]): number[] {
  let next = 1;
  return rows.map((row) => {
    const line = next;
    next += row.reduce((total, cell) => total + occurrences(cell, "\n"), 1);
    return line;
  });
}
