// The test statistics of Davidson and MacKinnon (2008), in the symbols of system.ts and k-class.ts. The first variable
// of the system is e = M_Z (y1 - Y2 beta0), so the null is always that the coefficients b, or their combination c'b,
// are zero. With u the residuals at the estimate,
//
//   T               c'b / sqrt(c'H^-1 c u'u / n)                                   equations (3) and (4)
//   RobustT         c'b / sqrt(sum_i u_i^2 p_i^2),  p = (P_V - mu M_W) Y2 H^-1 c   equations (5) and (6)
//   AndersonRubin   ((n - l) / (l - k)) e'P_V e / e'M_W e                          equation (23)
//   Kleibergen      (n - l) e'P_F e / e'M_W e,  F = P_V Y2~                        section 3
//   Sargan          n u'P_V u / u'u                                                used in section 7
//   CorrectedT      c'b over its standard error in many-instruments.ts             Kaffo Melou (2014), equation (3.5)
//   Estimate        c'b itself, for the percentile test of Kaffo Melou (2014)
//
// Y2~ is defined at `purgedRegressors`. The paper has 2SLS, for which mu = 0, and its K has one regressor.
// As printed, its equation (3) divides by the length of P_V y2. That is a slip: the t statistic multiplies by it.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { apply, bilinearForm } from "../../linalg/matrix-vector";
import { sandwich } from "../../linalg/products";
import { dot } from "../../linalg/vectors";
import { inverseForm } from "../../statistics/wald";
import { KClass } from "./k-class";
import { IvStatistic } from "./kinds";
import { LeverageTerms, ManyInstrumentVariance } from "./many-instruments";
import { IvModel } from "./sample";
import { Instruments, IvSystem, QuadraticForms } from "./system";

/**
 * The weights [-delta I] (g x (1 + g)) that give Y2~ = Y2 - e delta', where delta = Y2'M_W e / e'M_W e is the
 * coefficient of e in regression (15). Then P_V Y2~ is the efficient estimate of the reduced form's fit, M_Z W Pi.
 */
export function purgedRegressors(mW: Matrix): Matrix {
  const purged = Matrix.zeros(mW.rows - 1, mW.rows);
  for (let j = 1; j < mW.rows; j++) {
    purged.set(j - 1, 0, -mW.get(0, j) / mW.get(0, 0));
    purged.set(j - 1, j, 1);
  }
  return purged;
}

/** (n - l) / (l - k) */
export function andersonRubinFactor(instruments: Instruments): f64 {
  return instruments.degrees / <f64>instruments.excluded.rows;
}

function kleibergen(forms: QuadraticForms): f64 {
  const purged = purgedRegressors(forms.mW);
  // e'P_F e = (F'e)'(F'F)^-1 (F'e)
  const explained = inverseForm(apply(purged, forms.pV.row(0)), sandwich(purged, forms.pV));
  return (forms.instruments.degrees * explained) / forms.mW.get(0, 0);
}

/** One kind of statistic, to be computed on the sample and on each bootstrap sample. */
@final
export class TestStatistic {
  /** The corrected t statistic reuses the sample's terms for as long as the instruments stay the same. */
  private readonly sampleLeverage: LeverageTerms | null;

  constructor(
    private readonly model: IvModel,
    readonly kind: IvStatistic,
    /** c, after a zero for y1    (1 + g) */
    readonly contrast: Vector,
    sample: IvSystem,
  ) {
    this.sampleLeverage = kind === IvStatistic.CorrectedT ? new LeverageTerms(sample.instruments) : null;
  }

  /** Whether the quadratic forms are not enough, so that `of` must be given an `IvSystem`. */
  get needsObservations(): bool {
    return this.kind === IvStatistic.RobustT || this.kind === IvStatistic.CorrectedT;
  }

  /** The statistic's value. For Anderson and Rubin's, the quadratic forms may be those of e alone. */
  of(forms: QuadraticForms): f64 {
    if (this.kind === IvStatistic.AndersonRubin)
      return andersonRubinFactor(forms.instruments) * (forms.pV.get(0, 0) / forms.mW.get(0, 0));
    if (this.kind === IvStatistic.Kleibergen) return kleibergen(forms);
    const fit = KClass.of(forms, this.model);
    if (this.kind === IvStatistic.Sargan) return fit.sargan;
    const estimate = -dot(this.contrast, fit.residualWeights);
    return this.kind === IvStatistic.Estimate ? estimate : estimate / this.standardError(fit);
  }

  /** The standard error of c'b that the statistic divides by, or the conventional one if it divides by none. */
  standardError(fit: KClass): f64 {
    if (this.kind === IvStatistic.RobustT) {
      const direction = apply(fit.inverse, this.contrast);
      return sqrt((<IvSystem>fit.forms).scoreSquares(fit.residualWeights, direction, fit.mu));
    }
    if (this.kind === IvStatistic.CorrectedT) return this.correctedStandardError(fit);
    const variance = fit.residualSquares / fit.forms.instruments.observations;
    return sqrt(variance * bilinearForm(this.contrast, fit.inverse, this.contrast));
  }

  /** Bekker's variance stands in for a corrected one that is not positive. */
  private correctedStandardError(fit: KClass): f64 {
    const system = <IvSystem>fit.forms;
    let leverage = <LeverageTerms>this.sampleLeverage;
    // Only the pairs bootstrap has other instruments in each draw.
    if (leverage.instruments !== system.instruments) leverage = new LeverageTerms(system.instruments);
    const variance = new ManyInstrumentVariance(fit, Matrix.ofRow(this.contrast));
    const corrected = variance.corrected(system, leverage);
    return sqrt((corrected === null ? variance.bekker : corrected).get(0, 0));
  }
}
