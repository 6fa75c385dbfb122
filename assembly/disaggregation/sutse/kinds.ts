/** The parts of a structural model, in the order of their states. The first three start diffuse. */
export enum Component {
  Level,
  Slope,
  Seasonal,
  Cycle,
  Autoregression,
  Irregular,
  Count,
}

/** Stands for the rank of a component that the model does not have. A rank of zero is a component with no shocks. */
export const ABSENT = -1;

/** The restriction on the covariance matrices of the components' shocks. */
export enum CovarianceForm {
  Full,
  /** They are proportional to one another. */
  Homogeneous,
  Diagonal,
}

/** The stochastic trend that a test looks for. Moauro and Savio (2001) call these DRW, IRW, RWD and RW. */
export enum TrendTest {
  Slope,
  Smooth,
  Drift,
  Level,
}
