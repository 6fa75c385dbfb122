export { dynamicPanelDraws, fitDynamicPanel, withinEstimatorBias } from "./dynamic-panel";
export { fitNonlinearPanel, nonlinearPanelDraws } from "./nonlinear-panel";
export { fitUnbalancedAutoregression, unbalancedAutoregressionDraws } from "./unbalanced-autoregression";
