import { DataError, NumericalError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, makePanel, toPanel } from "../../data/panel.ts";
import { toTable } from "../../data/table.ts";
import { columnRange, denseOfRows, toNumbers, toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";

/** The result of {@link scoreFactors}. Neither side is centered. */
export interface FactorScores {
  /** tr(F'PF) / tr(F'F), where F holds the true factors and P projects on the estimates. */
  readonly traceRatio: number;
  /** The share of each true factor's sum of squares that the estimates explain. */
  readonly rSquared: readonly number[];
}

/**
 * How much of the true factors lies in the space of their estimates, over the periods that have all. A rotation of the
 * estimates changes nothing.
 * @example scoreFactors(estimateFactors(panel, { factors: 2 }).factors, trueFactors).traceRatio;
 */
export function scoreFactors(estimates: Data, actual: Data): FactorScores {
  const [estimated, truth] = [estimates, actual].map((data) => toPanel(data).series);
  for (const series of [...estimated, ...truth]) checkNumeric(series);
  const { y } = toTable(makePanel([...estimated, ...truth].map((series, j) => ({ ...series, name: `${j}` }))));
  const rows = toRows(y).filter((row) => !row.some(Number.isNaN));
  if (rows.length <= estimated.length)
    throw new DataError("too-few-rows", "The estimates and the true factors have too few periods in common.");
  const both = denseOfRows(rows, y.cols);
  const { dependentEstimate, traceRatio, rSquared } = engine.run((kernels) =>
    kernels.scoreFactorSpace(columnRange(both, 0, estimated.length), columnRange(both, estimated.length, truth.length)),
  );
  if (dependentEstimate >= 0)
    throw new NumericalError(
      "singular",
      `leastSquares: column ${dependentEstimate} of a is a combination of the others. Drop it.`,
    );
  const zero = rSquared.findIndex(Number.isNaN);
  if (zero >= 0) throw new DataError("constant-series", `${quote(truth[zero].name)} is zero throughout.`);
  return { traceRatio, rSquared: toNumbers(rSquared) };
}
