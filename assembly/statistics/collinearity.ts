import { asMatrix, Dense } from "../core/boundary";
import { Dependence, findDependence } from "../linalg/basis";

/** Finds the first of the variables, which are rows, that is a linear combination of those before it. */
export function collinearity(variables: Dense): Dependence {
  return findDependence(asMatrix(variables));
}
