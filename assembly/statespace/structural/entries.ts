export { fitStructuralModel, structuralSystem } from "./structural-model";
