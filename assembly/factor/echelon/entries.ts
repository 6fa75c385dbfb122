export {
  fitEchelonModel,
  fitStaticFactorModel,
  structuralDraws,
  structuralResponses,
} from "./echelon-factor-model";
export { echelonFormOf } from "./echelon-start";
