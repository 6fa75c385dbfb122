export { bstsChains } from "./bsts";
