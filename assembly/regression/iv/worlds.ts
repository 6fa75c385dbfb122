// The populations from which the bootstraps draw: Davidson and MacKinnon (2008), and Kaffo Melou (2014, ch. 3).
// Every statistic is invariant to the true coefficient, so a draw is y* = u*, X* = fit + V*.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, scaleMatrix, transpose, weighColumns } from "../../linalg/elementwise";
import { bilinearForm } from "../../linalg/matrix-vector";
import { product, sandwich } from "../../linalg/products";
import { generalizedEigen } from "../../linalg/symmetric-eigen";
import { IvWorld } from "./kinds";
import { purgedRegressors } from "./statistics";
import { IvMoments } from "./system";

export function imposesNull(world: IvWorld): bool {
  return (
    world !== IvWorld.Pairs &&
    world !== IvWorld.Unrestricted &&
    world !== IvWorld.Standard &&
    world !== IvWorld.ModifiedUnrestricted
  );
}

/** Weights on the sample's variables Y, with a row for each variable of a draw. */
@final
export class Population {
  /** The errors are inside P Y + outside M Y. */
  readonly inside: Matrix;
  readonly outside: Matrix;
  /** The part that is not resampled is fit P Y. */
  readonly fit: Matrix;

  /**
   * The variables `shift` Y are the errors y - X beta and then X. `wholeNull` says that beta holds no estimate,
   * so that the errors are least-squares residuals and may be rescaled as such.
   */
  constructor(sample: IvMoments, shift: Matrix, world: IvWorld, wholeNull: bool) {
    const size = shift.rows;
    const k = size - 1;
    const instruments = sample.instruments;
    const n = instruments.observations;
    const moments = new IvMoments(instruments, sandwich(shift, sample.p), sandwich(shift, sample.m));
    const modified = world === IvWorld.Modified || world === IvWorld.ModifiedUnrestricted;
    const efficient = world === IvWorld.Efficient || world === IvWorld.BiasCorrected;
    const inflation = world === IvWorld.Standard ? 1 : sqrt(n / instruments.degrees);
    const inside = Matrix.zeros(size, size);
    const outside = scaleMatrix(Matrix.identity(size), inflation);
    if (!modified) {
      const own = imposesNull(world) && wholeNull ? sqrt(n / (n - <f64>instruments.exogenous)) : 1;
      inside.set(0, 0, own);
      outside.set(0, 0, own);
    }
    const fit = Matrix.identity(size);
    fit.set(0, 0, 0);
    const regressors = fit.rowRange(1, k);
    if (efficient || modified) regressors.copyFrom(purgedRegressors(moments.m));
    // What the efficient fit leaves out of P X belongs to the errors.
    if (efficient) for (let j = 1; j < size; j++) inside.set(j, 0, -inflation * fit.get(j, 0));
    if (world === IvWorld.BiasCorrected) scaleMatrix(regressors, biasCorrection(moments, regressors.row(0)));
    if (modified) regressors.copyFrom(withoutExcessStrength(moments, regressors));
    this.inside = product(inside, shift);
    this.outside = product(outside, shift);
    this.fit = product(fit, shift);
  }
}

/** For one regressor: the root of the corrected concentration max(0, a^2 - l (1 - rho^2)) over a^2. */
function biasCorrection(moments: IvMoments, purged: Vector): f64 {
  const delta = -purged.get(0);
  const explained = moments.p.get(0, 0);
  const squares = moments.m.get(1, 1) + delta * delta * explained;
  const cross = moments.m.get(0, 1) + delta * explained;
  const correlationSquared = (cross * cross) / (squares * (explained + moments.m.get(0, 0)));
  const concentration = (bilinearForm(purged, moments.p, purged) * moments.instruments.observations) / squares;
  return sqrt(max(1 - (<f64>moments.instruments.excluded.rows * (1 - correlationSquared)) / concentration, 0));
}

/**
 * Shrinks the fit F so that F F' falls from Psi to Psi - l S, or to zero in the directions where that is negative.
 * The directions are those in which Psi and S are both diagonal, so the regressors' units do not matter.
 */
function withoutExcessStrength(moments: IvMoments, purged: Matrix): Matrix {
  const strength = sandwich(purged, moments.p);
  const excess = scaleMatrix(
    sandwich(purged, moments.m),
    <f64>moments.instruments.excluded.rows / moments.instruments.degrees,
  );
  const total = addMatrix(excess.clone(), 1, strength);
  const pairs = generalizedEigen(strength, new Cholesky(total));
  const factors = pairs.values;
  for (let j = 0; j < factors.length; j++) factors.set(j, factors.get(j) > 0.5 ? sqrt(2 - 1 / factors.get(j)) : 0);
  return product(weighColumns(product(total, transpose(pairs.vectors)), factors), product(pairs.vectors, purged));
}
