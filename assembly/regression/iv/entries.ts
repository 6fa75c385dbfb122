export { diagnoseIv, instrumentalVariables } from "./iv";
export { ivDraws, ivMomentDraws, observeIv, tallyIvMoments } from "./iv-test";
