import { formatNumber } from "../view/numbers.ts";
import type { Fact } from "../view/view.ts";
import type { CovarianceRecord } from "./covariance.ts";

export function errorsFact({ method, clusters, kernel, bandwidth = 0, prewhitened }: CovarianceRecord<string>): Fact {
  const hac =
    kernel && `HAC, ${kernel} kernel, bandwidth ${formatNumber(bandwidth, 3)}${prewhitened ? ", prewhitened" : ""}`;
  return ["Standard errors", hac ?? (clusters ? `by ${clusters} clusters` : method.replace(/^hc/, "HC"))];
}
