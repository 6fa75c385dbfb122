export { fitEchelonModel } from "./echelon-factor-model";
export { echelonFormOf } from "./echelon-form";
export { fitStaticFactorModel } from "./static-factor-model";
export { structuralDraws, structuralResponses } from "./structural-responses";
