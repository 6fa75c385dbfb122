import { DataError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import { checkNumeric } from "../../data/complete.ts";
import { type Data, makePanel, toPanel } from "../../data/panel.ts";
import { toTable } from "../../data/table.ts";
import { toRows } from "../../engine/dense.ts";
import { leastSquares, multiply } from "../../linalg/equations.ts";

/** The result of {@link scoreFactors}. Neither side is centered. */
export interface FactorScores {
  /** tr(F'PF) / tr(F'F), where P projects on the estimates. */
  readonly traceRatio: number;
  /** The same for each true factor. */
  readonly rSquared: readonly number[];
}

/**
 * How much of the true factors lies in the space of their estimates, over the periods that have all. A rotation of the estimates changes nothing.
 * @example scoreFactors(estimateFactors(panel, { factors: 2 }).factors, trueFactors).traceRatio;
 */
export function scoreFactors(estimates: Data, actual: Data): FactorScores {
  const [own, truth] = [estimates, actual].map((data) => toPanel(data).series);
  for (const series of [...own, ...truth]) checkNumeric(series);
  const { y } = toTable(makePanel([...own, ...truth].map((series, j) => ({ ...series, name: `${j}` }))));
  const rows = toRows(y).filter((row) => !row.some(Number.isNaN));
  if (rows.length <= own.length)
    throw new DataError("too-few-rows", "The estimates and the true factors have too few periods in common.");
  const [x, f] = [rows.map((row) => row.slice(0, own.length)), rows.map((row) => row.slice(own.length))];
  const [explained, whole] = [multiply(x, leastSquares(x, f)), f].map((matrix) =>
    truth.map((_, j) => matrix.reduce((total, row) => total + row[j] * row[j], 0)),
  );
  if (whole.includes(0))
    throw new DataError("constant-series", `${quote(truth[whole.indexOf(0)].name)} is zero throughout.`);
  const sum = (values: number[]): number => values.reduce((total, value) => total + value);
  return { traceRatio: sum(explained) / sum(whole), rSquared: explained.map((value, j) => value / whole[j]) };
}
