export { bstsChains } from "./bsts";
export { logSavageDickeyRatio } from "./savage-dickey";
