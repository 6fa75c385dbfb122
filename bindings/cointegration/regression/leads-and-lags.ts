// The leads and lags of the regressors' changes in dynamic least squares.
import { checkRowCount } from "../../data/table.ts";
import { toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { PENALTIES, positionOfLeast } from "../../statistics/lag-order.ts";
import { schwertLags } from "../../timeseries/unit-root/dickey-fuller.ts";
import type { LongRunModel } from "./long-run-model.ts";

export interface LeadsAndLags {
  readonly leads: number;
  readonly differenceLags: number;
}

export const NO_LEADS_OR_LAGS: LeadsAndLags = { leads: 0, differenceLags: 0 };

/** Throws unless the periods that the leads and lags leave are more than the regression's coefficients. */
export function checkLeadsAndLags(
  method: string,
  { kernel: { y, x, terms } }: LongRunModel,
  { leads, differenceLags }: LeadsAndLags,
): void {
  checkRowCount(
    `${method} with ${leads} leads and ${differenceLags} lags`,
    y.length,
    terms + (x.rows + 1) * (leads + differenceLags + 2) + 1,
  );
}

/** Chooses by BIC whichever of the two numbers is not given. */
export function chooseLeadsAndLags(method: string, model: LongRunModel, given: Partial<LeadsAndLags>): LeadsAndLags {
  if (given.leads !== undefined && given.differenceLags !== undefined)
    return { leads: given.leads, differenceLags: given.differenceLags };
  const { y, x, terms } = model.kernel;
  // With this many leads and as many lags, the regression still has about two periods for each coefficient.
  const affordable = Math.floor(((y.length - terms) / (2 * x.rows + 1) - 2) / 2);
  const most = Math.max(Math.min(schwertLags(4, y.length), affordable), given.leads ?? 0, given.differenceLags ?? 0);
  checkLeadsAndLags(method, model, { leads: most, differenceLags: most });
  const penalty = PENALTIES.bic(y.length - 2 * most - 1);
  const candidates = toRows(engine.run((kernels) => kernels.leadLagCriteria(model.kernel, most, penalty)))
    .flatMap((row, differenceLags) => row.map((bic, leads) => ({ leads, differenceLags, bic })))
    .filter(
      ({ leads, differenceLags }) =>
        leads === (given.leads ?? leads) && differenceLags === (given.differenceLags ?? differenceLags),
    );
  const { leads, differenceLags } = candidates[positionOfLeast(candidates.map(({ bic }) => bic))];
  return { leads, differenceLags };
}
