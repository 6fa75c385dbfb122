export { bartlettTermsByRank } from "./bartlett";
export { rankDrawRoot, rankDraws } from "./bootstrap-rank";
export { blockTraces, johansenStatistics } from "./johansen";
export { fitPenalized, penalizedFits } from "./penalized-rank";
export { reversedStatistics } from "./reversed-rank";
