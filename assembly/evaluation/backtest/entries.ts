export { bridgeRegressors, fitEquation } from "./benchmarks";
