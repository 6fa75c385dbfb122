export { panelIndexDraws } from "./index-draws";
export { panelIndexInformationErrors, panelIndexPrintedErrors } from "./index-errors";
export { indexShiftStatistics, normalityStatistics } from "./index-tests";
export { fitPanelIndex, panelIndexAutocovariances } from "./panel-factor-index";
