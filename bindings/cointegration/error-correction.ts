import { OptionError } from "../core/errors.ts";
import { phrase, theOption } from "../core/phrase.ts";
import { shiftCalendar } from "../data/calendar.ts";
import type { Panel } from "../data/panel.ts";
import { panelOfRows } from "../data/table.ts";
import { toRows } from "../engine/dense.ts";
import type { Kernels } from "../engine/kernels.ts";
import { type Dynamics, squareBlocks, toDynamics } from "../timeseries/dynamics.ts";
import type { System } from "../timeseries/system.ts";
import { restrictedCount } from "../timeseries/terms.ts";

/** dy(t) = alpha beta'(y(t - 1), restricted term) + the sum of gamma[j] dy(t - 1 - j) + other terms + e(t). */
export interface ErrorCorrection extends Dynamics {
  /** The number of cointegrating relations. */
  readonly rank: number;
  /** True if the deterministic terms were chosen from the data. */
  readonly deterministicChosen?: boolean;
  /** The loadings, with a row for each series and a column for each relation. */
  readonly alpha: number[][];
  /** The cointegrating vectors, in the shape of `alpha` but with one more row if there is a restricted term. */
  readonly beta: number[][];
  /** The coefficients of the lagged changes: `lags - 1` matrices, each with a row for each equation. */
  readonly gamma: number[][][];
  /** The series beta'y(t), with any restricted term included. They are named `relation1`, `relation2` and so on. */
  readonly relations: Panel;
  /** The largest root besides the unit roots that the rank imposes. The model is I(1) if it is below one. */
  readonly largestRoot: number;
}

export type KernelErrorCorrection = ReturnType<Kernels["fitPenalized"]>;

/** Throws if a rank that the user gives is higher than the number of series. */
export function checkRank(method: string, rank: number | undefined, series: number): void {
  if (rank !== undefined && rank > series)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${theOption("rank")} can be at most ${series}, the number of series.`,
    );
}

export function relationNames(rank: number): string[] {
  return Array.from({ length: rank }, (_, j) => `relation${j + 1}`);
}

export function toErrorCorrection(system: System, record: KernelErrorCorrection): ErrorCorrection {
  const { calendar, values } = system.data.series[0];
  const rank = record.alpha.cols;
  return {
    ...toDynamics(system, record.dynamics, record.residuals),
    rank,
    alpha: toRows(record.alpha),
    beta: toRows(record.beta),
    gamma: squareBlocks(record.shortRun, system.termNames.length - restrictedCount(system)),
    relations: panelOfRows(
      relationNames(rank),
      record.relations,
      shiftCalendar(calendar, values.length - record.relations.cols),
    ),
    largestRoot: record.largestRoot,
  };
}

export function rootWarnings({ largestRoot }: ErrorCorrection): string[] {
  return largestRoot < 1
    ? []
    : [
        `Besides its unit roots the model has a root of ${largestRoot.toFixed(3)}, so it is explosive. The rank may be too high.`,
      ];
}
