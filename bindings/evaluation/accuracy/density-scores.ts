import { exp, ln } from "../../core/elementary.ts";
import { twoSidedTail } from "../../distributions/tails.ts";

/** A density forecast's scores at the outcome. A higher log score is better, and a lower continuous ranked probability score. */
export interface DensityScores {
  readonly logScore: number;
  readonly crps: number;
}

export function normalScores(mean: number, deviation: number, outcome: number): DensityScores {
  const z = Math.abs(outcome - mean) / deviation;
  const logDensity = -0.5 * (z * z + ln(2 * Math.PI));
  return {
    logScore: logDensity - ln(deviation),
    crps: deviation * (z * (1 - twoSidedTail(z)) + 2 * exp(logDensity) - 1 / Math.sqrt(Math.PI)),
  };
}
