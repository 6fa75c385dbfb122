export { elasticNetErrors, elasticNetPath } from "./elastic-net";
export { graphicalLasso } from "./graphical-lasso";
