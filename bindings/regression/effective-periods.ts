/** The number of independent periods whose mean is as precise as that of n periods of an AR(1): n (1 - rho) / (1 + rho), but at most n. */
export function effectivePeriods(periods: number, autocorrelation: number): number {
  return autocorrelation > 0 ? (periods * (1 - autocorrelation)) / (1 + autocorrelation) : periods;
}
