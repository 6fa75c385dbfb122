// The F tests of Granger (1969) causality in a fitted VAR. They pick the blocks that assembly/timeseries/var/granger.ts needs.
import { fTest, type Test } from "../../distributions/tails.ts";
import { type Dense, toDense } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import type { Dynamics } from "../dynamics.ts";

type LeastSquaresFit = Dynamics & { readonly inverseMoments: number[][] };

/** The rows and columns of a square matrix at the given positions. */
function principalBlock(matrix: number[][], positions: readonly number[]): Dense {
  const block = positions.map((i) => positions.map((j) => matrix[i][j]));
  return toDense(block, "The fit");
}

/**
 * Tests that no lag of the series at the positions `causes` is in the equations at the positions `effects`.
 * As in Lutkepohl (2005), the denominator has the residual degrees of freedom of the whole system.
 */
export function grangerFTest(fit: LeastSquaresFit, causes: readonly number[], effects: readonly number[]): Test {
  const { names, termNames, lagMatrices, residualCovariance, inverseMoments, observations } = fit;
  const regressors = lagMatrices.flatMap((_, lag) => causes.map((j) => termNames.length + lag * names.length + j));
  const slopes = effects.map((i) => lagMatrices.flatMap((matrix) => causes.map((j) => matrix[i][j])));
  const coefficients = toDense(slopes, "The fit");
  const covariance = principalBlock(residualCovariance, effects);
  const moments = principalBlock(inverseMoments, regressors);
  const wald = engine.run((kernels) => kernels.blockWaldStatistic(coefficients, covariance, moments));
  const restrictions = effects.length * regressors.length;
  return fTest(wald / restrictions, restrictions, names.length * (observations - inverseMoments.length));
}

/** For each series, the test that it helps to predict none of the others. A single series has no such test, nor has a VAR with no lags. */
export function grangerTestOfEach(fit: LeastSquaresFit): (Test & { name: string })[] {
  const { names } = fit;
  if (names.length === 1 || fit.lags === 0) return [];
  return names.map((name, j) => {
    const others = [...names.keys()].filter((i) => i !== j);
    return { name, ...grangerFTest(fit, [j], others) };
  });
}
