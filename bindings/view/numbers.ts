// Numbers for people to read. Files get full precision instead.
import type { Column, TidyRow } from "./view.ts";

const SIGNIFICANT = 4;
/** A number whose power of ten is outside this range is written with an exponent. */
const [LEAST_PLAIN_EXPONENT, MOST_PLAIN_EXPONENT] = [-5, 14];
const P_VALUE_DECIMALS = 4;
/** A smaller p-value would be rounded to zero, so it is written with an exponent. */
const SMALLEST_PLAIN_P_VALUE = 0.00005;
/** This many digits hide the rounding error in a product such as 100 * 0.07. */
const PERCENT_DIGITS = 10;

function special(value: number): string | undefined {
  if (Number.isNaN(value)) return "";
  return Number.isFinite(value) ? undefined : `${value < 0 ? "-" : ""}Inf`;
}

/** The decimals that show `significant` digits of a number of this size; undefined if it needs an exponent. */
export function decimalsFor(size: number, significant = SIGNIFICANT): number | undefined {
  if (size === 0 || !Number.isFinite(size)) return significant - 1;
  const exponent = Math.floor(Math.log10(Math.abs(size)));
  return exponent < LEAST_PLAIN_EXPONENT || exponent > MOST_PLAIN_EXPONENT
    ? undefined
    : Math.max(significant - 1 - exponent, 0);
}

export function formatFixed(value: number, decimals: number | undefined, { signed = false } = {}): string {
  const text =
    special(value) ?? (decimals === undefined ? value.toExponential(SIGNIFICANT - 1) : value.toFixed(decimals));
  if (Number(text) === 0) return text.replace("-", "");
  return signed && value > 0 ? `+${text}` : text;
}

export function formatNumber(value: number, significant = SIGNIFICANT): string {
  return formatFixed(value, decimalsFor(value, significant));
}

export function formatPValue(value: number): string {
  return value > 0 && value < SMALLEST_PLAIN_P_VALUE ? value.toExponential(0) : formatFixed(value, P_VALUE_DECIMALS);
}

export function formatInterval([lower, upper]: readonly [number, number]): string {
  return `${formatNumber(lower)} to ${formatNumber(upper)}`;
}

export function formatPercent(share: number): string {
  return `${Number((100 * share).toPrecision(PERCENT_DIGITS))}%`;
}

export function largestFinite(values: readonly unknown[]): number {
  return values.reduce<number>(
    (most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(Number(value))) : most),
    0,
  );
}

/** A column's cells as text. */
export function formatColumn({ key, digits = "shared", signed }: Column, rows: readonly TidyRow[]): string[] {
  const values = rows.map((row) => row[key]);
  const whole = values.every((value) => typeof value !== "number" || Number.isInteger(value));
  const shared = whole ? 0 : decimalsFor(largestFinite(values));
  return values.map((value) => {
    if (typeof value !== "number") return value ?? "";
    if (digits === "p-value") return formatPValue(value);
    if (digits === "own") return value === 0 ? "0" : formatFixed(value, decimalsFor(value), { signed });
    return formatFixed(value, digits === "shared" ? shared : digits, { signed });
  });
}
