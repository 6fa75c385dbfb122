export { inverseMseWeights, mixForecasts } from "./combinations";
export { bridgeRegressor, fitEquation, poolEquations } from "./equations";
