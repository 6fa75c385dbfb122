import { DataError, NumericalError } from "../../core/errors.ts";
import { checkOptions, flag, nonNegative, type Rules } from "../../core/options.ts";
import { seriesInRows, toCompletePanel } from "../../data/complete.ts";
import { type Data, namesOf } from "../../data/panel.ts";
import { checkIndependent } from "../../data/sample.ts";
import { checkRowCount } from "../../data/table.ts";
import { toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";

/** Options of {@link graphicalLasso}. */
export interface GraphicalLassoOptions {
  /** On the absolute values off the diagonal. Default: by BIC. */
  readonly penalty?: number;
  /** Penalizes the precision of the correlation matrix, so that units do not matter. Default: true. */
  readonly standardize?: boolean;
}

/** The result of {@link graphicalLasso}, in the data's units. */
export interface GraphicalLasso {
  readonly kind: "graphical-lasso";
  readonly names: readonly string[];
  /** A zero says that two series are uncorrelated given the others. */
  readonly precision: number[][];
  /** Its inverse. */
  readonly covariance: number[][];
  readonly penalty: number;
  readonly observations: number;
  readonly warnings: readonly string[];
}

const graphicalLassoRules: Rules<GraphicalLassoOptions> = { penalty: nonNegative, standardize: flag };

const MAX_SERIES = 500;

/**
 * A sparse inverse covariance matrix (Friedman, Hastie and Tibshirani 2008). There may be more series than periods.
 * @example graphicalLasso(transform(usMacro(), { transformation: "difference" })).precision;
 */
export function graphicalLasso(input: Data, options: GraphicalLassoOptions = {}): GraphicalLasso {
  checkOptions("graphicalLasso", options, graphicalLassoRules);
  const { penalty = -1, standardize = true } = options;
  const data = toCompletePanel("graphicalLasso", input);
  const y = seriesInRows(data);
  if (y.rows > MAX_SERIES)
    throw new DataError("too-large", `graphicalLasso takes at most ${MAX_SERIES} series, not ${y.rows}.`);
  checkRowCount("graphicalLasso", y.cols, penalty === 0 ? y.rows + 1 : 3);
  if (penalty === 0)
    checkIndependent([{ name: "constant", values: new Float64Array(y.cols).fill(1) }, ...data.series], y.cols);
  const found = engine.run((kernels) => kernels.graphicalLasso(y, penalty, standardize));
  if (!found.converged)
    throw new NumericalError("no-convergence", "The series are too nearly collinear for so small a penalty. Raise it.");
  return {
    kind: "graphical-lasso",
    names: namesOf(data),
    precision: toRows(found.precision),
    covariance: toRows(found.covariance),
    penalty: found.penalty,
    observations: y.cols,
    warnings: [],
  };
}
