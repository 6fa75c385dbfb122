// The principal components of a complete panel, for `pca` and `selectFactors`.
import { Status } from "../../assembly/core/status.ts";
import { DataError, NumericalError } from "../core/errors.ts";
import { flag, type Rules } from "../core/options.ts";
import { count } from "../core/wording.ts";
import { shiftCalendar } from "../data/calendar.ts";
import { type Data, makePanel, toPanel } from "../data/panel.ts";
import { checkComplete, checkRowCount, checkVaries, type Table, toTable } from "../data/table.ts";
import { stepsOf, transformSeries } from "../data/transform.ts";
import { engine, type Kernels } from "../engine/kernels.ts";

/** Options of {@link pca} and {@link selectFactors}. */
export interface ComponentOptions {
  /** Divides each series by its standard deviation. Default: true. The mean is always taken out. */
  readonly standardize?: boolean;
}

export const componentRules: Rules<ComponentOptions> = { standardize: flag };

/** The eigenproblem has the size of the shorter side, and takes its cube in time. */
const MAX_SIDE = 4000;

/** Applies pending transformations, and drops the first periods, which they use up. */
export function completeTable(method: string, data: Data): Table {
  const { series } = toPanel(data);
  const lost = series.map((one) =>
    stepsOf(one, one.pendingTransformation ?? "none").reduce((total, { lag }) => total + lag, 0),
  );
  const whole = toTable(makePanel(series.map((one) => transformSeries(one, one.pendingTransformation))));
  const skipped = Math.min(
    lost.reduce((a, b) => Math.max(a, b)),
    whole.y.rows,
  );
  const { rows, cols, values } = whole.y;
  const y = { rows: rows - skipped, cols, values: values.subarray(skipped * cols) };
  const table = { names: whole.names, calendar: shiftCalendar(whole.calendar, skipped), y };
  checkRowCount(method, y.rows, 3);
  table.names.forEach((name, j) => void checkVaries(name, y, j));
  checkComplete(table, `${method} cannot use gaps: slice the data, or leave the series out.`);
  if (Math.min(y.rows, cols) > MAX_SIDE)
    throw new DataError("too-large", `${method} takes at most ${MAX_SIDE} series or ${MAX_SIDE} periods.`);
  return table;
}

export type Components = ReturnType<Kernels["principalComponents"]> & { readonly rank: number };

export function findComponents({ y }: Table, factors: number, { standardize = true }: ComponentOptions): Components {
  const found = engine.run((kernels) => kernels.principalComponents(y, Math.min(factors, y.rows, y.cols), standardize));
  if (found.status === Status.Overflow)
    throw new NumericalError("overflow", "The variances overflow. Rescale or standardize the data.");
  if (found.status !== Status.Ok)
    throw new NumericalError("no-convergence", "The principal components did not converge.");
  const rank = found.eigenvalues.filter((value) => value > 0).length;
  if (factors > rank) {
    throw new DataError(
      "too-many-factors",
      `The data have ${count(rank, "independent component")}, so they cannot give ${factors} factors.`,
    );
  }
  return { ...found, rank };
}
