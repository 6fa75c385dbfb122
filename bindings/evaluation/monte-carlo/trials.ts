// Runs a Monte Carlo design's trials. The loop is written in TypeScript because it calls the user's code.
// A column of its result is named by its role and its outcome, as in "p-value:wild".

import { DataError, NumericalError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { capitalized, phrase, theOption } from "../../core/phrase.ts";
import { describe, quote } from "../../core/wording.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { type Block, checkSameColumns, type Span } from "../../engine/job.ts";
import { type Random, randomOf } from "../random.ts";
import { classOfError, locate } from "../user-code.ts";

/**
 * What a trial found: a number, whose mean is wanted; whether something happened; a test, whose rejections are counted;
 * or an estimate beside the true value, for its bias, its error and its interval's coverage.
 */
export type Outcome =
  | number
  | boolean
  | { readonly pValue: number }
  | { readonly truth: number; readonly estimate?: number; readonly interval?: readonly [number, number] };

/** The settings that tell one case of a design from another. */
export type CaseParameters = Readonly<Record<string, string | number | boolean>>;

/** A Monte Carlo study. */
export interface Design<Case extends CaseParameters = CaseParameters> {
  /** Simulates one sample and analyzes it. All its randomness must come from `random`. */
  trial(random: Random, parameters: Case): Readonly<Record<string, Outcome>>;
  /**
   * The parameters of each case. Trial i has the same random numbers in every case. Default: one case, with no
   * parameters.
   */
  readonly cases?: readonly Case[];
}

export type Role = "value" | "event" | "p-value" | "error" | "covered" | "length";

export interface TrialProblem {
  readonly cases: readonly CaseParameters[];
  readonly redraw: boolean;
}

/** A trial that fails on this many samples in a row stops the study, even with `redraw`. */
const MAX_ATTEMPTS = 30;

function cellsOf(outcome: unknown): [Role, unknown][] {
  if (typeof outcome === "boolean") return [["event", Number(outcome)]];
  if (!isRecord(outcome)) return [["value", outcome]];
  const { truth, estimate, interval, pValue } = outcome;
  if (typeof truth !== "number") return [["p-value", pValue]];
  const [lower, upper] = Array.isArray(interval) ? interval : [];
  const cells: [Role, unknown][] = estimate === undefined && interval ? [] : [["error", Number(estimate) - truth]];
  return interval === undefined
    ? cells
    : [...cells, ["covered", Number(lower <= truth && truth <= upper)], ["length", upper - lower]];
}

function rowOf(outcomes: unknown): Map<string, number> {
  if (!isRecord(outcomes) || outcomes instanceof Promise || Object.keys(outcomes).length === 0)
    throw new DataError(
      "invalid-data",
      `a trial must return its outcomes by name, at once, not ${describe(outcomes)}.`,
    );
  const row = new Map<string, number>();
  for (const [name, outcome] of Object.entries(outcomes)) {
    for (const [role, value] of cellsOf(outcome)) {
      if (typeof value !== "number")
        throw new DataError(
          "invalid-data",
          `${quote(name)} must be a number, true or false, { pValue } or { truth, estimate, interval }, not ${describe(outcome)}.`,
        );
      if (!Number.isFinite(value) && !(role === "length" && value > 0))
        throw new NumericalError(
          "failed-draws",
          phrase`${quote(name)} is not finite. ${capitalized(theOption("redraw"))} replaces such samples.`,
        );
      row.set(`${role}:${name}`, value);
    }
  }
  return row;
}

/**
 * With C cases, draw i is trial floor(i / C) of case i mod C. The cases take turns so that all stretches of the loop
 * cost about the same.
 */
export function runTrials(
  { cases, redraw }: TrialProblem,
  { seed, first, count }: Span,
  code: readonly unknown[],
): Block {
  const design = code[0] as Design;
  const rows: number[][] = [];
  let [names, failed]: [string[], number] = [[], 0];
  for (let i = first; i < first + count; i++) {
    const random = randomOf(seed, Math.floor(i / cases.length));
    for (let attempt = 1; rows.length === i - first; attempt++) {
      try {
        const row = rowOf(design.trial(random, { ...cases[i % cases.length] }));
        if (i === first) names = [...row.keys()];
        checkSameColumns(names, [...row.keys()]);
        rows.push([...row.values()]);
      } catch (error) {
        const Class = classOfError(error);
        if (!redraw || attempt === MAX_ATTEMPTS || (Class !== DataError && Class !== NumericalError))
          throw locate(
            `Trial ${random.trial}${cases.length > 1 ? ` of case ${(i % cases.length) + 1}` : ""}, with the seed ${seed}`,
            error,
          );
        failed++;
      }
    }
  }
  return { values: denseOfRows(rows, names.length), names, failed, exhausted: false };
}
