// The fit of the panel index of Zirogiannis and Tripodis (2013), and the autocovariances that it implies. The model and
// its symbols are in index-model.ts, and the estimators in index-em.ts.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { outerProduct, product } from "../../linalg/products";
import { takeRoots } from "../../linalg/vectors";
import { estimateIndex, IndexProblem } from "./index-em";
import { IndexDynamics, IndexForm } from "./index-model";
import { IndexSample } from "./index-sample";
import { IndexSmoother, Periods } from "./index-smoother";
import { InnovationShape, shapeOf } from "./index-tests";
import { IndexEstimator } from "./kinds";
import { groupRows, UnitGroup } from "./unit-group";

export class IndexRecord {
  /** The estimates, by slot. */
  parameters!: Float64Array;
  logLikelihood: f64;
  iterations: i32;
  stopReason: StopReason;
  /** The paths of IndexSteps. The static one is empty but for the two-cycle estimator. */
  likelihoodPath!: Float64Array;
  staticLikelihoodPath!: Float64Array;
  /** The smoothed index and its standard errors (J x n). */
  index!: Dense;
  indexErrors!: Dense;
  innovations!: InnovationShape;
  /** T and Q, which are empty where the units are separable. */
  transition!: Dense;
  shocks!: Dense;
}

/** Returns the standardized innovations of the values that are observed. */
function innovationsOf(form: IndexForm, y: Matrix, parameters: Vector): Vector {
  const rows = groupRows(form);
  const innovations = Matrix.uninitialized(y.rows, y.cols - i32(form.diffuse));
  for (let first = 0; first < y.rows; first += rows)
    new UnitGroup(form, parameters, first).setInnovations(innovations.rowRange(first, rows), y.rowRange(first, rows));
  const values = innovations.flat();
  let count = 0;
  for (let at = 0; at < values.length; at++) if (!isNaN(values.get(at))) values.set(count++, values.get(at));
  return values.part(0, count);
}

/** Null if the search meets parameters at which the likelihood is not defined. */
export function fitPanelIndex(problem: IndexProblem): IndexRecord | null {
  const form = problem.form;
  const sample = new IndexSample(asMatrix(problem.y));
  const parameters = asVector(problem.parameters);
  const steps = estimateIndex(problem, sample, parameters);
  if (steps === null) return null;
  const moments = IndexSmoother.of(form, sample, parameters).smooth(parameters, Periods.Dependent);
  if (moments === null) return null;
  const indexErrors = moments.variances.clone();
  takeRoots(indexErrors.flat());
  const dynamics: IndexDynamics | null = form.separable ? null : IndexDynamics.of(form, parameters);
  const staticIterations = problem.estimator === IndexEstimator.TwoCycle ? steps.iterations : 0;
  return {
    parameters: toArray(parameters),
    logLikelihood: moments.logLikelihood,
    iterations: steps.iterations,
    stopReason: steps.stopReason,
    likelihoodPath: toArray(steps.likelihoodPath.part(0, steps.iterations)),
    staticLikelihoodPath: toArray(steps.staticLikelihoodPath.part(0, staticIterations)),
    index: toDense(moments.means),
    indexErrors: toDense(indexErrors),
    innovations: shapeOf(innovationsOf(form, sample.y, parameters)),
    transition: toDense(dynamics ? dynamics.transition : Matrix.zeros(0, 0)),
    shocks: toDense(dynamics ? dynamics.shocks : Matrix.zeros(0, 0)),
  };
}

/**
 * Returns Gamma(h) = E[Y(t + h) Y(t)'] (Jp x Jp) for h = 0 to `lags`, one below the other (equations 5 and 7):
 *
 *   Gamma(0) = B G B' + D,    Gamma(h) = B T^h G B'
 *
 * The closed forms in equations (32) to (35) contradict these in their terms with D, and are not followed.
 */
export function panelIndexAutocovariances(form: IndexForm, parameters: Float64Array, lags: i32): Dense {
  const size = form.noiseSlots.length;
  const rows = groupRows(form);
  const autocovariances = Matrix.zeros((lags + 1) * size, size);
  for (let first = 0; first < size; first += rows) {
    const group = new UnitGroup(form, asVector(parameters), first);
    // T^h G
    let indexCovariance = group.dynamics.covariance;
    for (let lag = 0; lag <= lags; lag++) {
      const common = outerProduct(product(group.loadings, indexCovariance), group.loadings);
      autocovariances.block(lag * size + first, first, rows, rows).copyFrom(common);
      indexCovariance = product(group.dynamics.transition, indexCovariance);
    }
    for (let i = 0; i < rows; i++) autocovariances.add(first + i, first + i, group.noise.get(i));
  }
  return toDense(autocovariances);
}
