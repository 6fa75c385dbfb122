// The transformations of FRED-MD, FRED-QD, FRED and the New York Fed's spec. Each is a short chain of
// steps that can be undone one by one. JavaScript engines differ in the last bit of Math.log and **, so logarithms and powers
// come from the functions imported here, which give the same bits everywhere.

import pow from "@stdlib/math-base-special-pow";
import { exp, ln } from "../core/elementary.ts";

/**
 * How a series is made stationary.
 *
 * | Name | Value | FRED-MD code | Spec code |
 * |---|---|---|---|
 * | `none` | x | 1 | `lin` |
 * | `difference` | x - x[-1] | 2 | `chg` |
 * | `second-difference` | the difference, twice | 3 | |
 * | `log` | log x | 4 | `log` |
 * | `log-difference` | log x - log x[-1] | 5 | |
 * | `second-log-difference` | the difference of that | 6 | |
 * | `growth-difference` | the difference of x / x[-1] - 1 | 7 | |
 * | `yearly-difference` | x less its value a year before | | `ch1` |
 * | `percent-change` | 100 (x / x[-1] - 1) | | `pch` |
 * | `yearly-percent-change` | the same over a year | | `pc1` |
 * | `annualized-percent-change` | 100 ((x / x[-1])^n - 1), with n periods a year | | `pca` |
 * | `log-percent-change` | 100 (log x - log x[-1]) | | `cch` |
 * | `annualized-log-percent-change` | n times that | | `cca` |
 */
export type Transformation =
  | "none"
  | "difference"
  | "second-difference"
  | "log"
  | "log-difference"
  | "second-log-difference"
  | "growth-difference"
  | "yearly-difference"
  | "percent-change"
  | "yearly-percent-change"
  | "annualized-percent-change"
  | "log-percent-change"
  | "annualized-log-percent-change";

/** A step gives each value from the present one and the one `lag` periods before; with no lag, from the present alone. */
export interface Step {
  readonly lag: number;
  readonly apply: (now: number, before: number) => number;
  readonly undo: (result: number, before: number) => number;
  /** What `apply` needs of the data, for the message when it fails. */
  readonly needs?: "a positive value" | "a value other than zero before it" | "a value of the same sign before it";
}

const log: Step = { lag: 0, apply: ln, undo: exp, needs: "a positive value" };
const times = (factor: number): Step => ({ lag: 0, apply: (x) => factor * x, undo: (x) => x / factor });
const difference = (lag: number): Step => ({ lag, apply: (x, before) => x - before, undo: (x, before) => x + before });
const growth = (lag: number): Step => ({
  lag,
  apply: (x, before) => x / before - 1,
  undo: (x, before) => (1 + x) * before,
  needs: "a value other than zero before it",
});
const compounded = (periods: number): Step => ({
  lag: 1,
  apply: (x, before) => (x / before > 0 ? pow(x / before, periods) - 1 : Number.NaN),
  undo: (x, before) => pow(1 + x, 1 / periods) * before,
  needs: "a value of the same sign before it",
});

interface Definition {
  /** `perYear` gives the periods in a year, or throws if the series has no calendar. */
  readonly steps: (perYear: () => number) => Step[];
  /** The unit of the result; `$` stands for the unit of the levels. */
  readonly unit: string;
  /** For a growth rate over one period: the factor that makes it a percentage, and whether it is at an annual rate. */
  readonly growth?: { readonly toPercent: number; readonly annualized: boolean };
  /** For a change over one period: the change over two, from those of the first and the second. */
  readonly chain?: (first: number, second: number) => number;
}

const sum = (first: number, second: number): number => first + second;
const compound = (first: number, second: number): number => first + second + (first * second) / 100;

export const TRANSFORMATIONS: Record<Transformation, Definition> = {
  none: { steps: () => [], unit: "$" },
  difference: { steps: () => [difference(1)], unit: "change in $", chain: sum },
  "second-difference": { steps: () => [difference(1), difference(1)], unit: "second difference of $" },
  log: { steps: () => [log], unit: "log of $" },
  "log-difference": {
    steps: () => [log, difference(1)],
    unit: "log difference",
    chain: sum,
    growth: { toPercent: 100, annualized: false },
  },
  "second-log-difference": { steps: () => [log, difference(1), difference(1)], unit: "second log difference" },
  "growth-difference": { steps: () => [growth(1), difference(1)], unit: "change in the growth rate" },
  "yearly-difference": { steps: (perYear) => [difference(perYear())], unit: "change over a year in $" },
  "percent-change": {
    steps: () => [growth(1), times(100)],
    unit: "percent change",
    chain: compound,
    growth: { toPercent: 1, annualized: false },
  },
  "yearly-percent-change": { steps: (perYear) => [growth(perYear()), times(100)], unit: "percent change over a year" },
  "annualized-percent-change": {
    steps: (perYear) => [compounded(perYear()), times(100)],
    unit: "annualized percent",
    chain: compound,
    growth: { toPercent: 1, annualized: true },
  },
  "log-percent-change": {
    steps: () => [log, difference(1), times(100)],
    unit: "100 x log difference",
    chain: sum,
    growth: { toPercent: 1, annualized: false },
  },
  "annualized-log-percent-change": {
    steps: (perYear) => [log, difference(1), times(100 * perYear())],
    unit: "annualized percent (log difference)",
    chain: sum,
    growth: { toPercent: 1, annualized: true },
  },
};

/** The first rows of undated data that a transformation leaves without a value. */
export function rowsUsedUp(transformation: Transformation): number {
  return TRANSFORMATIONS[transformation].steps(() => 1).reduce((total, { lag }) => total + lag, 0);
}

export const TRANSFORMATION_NAMES: readonly Transformation[] = Object.keys(TRANSFORMATIONS) as Transformation[];
