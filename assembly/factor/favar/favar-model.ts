// The two-step factor-augmented VAR (Yamamoto 2017, section 2.1). For series i, with k factors g,
//   x_i(t) = mu_i + lambda_i'g(t) + rho_i1 x_i(t - 1) + ... + rho_im x_i(t - m) + u_i(t),    equation (3) when m = 0,
//   g(t) = nu + Phi_1 g(t - 1) + ... + Phi_p g(t - p) + e(t),    Var(e) = Sigma,    equation (4).
// The first step takes principal components, and the second fits both equations by least squares. Series and factors are rows.
//
// The paper mentions observed factors and own lags without giving an estimator. Our g holds the r components and then the observed
// factors, which are regressed out of the panel first, so that the components cannot repeat them. The paper divides e'e by T, and
// we divide by the degrees of freedom, so that a FAVAR with as many factors as series gives the responses of our VAR.
import { mark, release } from "../../core/arena";
import { asMatrix, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { centerRows, stack } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { addProduct } from "../../linalg/products";
import { divideByLower } from "../../linalg/triangular";
import { lagged, trendTerms, withLags } from "../../statistics/lags";
import { SystemData } from "../../timeseries/dynamics";
import { VarFit } from "../../timeseries/var/vector-autoregression";
import { Components } from "../components/drawn-components";
import { PanelData, scaledPanel } from "../components/scaled-panel";
import { FactorIdentification } from "./kinds";

/** The sample's VAR is fitted by QR. A draw's is fitted by the faster normal equations, wherever they are accurate enough. */
const BY_QR = true;
export const BY_NORMAL_EQUATIONS = false;

export class FavarModel {
  /** The panel's series, and after them the observed factors. */
  data!: PanelData;
  /** The numbers of observed and of latent factors, which add up to k. */
  observed: i32;
  factors: i32;
  /** p */
  lags: i32;
  /** m */
  ownLags: i32;
  identification: FactorIdentification;
  /** Anchor j responds to no shock after the shock j. Anchors are positions of series or, in the recursive scheme, of factors. */
  anchors!: Int32Array;
  /** For each shock, a series whose response on impact must have the sign in `signs`, or SignSeries.None. */
  signSeries!: Int32Array;
  signs!: Int32Array;
}

/**
 * The first step: the components of the panel's residuals on a constant and the observed factors. The eigensolver starts from the
 * loadings `start`, unless that has no rows. Returns null if the residuals' rank is below r.
 */
export function favarComponents(model: FavarModel, series: Matrix, start: Matrix): Components | null {
  const x = series.rowRange(0, series.rows - model.observed).clone();
  if (model.observed === 0) return Components.of(centerRows(x), model.factors, start);
  // X <- X - X Q'Q, where the rows of Q are an orthonormal basis of the constant and the observed factors.
  const q = Basis.spanning(stack(trendTerms(1, x.cols), series.rowRange(x.rows, model.observed))).rows;
  return Components.of(addProduct(x, -1, rowProducts(x, q), q), model.factors, start);
}

/** The regressors of the series x: the constant, the factors and its own lags    ((1 + k + m) x (T - m)) */
export function loadingDesign(model: FavarModel, factors: Matrix, x: Vector): Matrix {
  const shared = lagged(stack(trendTerms(1, factors.cols), factors), model.ownLags, 0);
  return stack(shared, withLags(x, model.ownLags).rowRange(1, model.ownLags));
}

/** The coefficients of the series' equations. */
@final
export class SeriesEquations {
  constructor(
    /** Row i is (mu_i, lambda_i', rho_i1, ..., rho_im), in the order of `loadingDesign`. */
    readonly coefficients: Matrix,
    /** k */
    readonly factors: i32,
  ) {}

  /** Lambda, with a row for each series. */
  get loadings(): Matrix {
    return this.coefficients.block(0, 1, this.coefficients.rows, this.factors);
  }

  /** mu_i */
  intercept(i: i32): f64 {
    return this.coefficients.get(i, 0);
  }

  /** rho_i1, ..., rho_im */
  ownSlopes(i: i32): Vector {
    return this.coefficients.row(i).part(1 + this.factors, this.coefficients.cols - 1 - this.factors);
  }
}

/** The second step. */
@final
export class FavarFit {
  private constructor(
    /** g    (k x T) */
    readonly factors: Matrix,
    readonly system: SystemData,
    readonly autoregression: VarFit,
    readonly equations: SeriesEquations,
  ) {}

  /** Takes the `latent` factors as given. Returns null if the regressors of the VAR or of some series are collinear. */
  static of(model: FavarModel, series: Matrix, latent: Matrix, byQr: bool): FavarFit | null {
    const x = series.rowRange(0, series.rows - model.observed);
    const factors = stack(latent, series.rowRange(x.rows, model.observed));
    const ones = trendTerms(1, x.cols);
    const system: SystemData = { y: toDense(factors), terms: toDense(ones), lags: model.lags };
    const autoregression = VarFit.of(system, factors, byQr);
    if (autoregression === null) return null;

    // All series share the constant and the factors, which are factorized once as L Q.
    const shared = 1 + factors.rows;
    const coefficients = Matrix.zeros(series.rows, shared + model.ownLags);
    const basis = Basis.spanning(lagged(stack(ones, factors), model.ownLags, 0), model.ownLags);
    if (basis.size < shared) return null;
    // With no own lags, [mu Lambda] = X Q' L^-1.
    if (model.ownLags === 0)
      coefficients.rowRange(0, x.rows).copyFrom(divideByLower(rowProducts(x, basis.rows), basis.lower));
    // Otherwise each series' lags replace those of the series before it in the basis.
    const start = mark();
    for (let i = 0; model.ownLags > 0 && i < x.rows; i++) {
      const withOwnLags = withLags(x.row(i), model.ownLags);
      basis.size = shared;
      if (basis.addAll(withOwnLags.rowRange(1, model.ownLags)) >= 0) return null;
      coefficients.row(i).copyFrom(basis.regress(withOwnLags.row(0).clone()));
      release(start);
    }
    // An observed factor loads on itself alone, with no error.
    const equations = new SeriesEquations(coefficients, factors.rows);
    for (let j = 0; j < model.observed; j++) equations.loadings.set(x.rows + j, latent.rows + j, 1);
    return new FavarFit(factors, system, autoregression, equations);
  }

  /** The idiosyncratic errors u, for the periods after the first m. */
  residuals(model: FavarModel, series: Matrix): Matrix {
    const m = model.ownLags;
    const regressors = lagged(stack(asMatrix(this.system.terms), this.factors), m, 0);
    const shared = this.equations.coefficients.block(0, 0, series.rows, regressors.rows);
    const errors = addProduct(lagged(series, m, 0).clone(), -1, shared, regressors);
    for (let i = 0; i < series.rows; i++) {
      const ownLags = withLags(series.row(i), m).rowRange(1, m);
      addProduct(errors.rowRange(i, 1), -1, Matrix.ofRow(this.equations.ownSlopes(i)), ownLags);
    }
    return errors;
  }
}

/** Both steps on the scaled sample. */
@final
export class FavarSample {
  private constructor(
    readonly series: Matrix,
    readonly components: Components,
    readonly fit: FavarFit,
  ) {}

  /** Returns null if the data are collinear. */
  static of(model: FavarModel): FavarSample | null {
    const series = scaledPanel(model.data);
    const components = favarComponents(model, series, Matrix.zeros(0, 0));
    if (components === null) return null;
    const fit = FavarFit.of(model, series, components.factors, BY_QR);
    if (fit === null) return null;
    return new FavarSample(series, components, fit);
  }
}
