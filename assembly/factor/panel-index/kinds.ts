/** The form of the entries off the diagonal of T or of Q, which link one unit to another. */
export enum Coupling {
  /** They are zero. */
  None,
  /** Each is a parameter. */
  Free,
  /** They are c exp(-distance / range), with the parameters c and log(range). */
  Distance,
  /** They are c times given weights, with the parameter c. */
  Weights,
}

export enum IndexEstimator {
  /** EM for the joint maximum of the likelihood. */
  MaximumLikelihood,
  /** The paper's two cycles, of which the first takes the periods as independent. */
  TwoCycle,
}

/** How a bootstrap sample is drawn. */
export enum IndexScheme {
  /** Whole units are drawn with replacement. */
  Units,
  /** The fitted model is simulated. */
  Parametric,
}

/** The floor under an indicator's noise variance, as a share of its variance. It keeps the likelihood bounded. */
export const LEAST_NOISE = 1e-4;
/** A noise variance of at most this share is close to the floor. It has all but vanished, which is a Heywood case. */
export const VANISHED_NOISE = 10 * LEAST_NOISE;
