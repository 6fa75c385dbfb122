// The principal components of an aligned panel: its gaps filled, and their number chosen.
import { Status } from "../../../assembly/core/status.ts";
import { DataError, NumericalError } from "../../core/errors.ts";
import type { Convergence } from "../../core/iteration.ts";
import { type Defaults, flag, type Rules } from "../../core/options.ts";
import { count, grouped, quote } from "../../core/wording.ts";
import { seriesInRows } from "../../data/complete.ts";
import { makePanel, type Panel } from "../../data/panel.ts";
import { firstMissing, withValues } from "../../data/series.ts";
import { copyRow } from "../../engine/dense.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";

/** Options of every method that takes principal components. */
export interface ComponentOptions {
  /** Divides each series by its standard deviation. Default: true. */
  readonly standardize?: boolean;
}

export const componentRules: Rules<ComponentOptions> = { standardize: flag };

export const componentDefaults = { standardize: true } as const satisfies Defaults<ComponentOptions>;

/** The eigenproblem has the size of the shorter side, and takes its cube in time. */
export const MAX_SIDE = 4000;
const FILL_TOLERANCE = 1e-6;
const FILL_ITERATIONS = 1000;
/** The number of factors and the filled values are found in turns, at most this often. */
const MOST_TURNS = 5;

export type PanelData = Parameters<Kernels["principalComponents"]>[0];
type Found = ReturnType<Kernels["principalComponents"]>;

/** The eigenvalues, and the number of them that are not zero. */
export interface Spectrum {
  readonly eigenvalues: Float64Array;
  readonly rank: number;
  readonly series: number;
  readonly periods: number;
}

export interface Components extends Omit<Found, "eigenvalues">, Spectrum {
  /** With any gaps filled. */
  readonly panel: Panel;
  readonly data: PanelData;
  readonly factors: number;
  readonly filling?: Convergence;
  readonly warnings: readonly string[];
}

export type FactorChoice = number | ((spectrum: Spectrum) => number);

export function factorNames(factors: number, prefix = "factor"): string[] {
  return Array.from({ length: factors }, (_, k) => `${prefix}${k + 1}`);
}

function decompose(data: PanelData, factors: number): Found & Spectrum {
  const { rows: series, cols: periods } = data.series;
  const found = engine.run((kernels) => kernels.principalComponents(data, Math.min(factors, series, periods)));
  if (found.status === Status.Overflow)
    throw new NumericalError("overflow", "The variances overflow. Rescale or standardize the data.");
  if (found.status !== Status.Ok)
    throw new NumericalError("no-convergence", "The principal components did not converge.");
  const rank = found.eigenvalues.filter((value) => value > 0).length;
  if (factors > rank)
    throw new DataError(
      "too-many-factors",
      `The data have ${count(rank, "independent component")}, so they cannot give ${factors} factors.`,
    );
  return { ...found, rank, series, periods };
}

/** With as many factors as a series has values, its gaps could be anything. */
function checkFillable(panel: Panel, factors: number): void {
  const { series } = panel;
  if (factors >= Math.min(series.length, series[0].values.length - 1))
    throw new DataError(
      "too-many-factors",
      `${count(factors, "factor")} fit these data exactly, whatever their gaps hold. Use fewer.`,
    );
  for (const { name, values } of series) {
    const observed = values.reduce((total, value) => total + Number(!Number.isNaN(value)), 0);
    if (observed <= factors + 1)
      throw new DataError(
        "too-few-rows",
        `${quote(name)} has ${count(observed, "value")}, too few to fill its gaps from ${count(factors, "factor")}. Leave it out.`,
      );
  }
}

function fillGaps(panel: Panel, given: PanelData, choice: FactorChoice): Components {
  const fill = (factors: number): ReturnType<Kernels["fillByComponents"]> => {
    checkFillable(panel, factors);
    return engine.run((kernels) => kernels.fillByComponents(given, factors, FILL_TOLERANCE, FILL_ITERATIONS));
  };
  let factors = typeof choice === "number" ? choice : 0;
  let filled = fill(factors);
  for (let turn = 0; turn < MOST_TURNS && typeof choice !== "number"; turn++) {
    const next = choice(decompose({ ...given, series: filled.series }, 0));
    if (next === factors) break;
    [factors, filled] = [next, fill(next)];
  }
  const { series, converged, iterations } = filled;
  const data = { ...given, series };
  const gaps = given.series.values.reduce((total, value) => total + Number(Number.isNaN(value)), 0);
  return {
    ...decompose(data, factors),
    panel: makePanel(panel.series.map((one, i) => withValues(one, copyRow(series, i)))),
    data,
    factors,
    filling: { converged, iterations, stopReason: converged ? "tolerance" : "iteration-limit" },
    warnings: [
      `${count(gaps, "missing value")} of ${grouped(series.values.length)} ${gaps === 1 ? "is" : "are"} filled from the factors.`,
      ...(converged
        ? []
        : [
            `The filled values still moved after ${iterations} iterations. Use fewer factors, or leave out the series and periods with the most gaps.`,
          ]),
    ],
  };
}

export function findComponents(
  method: string,
  panel: Panel,
  choice: FactorChoice,
  { standardize = componentDefaults.standardize, center = true }: ComponentOptions & { readonly center?: boolean },
): Components {
  const data = { series: seriesInRows(panel), center, standardize };
  if (Math.min(data.series.rows, data.series.cols) > MAX_SIDE)
    throw new DataError("too-large", `${method} takes at most ${MAX_SIDE} series or ${MAX_SIDE} periods.`);
  if (firstMissing(data.series.values) >= 0) return fillGaps(panel, data, choice);
  const factors = typeof choice === "number" ? choice : choice(decompose(data, 0));
  return { ...decompose(data, factors), panel, data, factors, warnings: [] };
}
