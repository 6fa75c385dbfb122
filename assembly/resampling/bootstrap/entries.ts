export { hostDraws, suggestBlockLength, suggestSieveOrder } from "./bootstrap";
