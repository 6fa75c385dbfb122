export { describeCoincidentIndex, fitCoincidentIndex } from "./coincident-index";
export { chainedIndex, growthMoments, indexOnBaseYear, levelsThroughQuarter } from "./index-levels";
export { rivalIndexGrowth } from "./rival-indices";
export { componentCorrelations } from "./start-values";
