export {
  armaPath,
  factorPanelPath,
  garchPath,
  uniformNumbers,
  unitShocks,
  vecmPath,
} from "./simulators";
