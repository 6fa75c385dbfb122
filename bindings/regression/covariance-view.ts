import { count, grouped } from "../core/wording.ts";
import type { Test } from "../distributions/tails.ts";
import { formatFixed, formatNumber, formatPValue } from "../view/numbers.ts";
import type { Fact } from "../view/view.ts";
import type { CovarianceRecord } from "./covariance.ts";
import type { ModelRecord } from "./fixed-effects.ts";

export function errorsFact(errors: CovarianceRecord<string>): Fact {
  const { method, clusters, twoWay, nestedEffects, kernel, bandwidth = 0, prewhitened } = errors;
  const hac =
    kernel && `HAC, ${kernel} kernel, bandwidth ${formatNumber(bandwidth, 3)}${prewhitened ? ", prewhitened" : ""}`;
  const groups = twoWay?.map(({ name, clusters }) => `${name} (${count(clusters, "cluster")})`).join(" and ");
  const clustered = `by ${groups ?? `${clusters} clusters`}${nestedEffects ? ", not counting nested effects" : ""}`;
  return ["Standard errors", hac ?? (clusters ? clustered : method.replace(/^hc/, "HC"))];
}

export function modelFacts({ fixedEffects, rowWeights }: ModelRecord): Fact[] {
  const effects = fixedEffects?.map(({ name, levels }) => `${name} (${grouped(levels)})`).join(", ");
  return [
    ...(effects ? [["Fixed effects", effects] as const] : []),
    ...(rowWeights === undefined ? [] : [["Weights", rowWeights] as const]),
  ];
}

/** The within R-squared and the test of all slopes, as far as the fit has them. */
export function slopeFacts({
  withinRSquared,
  fTest,
}: {
  readonly withinRSquared?: number;
  readonly fTest?: Test;
}): Fact[] {
  const facts: Fact[] = withinRSquared === undefined ? [] : [["Within R-squared", formatFixed(withinRSquared, 4)]];
  if (!fTest) return facts;
  const { statistic, degreesOfFreedom = [], pValue } = fTest;
  const name = `${degreesOfFreedom.length > 1 ? "F" : "chi-squared"}(${degreesOfFreedom.join(", ")})`;
  return [...facts, ["No slopes", `${name} = ${formatNumber(statistic)}, p-value ${formatPValue(pValue)}`]];
}
