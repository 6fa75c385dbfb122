// The smoother in its two forms, by name.
import { FilterPass } from "../statespace/filter";
import { Smoother } from "../statespace/smoother";

const WITH_COVARIANCES = true;

export function smootherOfMeans(pass: FilterPass): Smoother {
  return new Smoother(pass, !WITH_COVARIANCES);
}

export function smootherWithCovariances(pass: FilterPass): Smoother {
  return new Smoother(pass, WITH_COVARIANCES);
}
