// The parts of a year, as they are written apart from it.
import { monthNumber, quarterNumber, ROMAN_NUMERALS } from "./date-forms.ts";

export interface Subperiod {
  /** Undefined for a bare number, which could be a month or a quarter. */
  readonly frequency?: "monthly" | "quarterly" | "annual";
  readonly number: number;
  readonly isRoman?: boolean;
}

export const MONTH_NAME = /^(months?|mon|mm|monat|mois|mes|mese|maand)$/i;
export const QUARTER_NAME = /^(quarters?|quartal|qtr|q|trimestre|kvartal|kwartaal)$/i;
/** The Bureau of Labor Statistics gives a year's average as a thirteenth month or a fifth quarter. */
const WHOLE_YEAR = /^(M13|Q05|A01|annual( average)?|year|total|jahr)$/i;
const LONGEST = 20;

export function isSubperiodName(name: string): boolean {
  return MONTH_NAME.test(name) || QUARTER_NAME.test(name) || /^period$/i.test(name);
}

export function readSubperiod(text: string): Subperiod | undefined {
  if (text.length > LONGEST) return undefined;
  if (/^\d\d?(\.0)?$/.test(text)) return { number: Number(text) };
  if (ROMAN_NUMERALS.includes(text)) return { number: ROMAN_NUMERALS.indexOf(text) + 1, isRoman: true };
  if (WHOLE_YEAR.test(text)) return { frequency: "annual", number: 1 };
  const quarter = quarterNumber(text);
  if (quarter > 0) return { frequency: "quarterly", number: quarter };
  const month = /\d/.test(text) ? Number(/^m(\d\d?)$/i.exec(text)?.[1]) : monthNumber(text);
  return month >= 1 && month <= 12 ? { frequency: "monthly", number: month } : undefined;
}

/** Whether a date, or the part of one, is a half-year. No calendar has those. */
export function isHalfYear(text: string): boolean {
  return /^(\d{4}[- ]?)?[SH]0?[1-3]$|\/P6M$/.test(text);
}
