import type { Weights } from "./draws.ts";

/** Warns if the caller chose wild multipliers for a scheme that has none. */
export function unusedWeightsWarnings(given: Weights | undefined, scheme: string, wild: boolean): string[] {
  if (given === undefined || wild) return [];
  return [`The option "weights" has no effect, since the scheme "${scheme}" is not a wild bootstrap.`];
}
