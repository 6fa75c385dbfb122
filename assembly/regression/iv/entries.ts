export { clusteredIvDraws, observeClusteredIv, tabulateClusteredIv } from "./cluster-test";
export { diagnoseIv } from "./diagnostics";
export { instrumentalVariables } from "./iv";
export { ivDraws, ivQuadraticFormDraws, observeIv, tallyIvQuadraticForms } from "./iv-test";
export { diagnoseIvRobustly } from "./robust-diagnostics";
