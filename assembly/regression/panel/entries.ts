export { dynamicPanelDraws, fitDynamicPanel } from "./dynamic-panel";
export { fitNonlinearPanel, nonlinearPanelDraws } from "./nonlinear-panel";
