// Statistics of a system whose first variable is y - X beta0, so that the null is a coefficient of zero.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { apply, bilinearForm } from "../../linalg/matrix-vector";
import { sandwich } from "../../linalg/products";
import { dot } from "../../linalg/vectors";
import { inverseForm } from "../../statistics/wald";
import { KClass, kClassShift } from "./k-class";
import { IvStatistic } from "./kinds";
import { Imbalance, ManyInstrumentVariance } from "./many-instruments";
import { IvModel } from "./sample";
import { Instruments, IvMoments, IvSystem } from "./system";

/** The weights that give X less its regression on the first variable, fitted after M. */
export function purgedRegressors(m: Matrix): Matrix {
  const purged = Matrix.zeros(m.rows - 1, m.rows);
  for (let j = 1; j < m.rows; j++) {
    purged.set(j - 1, 0, -m.get(0, j) / m.get(0, 0));
    purged.set(j - 1, j, 1);
  }
  return purged;
}

function kleibergen(moments: IvMoments): f64 {
  const purged = purgedRegressors(moments.m);
  const explained = inverseForm(apply(purged, moments.p.row(0)), sandwich(purged, moments.p));
  return (moments.instruments.degrees * explained) / moments.m.get(0, 0);
}

@final
export class IvTester {
  private readonly imbalance: Imbalance | null;

  /** `contrast` weighs the system's variables; its first element is zero. */
  constructor(
    private readonly model: IvModel,
    readonly statistic: IvStatistic,
    readonly contrast: Vector,
    sample: IvSystem,
  ) {
    this.imbalance = statistic === IvStatistic.CorrectedT ? new Imbalance(sample.instruments) : null;
  }

  /** Whether the moments are not enough, and `of` must be given a whole system. */
  get needsObservations(): bool {
    return this.statistic === IvStatistic.RobustT || this.statistic === IvStatistic.CorrectedT;
  }

  fit(moments: IvMoments): KClass {
    return new KClass(moments, kClassShift(moments, this.model.estimator, this.model.fuller));
  }

  /** For the Anderson-Rubin statistic the moments may be those of the first variable alone. */
  of(moments: IvMoments): f64 {
    const instruments = moments.instruments;
    if (this.statistic === IvStatistic.AndersonRubin)
      return andersonRubinFactor(instruments) * (moments.p.get(0, 0) / moments.m.get(0, 0));
    if (this.statistic === IvStatistic.Kleibergen) return kleibergen(moments);
    const fit = this.fit(moments);
    if (this.statistic === IvStatistic.Sargan) return (instruments.observations * fit.explained) / fit.squares;
    const estimate = -dot(this.contrast, fit.residual);
    return this.statistic === IvStatistic.Estimate ? estimate : estimate / this.standardError(fit);
  }

  standardError(fit: KClass): f64 {
    if (this.statistic === IvStatistic.RobustT)
      return sqrt((<IvSystem>fit.moments).scoreSquares(fit.residual, apply(fit.inverse, this.contrast), -fit.mu));
    if (this.statistic === IvStatistic.CorrectedT) return this.correctedError(fit);
    return sqrt(
      (fit.squares / fit.moments.instruments.observations) * bilinearForm(this.contrast, fit.inverse, this.contrast),
    );
  }

  private correctedError(fit: KClass): f64 {
    const system = <IvSystem>fit.moments;
    const known = <Imbalance>this.imbalance;
    const variance = new ManyInstrumentVariance(fit, Matrix.ofRow(this.contrast));
    const corrected = variance.corrected(
      system,
      known.instruments === system.instruments ? known : new Imbalance(system.instruments),
    );
    return sqrt((corrected === null ? variance.bekker : corrected).get(0, 0));
  }
}

/** The Anderson-Rubin statistic is this times e'P e / e'M e. */
export function andersonRubinFactor(instruments: Instruments): f64 {
  return instruments.degrees / <f64>instruments.excluded.rows;
}
