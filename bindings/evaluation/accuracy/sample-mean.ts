import { engine, type Kernels } from "../../engine/kernels.ts";

/** The mean of independent values, with its standard errors as an estimate and as a forecast of one more. */
export function meanWithErrors(values: Float64Array): ReturnType<Kernels["meanWithErrors"]> {
  return engine.run((kernels) => kernels.meanWithErrors(values));
}

export function meanOf(values: ArrayLike<number>): number {
  return meanWithErrors(Float64Array.from(values)).estimate;
}
