export {
  fitPanelIndex,
  panelIndexAutocovariances,
  panelIndexDraws,
  panelIndexVariances,
} from "./panel-factor-index";
