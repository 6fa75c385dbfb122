// The data-generating processes (DGPs) of the residual bootstraps of Davidson and MacKinnon (2008, sections 2 and 5)
// and Kaffo Melou (2014, section 3.3), in the symbols of system.ts. The statistics are invariant to the true beta and
// gamma, so every DGP sets them to zero, as equation (14) does:
//
//   y1* = u1*,    Y2* = F + U2*,
//
// where the rows of [u1 U2] are resampled or, in a wild bootstrap, multiplied by one random weight each.
// Let e = M_Z (y1 - Y2 beta), at the estimate or under the null, f1 = sqrt(n / (n - k)) and f2 = sqrt(n / (n - l)).
// Y2~ = Y2 - e delta' is defined in statistics.ts.
//
//   DGP        beta        F                  u1         U2
//   UR         estimate    P_V Y2             e          f2 M_W Y2               equations (11) to (13)
//   standard   estimate    P_V Y2             e          M_W Y2                  thesis, (3.6) to (3.9)
//   RR         null        P_V Y2             f1 e       f2 M_W Y2               (14) and (12)
//   RE         null        P_V Y2~            f1 e       f2 (M_Z Y2 - P_V Y2~)   (14) to (17); if wild, (19)
//   REC        null        P_V Y2~, shrunk    as RE      as RE                   after equation (18)
//   MRE        either      P_V Y2~, shrunk    f2 M_W e   f2 M_W Y2               thesis, (3.11)
//
// The thesis has no Z, and its RE scales e by sqrt(n / (n - g)). We follow Davidson and MacKinnon.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, scaleMatrix, transpose, weighColumns } from "../../linalg/elementwise";
import { bilinearForm } from "../../linalg/matrix-vector";
import { product, sandwich } from "../../linalg/products";
import { generalizedEigen } from "../../linalg/symmetric-eigen";
import { IvDgp } from "./kinds";
import { purgedRegressors } from "./statistics";
import { QuadraticForms } from "./system";

/** How the structural residuals e arise. */
export enum ResidualKind {
  /** The null fixes all of beta, so e is an OLS residual on Z and is scaled by f1. */
  LeastSquares,
  /** Some of beta is estimated by IV, so e is not scaled, as in equations (13) and (36). */
  Iv,
}

export function imposesNull(dgp: IvDgp): bool {
  return (
    dgp !== IvDgp.Pairs && dgp !== IvDgp.Unrestricted && dgp !== IvDgp.Standard && dgp !== IvDgp.ModifiedUnrestricted
  );
}

/**
 * A DGP as weights on the sample's system Y. Each matrix is (1 + g) x (1 + g), with a row for each equation:
 *
 *   [u1 U2] = P_V Y pVWeights' + M_W Y mWWeights',    [0 F] = P_V Y fitWeights'.
 */
@final
export class BootstrapDgp {
  readonly pVWeights: Matrix;
  readonly mWWeights: Matrix;
  readonly fitWeights: Matrix;

  /** `transform` is the T for which Y T' = [e, M_Z Y2]. The weights are found on those variables, and then turned into weights on Y. */
  constructor(sample: QuadraticForms, transform: Matrix, dgp: IvDgp, residuals: ResidualKind) {
    const g = transform.rows - 1;
    const instruments = sample.instruments;
    const n = instruments.observations;
    const forms = new QuadraticForms(instruments, sandwich(transform, sample.pV), sandwich(transform, sample.mW));
    const modified = dgp === IvDgp.Modified || dgp === IvDgp.ModifiedUnrestricted;
    const efficient = dgp === IvDgp.RestrictedEfficient || dgp === IvDgp.BiasCorrected;
    const f1 = residuals === ResidualKind.LeastSquares ? sqrt(n / (n - <f64>instruments.exogenous)) : 1;
    const f2 = dgp === IvDgp.Standard ? 1 : sqrt(n / instruments.degrees);

    // MRE has [u1 U2] = f2 M_W [e Y2]. The others have u1 = f1 e = f1 P_V e + f1 M_W e.
    const pVWeights = Matrix.zeros(1 + g, 1 + g);
    const mWWeights = scaleMatrix(Matrix.identity(1 + g), f2);
    if (!modified) {
      pVWeights.set(0, 0, f1);
      mWWeights.set(0, 0, f1);
    }

    // F = P_V Y2, or P_V Y2~ with the weights [-delta I].
    const fitWeights = Matrix.identity(1 + g);
    fitWeights.set(0, 0, 0);
    const reducedForm = fitWeights.rowRange(1, g);
    if (efficient || modified) reducedForm.copyFrom(purgedRegressors(forms.mW));
    // RE and REC have U2 = f2 (M_W Y2 + P_V e delta'), which is more than the residual of regression (15).
    if (efficient) for (let j = 1; j <= g; j++) pVWeights.set(j, 0, -f2 * fitWeights.get(j, 0));
    if (dgp === IvDgp.BiasCorrected) scaleMatrix(reducedForm, biasCorrection(forms, reducedForm.row(0)));
    if (modified) reducedForm.copyFrom(modifiedReducedForm(forms, reducedForm));

    this.pVWeights = product(pVWeights, transform);
    this.mWWeights = product(mWWeights, transform);
    this.fitWeights = product(fitWeights, transform);
  }
}

/**
 * The factor a_BC / a by which REC shrinks the fit of its one regressor. Here a^2 = F'F / (u2'u2 / n) estimates
 * the concentration parameter (18), a_BC^2 = max(0, a^2 - (l - k) (1 - rho^2)), and rho is the correlation of e and u2.
 */
function biasCorrection(forms: QuadraticForms, purged: Vector): f64 {
  const delta = -purged.get(0);
  const ePe = forms.pV.get(0, 0);
  // u2 = M_W y2 + delta P_V e, whose two parts are orthogonal.
  const u2u2 = forms.mW.get(1, 1) + delta * delta * ePe;
  const eu2 = forms.mW.get(0, 1) + delta * ePe;
  const ee = ePe + forms.mW.get(0, 0);
  const rhoSquared = (eu2 * eu2) / (u2u2 * ee);
  const concentration = (bilinearForm(purged, forms.pV, purged) * forms.instruments.observations) / u2u2;
  return sqrt(max(1 - (<f64>forms.instruments.excluded.rows * (1 - rhoSquared)) / concentration, 0));
}

/**
 * The weights of MRE's fit (g x (1 + g)), from those of Y2~. Equation (3.11) shrinks F = P_V Y2~ so that F'F falls
 * from Psi to max(Psi - (l - k) Sigma, 0), where Sigma = Y2~'M_W Y2~ / (n - l). The thesis does not say what that maximum is
 * for g > 1. We take it in the directions in which Psi and Sigma are both diagonal, so the regressors' units do not matter.
 */
function modifiedReducedForm(forms: QuadraticForms, purged: Matrix): Matrix {
  const instruments = forms.instruments;
  const psi = sandwich(purged, forms.pV);
  // (l - k) Sigma is what irrelevant instruments would add to Psi    (g x g)
  const overfit = scaleMatrix(sandwich(purged, forms.mW), <f64>instruments.excluded.rows / instruments.degrees);
  // The rows of R are the directions: R (Psi + overfit) R' = I and R Psi R' = diag(theta).
  const total = addMatrix(overfit.clone(), 1, psi);
  const eigen = generalizedEigen(psi, new Cholesky(total));
  // In each direction Psi is theta and Psi - overfit is 2 theta - 1, so the fit shrinks by sqrt(max(2 - 1 / theta, 0)).
  const shrinkage = eigen.values;
  for (let j = 0; j < shrinkage.length; j++) {
    const theta = shrinkage.get(j);
    shrinkage.set(j, theta > 0.5 ? sqrt(2 - 1 / theta) : 0);
  }
  // R^-1 diag(shrinkage) R purged, where R^-1 = total R'.
  const inverse = product(total, transpose(eigen.vectors));
  return product(weighColumns(inverse, shrinkage), product(eigen.vectors, purged));
}
