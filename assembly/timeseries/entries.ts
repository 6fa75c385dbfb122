export { forecastDynamics, testSystemResiduals } from "./dynamics";
