export { fitCoincidentIndex } from "./coincident-index";
