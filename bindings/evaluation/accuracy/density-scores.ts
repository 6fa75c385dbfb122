import { exp, ln } from "../../core/elementary.ts";
import { twoSidedTail } from "../../distributions/tails.ts";

/**
 * A density forecast's scores at the outcome. A higher log score is better, and a lower continuous ranked probability
 * score.
 */
export interface DensityScores {
  readonly logScore: number;
  readonly crps: number;
}

/**
 * The scores of a normal forecast. With z = |outcome - mean| / deviation, the log score is log(phi(z) / deviation), and
 * CRPS = deviation (z (2 Phi(z) - 1) + 2 phi(z) - 1 / sqrt(pi)) (Gneiting and Raftery 2007).
 */
export function normalScores(mean: number, deviation: number, outcome: number): DensityScores {
  const z = Math.abs(outcome - mean) / deviation;
  const logDensity = -0.5 * (z * z + ln(2 * Math.PI));
  return {
    logScore: logDensity - ln(deviation),
    crps: deviation * (z * (1 - twoSidedTail(z)) + 2 * exp(logDensity) - 1 / Math.sqrt(Math.PI)),
  };
}
