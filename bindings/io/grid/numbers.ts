// Numbers as people write them.
import { type Cell, textOf } from "./sheet.ts";

export type Decimal = "." | ",";

const MISSING_MARKS = [
  "",
  ":",
  "na",
  "n/a",
  "n.a.",
  "n.a",
  "nan",
  "null",
  "none",
  "nd",
  "#n/a",
  "#n/a n/a",
  "#na",
  "<na>",
  "missing",
];

export type MissingTest = (cell: Cell | undefined) => boolean;

export function missingTest(extra: readonly string[] = []): MissingTest {
  const marks = new Set([...MISSING_MARKS, ...extra.map((mark) => mark.trim().toLowerCase())]);
  return (cell) => {
    const text = textOf(cell).toLowerCase();
    // Points and dashes come in any number. Eurostat follows its colon with a flag, as in ": c".
    return marks.has(text) || /^([.…]+|[-–—]+|: [a-z]{1,3})$/.test(text);
  };
}

/** Agencies' marks for a value that is withheld or not calculated. They are missing only among numbers, since NC is also a state. */
export function isWithheld(text: string): boolean {
  return /^(nc|n\.[cd]\.|\((na|nm|[dsx])\)|\[[cuxz]\])$/i.test(text);
}

/** Takes off a flag for a provisional, revised or estimated value, as in "93.3 p" or "158637(P)". Other letters could be units. */
export function withoutFlag(text: string): string {
  return text.replace(/(?<=\d)( [per]| ?[([][per][)\]])$/i, "");
}

const POWERS = ["thousand", "million", "billion", "trillion"];

/** The power of ten in a multiplier such as "6", "6: Millions" or "Millions". It is zero if the text names none. */
export function powerOf(text = ""): number {
  const [digits] = /^-?\d\d?(?=$|:)/.exec(text) ?? [];
  if (digits) return Number(digits);
  return 3 * (POWERS.findIndex((word) => text.toLowerCase().startsWith(word)) + 1);
}

export function scaledUnit(unit: string | undefined, power: number): string {
  return [unit, power === 0 ? "" : `x 10^${power}`].filter(Boolean).join(" ");
}

/** Digits with one kind of group separator, in threes or in the Indian way. */
const FORMS: Record<Decimal, RegExp> = {
  ".": /^(\d*|[1-9]\d{0,2}([, '’])(?:\d{3}\2)*\d{3}|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(e[+-]?\d+)?$/i,
  ",": /^(\d*|[1-9]\d{0,2}([. '’])(?:\d{3}\2)*\d{3})(?:,(\d*))?(e[+-]?\d+)?$/i,
};
const LONGEST_NUMBER = 400;

/** Takes off currency and percent signs, and the sign in any of its forms. */
function splitSign(cell: string): [sign: number, digits: string] {
  const text = cell
    .normalize("NFKC")
    .replace(/[−–]/g, "-")
    .replace(/ ?[$€£¥%] ?/, "")
    .trim();
  if (text.startsWith("(") && text.endsWith(")")) return [-1, text.slice(1, -1)];
  if (text.startsWith("-") || text.startsWith("+")) return [text.startsWith("-") ? -1 : 1, text.slice(1)];
  return text.endsWith("-") ? [-1, text.slice(0, -1)] : [1, text];
}

/** The finite number that a cell holds, or NaN. */
export function parseNumber(cell: Cell | undefined, decimal: Decimal): number {
  if (typeof cell !== "string") return Number.isFinite(cell) ? Number(cell) : Number.NaN;
  if (decimal === ".") {
    const plain = Number(cell);
    // Number also takes blanks, and 0x, 0o and 0b.
    if (
      Number.isFinite(plain) &&
      (plain === 0 ? /^[-+0.]+$/.test(cell) : !Number.isInteger(plain) || !/0[xob]/i.test(cell))
    )
      return plain;
  }
  // Dates are the commonest cells that are not numbers, so they are turned away first.
  if (/\d[-/:Q]\d/.test(cell)) return Number.NaN;
  // Normalizing would turn a footnote mark such as the one in "12²" into a digit.
  if (cell === "" || cell.length > LONGEST_NUMBER || /\p{No}/u.test(cell)) return Number.NaN;
  const [sign, digits] = splitSign(cell);
  const [, whole, , fraction = "", exponent = ""] = FORMS[decimal].exec(digits) ?? [];
  if (whole === undefined || whole + fraction === "") return Number.NaN;
  const value = sign * Number(`${whole.replace(/\D/g, "")}.${fraction}${exponent}`);
  return Number.isFinite(value) ? value : Number.NaN;
}

export function isNumber(cell: Cell | undefined): boolean {
  return !Number.isNaN(parseNumber(cell, ".")) || !Number.isNaN(parseNumber(cell, ","));
}

/** What a cell says about the decimal mark: which it is, that it could be either (1,234), or nothing. */
export function decimalEvidence(cell: Cell | undefined): Decimal | "either" | undefined {
  if (typeof cell !== "string" || !/[.,]/.test(cell)) return undefined;
  const [point, comma] = [parseNumber(cell, "."), parseNumber(cell, ",")].map((value) => !Number.isNaN(value));
  if (point && comma) return "either";
  if (point) return ".";
  return comma ? "," : undefined;
}
