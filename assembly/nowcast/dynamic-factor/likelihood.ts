// Minus the log-likelihood of the model in structure.ts, as a function of the free coordinates of coordinates.ts.
// By Fisher's identity, the score is the gradient of the expected log-likelihood of the complete data, so one E-step
// gives it exactly. series-regression.ts and block-regression.ts have its terms, and the chain rule is here.
import { mark, release } from "../../core/arena";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { scaleMatrix } from "../../linalg/elementwise";
import { product } from "../../linalg/products";
import { gather, scale } from "../../linalg/vectors";
import { Objective } from "../../optimize/objective";
import { Autoregression } from "./block-regression";
import { Coordinates } from "./coordinates";
import { Expectation, expect } from "./expectation";
import { MAX_PERSISTENCE } from "./parameters";
import { Patterns } from "./patterns";
import { Preconditioner } from "./preconditioner";
import { holdsForLinks, StateLayout } from "./state-layout";
import { Structure } from "./structure";

@final
export class FactorLikelihood extends Objective {
  readonly coordinates: Coordinates;
  iterations: i32 = 0;
  private readonly patterns: Patterns;
  private readonly layout: StateLayout;
  private readonly preconditioner: Preconditioner;

  constructor(structure: Structure, y: Matrix) {
    super();
    const patterns = new Patterns(structure, y);
    const coordinates = new Coordinates(structure);
    this.patterns = patterns;
    this.coordinates = coordinates;
    this.layout = new StateLayout(structure, holdsForLinks(patterns));
    this.preconditioner = new Preconditioner(coordinates);
  }

  expectAt(x: Vector): Expectation | null {
    return expect(this.patterns, this.layout, this.coordinates.unpack(x));
  }

  /** Renews the preconditioner at x, where the likelihood must be defined. */
  preconditionAt(x: Vector): void {
    const start = mark();
    this.preconditioner.update(changetype<Expectation>(this.expectAt(x)));
    release(start);
  }

  evaluate(x: Vector, gradient: Vector): f64 {
    const expectation = this.expectAt(x);
    if (expectation === null) return Infinity;
    const structure = this.coordinates.structure;
    for (let i = 0; i < structure.series; i++) this.seriesScore(expectation, i, x, gradient);
    for (let b = 0; b < structure.blocks.length; b++)
      if (!this.blockScore(expectation, b, x, gradient)) return Infinity;
    scale(gradient, -1);
    return -expectation.logLikelihood;
  }

  precondition(v: Vector): void {
    this.preconditioner.apply(v);
  }

  accept(value: f64): void {
    progress(++this.iterations, -value);
  }

  private seriesScore(expectation: Expectation, i: i32, x: Vector, score: Vector): void {
    const start = mark();
    const structure = this.coordinates.structure;
    const regression = expectation.seriesRegression(i);
    const rho = expectation.parameters.persistence.get(i);
    const variance = expectation.parameters.variances.get(i);
    const at = this.coordinates.deviationAt(i);
    this.coordinates.loadings(score, i).copyFrom(gather(regression.loadingScore(rho, variance), structure.loadsOn[i]));
    // d sigma^2 / ds = 2 s, and d rho / dz = max - rho^2 / max.
    score.set(at, 2 * x.get(at) * regression.varianceScore(rho, variance));
    if (structure.autoregressive) {
      score.set(at + 1, (MAX_PERSISTENCE - (rho * rho) / MAX_PERSISTENCE) * regression.persistenceScore(rho, variance));
    }
    release(start);
  }

  private blockScore(expectation: Expectation, b: i32, x: Vector, score: Vector): bool {
    const coordinates = this.coordinates;
    const factors = coordinates.structure.blocks[b].current;
    const at = new Autoregression(
      coordinates.coefficients(x, b),
      expectation.parameters.shocks.select(factors, factors),
    );
    const derivatives = expectation.blockRegression(b).score(at);
    if (derivatives === null) return false;
    coordinates.coefficients(score, b).copyFrom(derivatives.coefficients);
    // dq / dL is the lower triangle of 2 (dq / dQ) L.    (k x k)
    const rootScore = scaleMatrix(product(derivatives.shocks, coordinates.root(x, b)), 2);
    coordinates.setRoot(score, b, rootScore);
    return true;
  }
}
