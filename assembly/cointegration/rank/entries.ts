export { bartlettFactors } from "./bartlett";
export { rankDrawRoot, rankDraws } from "./bootstrap-rank";
export { jackknifeStatistics } from "./jackknife-rank";
export { johansenStatistics } from "./johansen";
export { fitPenalized, penalizedCriteria } from "./penalized-rank";
export { reversedStatistics } from "./reversed-rank";
