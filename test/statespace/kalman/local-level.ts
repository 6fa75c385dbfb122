/** A random walk that is observed with noise. */
export const localLevel = { design: 1, observationCovariance: 2, transition: 1, stateCovariance: 0.5 };
