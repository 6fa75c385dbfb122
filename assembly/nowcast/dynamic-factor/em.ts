// The EM algorithm for the model in structure.ts (Banbura and Modugno 2014), with the complete data of expectation.ts.
// The expected log-likelihood is a sum of terms for the series and for the blocks, so each is maximized on its own.
import { mark, release } from "../../core/arena";
import { Vector } from "../../core/vector";
import { scatter } from "../../linalg/vectors";
import { EmSteps } from "../../optimize/squarem";
import { Expectation } from "./expectation";
import { FactorLikelihood } from "./likelihood";
import { Parameters } from "./parameters";
import { Structure } from "./structure";

/** Below a higher peak, EM goes on only while an iteration gains this share of the shortfall. */
const SHORTFALL_SHARE: f64 = 0.1;

/** The M-step. A series' loadings are found given its old rho, and then rho and sigma^2 given those, so it is a conditional one. */
function maximize(structure: Structure, expectation: Expectation): Parameters {
  const next = expectation.parameters.clone();
  const start = mark();
  for (let i = 0; i < structure.series; i++) {
    const regression = expectation.seriesRegression(i);
    let rho = next.persistence.get(i);
    scatter(next.loadings.row(i), structure.loadsOn[i], regression.bestLoadings(rho, structure.loadsOn[i]));
    regression.setLoadings(next.loadings.row(i));
    if (structure.autoregressive) rho = regression.bestPersistence(rho);
    next.persistence.set(i, rho);
    next.variances.set(i, regression.bestVariance(rho));
    release(start);
  }
  for (let b = 0; b < structure.blocks.length; b++) {
    const block = structure.blocks[b];
    const best = expectation.blockRegression(b).best(next.coefficients.select(block.current, block.lagged));
    next.coefficients.place(block.current, block.lagged, best.coefficients);
    next.shocks.place(block.current, block.current, best.shocks);
  }
  return next;
}

export class FactorEm extends EmSteps {
  constructor(private readonly likelihood: FactorLikelihood) {
    super();
    this.iterations = likelihood.iterations;
  }

  /** Writes the next coordinates, and returns the log-likelihood at x. */
  step(x: Vector, next: Vector): f64 {
    const start = mark();
    const coordinates = this.likelihood.coordinates;
    const expectation = this.likelihood.expectAt(x);
    const value = expectation ? expectation.logLikelihood : -Infinity;
    if (expectation) next.copyFrom(coordinates.pack(maximize(coordinates.structure, expectation)));
    release(start);
    return value;
  }

  gainAt(value: f64, gain: f64): f64 {
    return max(gain, SHORTFALL_SHARE * (this.likelihood.toBeat - value));
  }

  accept(value: f64): void {
    this.likelihood.accept(-value);
  }
}
