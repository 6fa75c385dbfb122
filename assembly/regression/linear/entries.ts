export { collinearity, ordinaryLeastSquares } from "./ols";
export { tallyWildCluster, wildClusterDraws } from "./wild-cluster";
