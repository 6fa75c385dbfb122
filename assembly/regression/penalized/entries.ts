export { crossValidateElasticNet, elasticNetPath } from "./elastic-net";
export { graphicalLasso } from "./graphical-lasso";
