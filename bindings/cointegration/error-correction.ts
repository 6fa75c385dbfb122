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
  readonly rank: number;
  /** A row for each series, and a column for each relation. */
  readonly alpha: number[][];
  /** The same, with a last row for a restricted term. */
  readonly beta: number[][];
  /** One matrix fewer than the lags, each with a row for each equation. */
  readonly gamma: number[][][];
  /** beta'y(t) with its restricted term, named relation1, ... */
  readonly relations: Panel;
  /** The largest root besides the unit roots that the rank imposes. The model is I(1) if it is below one. */
  readonly largestRoot: number;
}

export type KernelErrorCorrection = ReturnType<Kernels["fitPenalized"]>;

export function relationNames(rank: number): string[] {
  return Array.from({ length: rank }, (_, j) => `relation${j + 1}`);
}

export function toErrorCorrection(system: System, found: KernelErrorCorrection): ErrorCorrection {
  const { calendar, values } = system.data.series[0];
  const rank = found.alpha.cols;
  return {
    ...toDynamics(system, found.dynamics, found.residuals),
    rank,
    alpha: toRows(found.alpha),
    beta: toRows(found.beta),
    gamma: squareBlocks(found.shortRun, system.termNames.length - restrictedCount(system)),
    relations: panelOfRows(
      relationNames(rank),
      found.relations,
      shiftCalendar(calendar, values.length - found.relations.cols),
    ),
    largestRoot: found.largestRoot,
  };
}

export function rootWarnings({ largestRoot }: ErrorCorrection): string[] {
  return largestRoot < 1
    ? []
    : [
        `Besides its unit roots the model has a root of ${largestRoot.toFixed(3)}, so it is explosive. The rank may be too high.`,
      ];
}
