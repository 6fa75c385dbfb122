export { kalmanFilter, nonstationaryStates, stateSpaceLikelihood } from "./kalman-filter";
export { kalmanSmooth } from "./kalman-smooth";
