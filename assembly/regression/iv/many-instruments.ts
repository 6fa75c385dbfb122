// The variances of LIML and Fuller's estimator with many instruments: Bekker (1994), and with the terms for
// errors that are not normal, Hansen, Hausman and Newey (2008).
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, scaleMatrix, weighColumns } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { addRankOne, apply } from "../../linalg/matrix-vector";
import { product, sandwich } from "../../linalg/products";
import { addScaled, dot, multiply, scale } from "../../linalg/vectors";
import { leverages } from "../linear/ols";
import { KClass } from "./k-class";
import { Instruments, IvSystem } from "./system";

/** How far the instruments' leverages h are from their mean. */
@final
export class Imbalance {
  /** Q (h - mean) */
  readonly tilt: Vector;
  readonly fourthWeight: f64;

  constructor(readonly instruments: Instruments) {
    const q = instruments.excluded;
    const n = instruments.observations;
    const mean = <f64>q.rows / n;
    const h = leverages(q);
    for (let t = 0; t < h.length; t++) h.add(t, -mean);
    const spread = dot(h, h) / n;
    this.tilt = apply(q, h);
    this.fourthWeight = spread / ((1 - mean) * (1 - mean) + spread);
  }
}

/** Of combinations of the coefficients, whose weights on the system's variables are the rows of `contrasts`. */
@final
export class ManyInstrumentVariance {
  readonly bekker: Matrix;
  private readonly directions: Matrix;
  /** The same directions, less their regression on the residuals. */
  private readonly purged: Matrix;
  private readonly variance: f64;
  private readonly mu: f64;

  constructor(
    private readonly fit: KClass,
    contrasts: Matrix,
  ) {
    const moments = fit.moments;
    const squares = fit.squares;
    // For LIML this is its own mu.
    const mu = fit.explained / (squares - fit.explained);
    const directions = product(contrasts, new KClass(moments, mu).inverse);
    const withResiduals = addScaled(apply(moments.p, fit.residual), 1, apply(moments.m, fit.residual));
    const purged = addRankOne(directions.clone(), -1 / squares, apply(directions, withResiduals), fit.residual);
    const variance = squares / (moments.instruments.observations - <f64>(moments.p.rows - 1));
    this.bekker = scaleMatrix(sandwich(purged, addMatrix(moments.p.clone(), mu * mu, moments.m)), variance);
    this.directions = directions;
    this.purged = purged;
    this.variance = variance;
    this.mu = mu;
  }

  /** Null if a variance comes out negative, as it can. */
  corrected(system: IvSystem, imbalance: Imbalance): Matrix | null {
    const e = system.combine(this.fit.residual, 1);
    const squares = multiply(e, e);
    const errors = Matrix.uninitialized(this.purged.rows, e.length);
    for (let i = 0; i < errors.rows; i++) errors.row(i).copyFrom(system.residual(this.purged.row(i)));
    const tilts = apply(this.directions, apply(system.coordinates, imbalance.tilt));
    const third = scale(apply(errors, squares), 1 / <f64>e.length);
    for (let t = 0; t < squares.length; t++) squares.add(t, -this.variance);
    const extra = scaleMatrix(rowProducts(weighColumns(errors, squares), errors), imbalance.fourthWeight);
    addRankOne(addRankOne(extra, 1, tilts, third), 1, third, tilts);
    const total = addMatrix(this.bekker.clone(), (1 + this.mu) * (1 + this.mu), extra);
    for (let i = 0; i < total.rows; i++) if (!(total.get(i, i) > 0)) return null;
    return total;
  }
}
