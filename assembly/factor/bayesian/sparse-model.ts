// The data and the priors of the sparse factor model of Kaufmann and Schumacher (2013). The symbols are those of
// gibbs-state.ts.
import { Dense } from "../../core/boundary";
import { ErrorPrior } from "./gibbs-errors";
import { FactorShape } from "./gibbs-state";
import { Labeling } from "./kinds";
import { LoadingPrior } from "./sparse-prior";

export class SparseModel {
  /** The series (N x T). */
  x!: Dense;
  shape!: FactorShape;
  /** The factors around which the chains start (k x T). */
  start!: Dense;
  /** Draws around which they start instead, if there are any. */
  peaks!: Dense;
  /** Whether a sweep has the moves of sparse-moves.ts. */
  moves: bool;
  loadingPrior!: LoadingPrior;
  errorPrior!: ErrorPrior;
  /** The prior variance of a factor's slope on its own first lag. */
  slopeVariance: f64;
  /** What multiplies that variance for the slopes on the other factors. */
  crossShrinkage: f64;
  /** The prior variance of the factors in the periods that start the VAR. Zero asks for the stationary distribution. */
  initialVariance: f64;
  labeling: Labeling;
}
