// The paper's plain sampler and Chib's identity share none of the further moves and nothing of the annealing. On a
// small model they mix well enough to check both.
import { expect, test } from "vitest";
import { identifiedFactorModel } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { named } from "../../support/slow-vecm.ts";
import { clusters } from "./panels.ts";

const data = named(clusters(1, [3, 0.8], [3, 0.8]).x.map((values) => values.slice(0, 40)));
const prior = { loadingVariance: 0.5, slopeVariance: 0.1, varianceShape: 4, varianceScale: 2, initialVariance: 2 };
const term = (series, weight) => ({ series, factor: "factor1", weight });

test.each([
  { errorLags: 1, dynamics: "diagonal" },
  { identification: "identity", errorCovariance: [["y1", "y2"]] },
  { identification: "unit-diagonal", restrictions: [{ sum: [term("y2", 1), term("y3", -1)], value: 0 }] },
])("both give one posterior and one marginal likelihood: %j", (model) => {
  const options = { ...model, factors: 2, anchors: ["y1", "y4"], prior, burnIn: 200, seed: 1 };
  const extended = identifiedFactorModel(data, { ...options, draws: 200, marginalLikelihood: { training: 25 } });
  const plain = identifiedFactorModel(data, {
    ...options,
    sampler: "plain",
    draws: 1500,
    thin: 2,
    marginalLikelihood: { training: 25, method: "chib" },
  });
  const gaps = plain.coefficients.map((one, j) => {
    const other = extended.coefficients[j];
    return (
      Math.abs(one.estimate - other.estimate) /
      one.standardError /
      Math.sqrt(1 / one.effectiveSize + 1 / other.effectiveSize)
    );
  });
  expect(Math.max(...gaps)).toBeLessThan(4);
  const [first, second] = [extended, plain].map((fit) => fit.marginalLikelihood);
  assertClose(first.estimate - second.estimate, 0, 4 * Math.hypot(first.simulationError, second.simulationError), 1);
});
