export { uniformNumbers, unitShocks } from "./random-numbers";
export { armaPath, factorPanelPath, garchPath, vecmPath } from "./simulators";
