export { forecastDynamics } from "./dynamics";
export { testSystemResiduals } from "./system-tests";
