// The parameters of the model in daily-model.ts, and the normal distribution that growth has given them.
import { asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { smallCholesky, smallInverse } from "../../linalg/small";
import { solveUpper } from "../../linalg/triangular";
import { dot } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { DailyModel, DailyPrior, formOfStretch } from "./daily-model";
import { INITIAL_MONTH_FORM, StretchForm } from "./kinds";
import { addFormProduct } from "./linear-forms";
import { ReleaseDays } from "./release-days";

/** Whether the loadings meet the restriction that fixes the sign of growth, if there is one. */
export function isOriented(prior: DailyPrior, beta: Vector): bool {
  return prior.orientation.length === 0 || dot(asVector(prior.orientation), beta) >= 0;
}

@final
export class DailyParameters {
  /** phi and h */
  slope: f64 = 0;
  precision: f64 = 0;
  /** b, and beta, which is a view of its part for the indicators. */
  readonly loadings: Vector;
  readonly beta: Vector;
  /** Sigma */
  readonly covariance: Matrix;

  constructor(private readonly model: DailyModel) {
    const n = model.prior.scales.length;
    const loadings = Vector.zeros(n);
    loadings.part(0, model.estimates).fill(1);
    this.loadings = loadings;
    this.beta = loadings.part(model.estimates, n - model.estimates);
    this.covariance = Matrix.zeros(n, n);
  }

  /** The upper triangular Psi of Sigma^-1 = Psi Psi'. With Sigma = L L', it is L'^-1. */
  precisionRoot(): Matrix | null {
    const lower = smallCholesky(this.covariance.clone(), 0);
    return lower ? solveUpper(transpose(lower), Matrix.identity(lower.rows)) : null;
  }

  /** Each pattern's days, with the precision of the errors that they show. */
  patterns(): ReleaseDays[] | null {
    const patterns: ReleaseDays[] = [];
    for (let p = 0; p < this.model.patterns.length; p++) {
      const pattern = this.model.patterns[p];
      const inverse = smallInverse(this.covariance.select(pattern.series, pattern.series), 0);
      if (inverse === null) return null;
      patterns.push(new ReleaseDays(pattern, inverse));
    }
    return patterns;
  }

  /** The factored density of z, given the releases. */
  growthDensity(patterns: ReleaseDays[]): BandedNormal | null {
    const model = this.model;
    const forms = model.forms;
    const h = this.precision;
    const phi = this.slope;
    const density = new BandedNormal(model.unknowns, model.subdiagonals);
    addFormProduct(density, forms, INITIAL_MONTH_FORM, INITIAL_MONTH_FORM, 1 / model.prior.initialVariance, 0);
    for (let j = 0; j < model.jumps.length; j++)
      addFormProduct(density, forms, model.jumps[j], model.jumps[j], 1 / model.jumpVariances[j], 0);
    // A stretch of d days that grows by g adds -h (g - d phi m)^2 / (2 d) to the log density.
    for (let s = 0; s < model.days.length; s++) {
      const days = <f64>model.days[s];
      const growth = formOfStretch(s, StretchForm.Growth);
      const lastMonth = formOfStretch(s, StretchForm.LastMonth);
      addFormProduct(density, forms, growth, growth, h / days, 0);
      addFormProduct(density, forms, growth, lastMonth, -h * phi, 0);
      addFormProduct(density, forms, lastMonth, growth, -h * phi, 0);
      addFormProduct(density, forms, lastMonth, lastMonth, h * phi * phi * days, 0);
    }
    for (let p = 0; p < patterns.length; p++) patterns[p].addToGrowth(density, forms, this.loadings);
    return density.factor() ? density : null;
  }
}
