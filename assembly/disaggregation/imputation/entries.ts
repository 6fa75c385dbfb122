export {
  commonComponent,
  estimateStaticFactors,
  iterateGaps,
  projectGaps,
  smoothGaps,
  tallWideCommon,
} from "./impute-indicator";
