import { nberRecessions } from "#data/recessions.js";
import { listOf, type Rule } from "../core/options.ts";
import { tryParsePeriod } from "./calendar.ts";

/** Pairs of periods, such as `["2007-12", "2009-06"]`. */
export type Recessions = readonly (readonly [peak: string, trough: string])[];

export const recessionsRule: Rule = listOf({
  expected: 'a pair like ["2007-12", "2009-06"]',
  accepts: (value) =>
    Array.isArray(value) &&
    value.length === 2 &&
    value.every((period) => typeof period === "string" && tryParsePeriod(period)),
});

export function usRecessions(): Recessions {
  return nberRecessions
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => [line.slice(0, 7), line.split(",")[1].slice(0, 7)]);
}
