import { test } from "vitest";
import { identifiedFactorModel } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean } from "../../support/regression.ts";
import { deviation } from "../../support/slow-factors.ts";

const RUNS = 200;

test("a marginal likelihood's simulation error is the spread of its estimate over seeds", () => {
  const data = generator(9)
    .matrix(10, 2)
    .map(([first, second]) => [first, first + second]);
  const runs = range(RUNS).map(
    (seed) =>
      identifiedFactorModel(data, {
        identification: "identity",
        center: false,
        prior: { loadingVariance: 0.5, slopeVariance: 0.1, varianceShape: 4, varianceScale: 3, initialVariance: 2 },
        marginalLikelihood: { training: 6 },
        burnIn: 20,
        draws: 50,
        seed,
      }).marginalLikelihood,
  );
  const stated = Math.sqrt(mean(runs.map(({ simulationError }) => simulationError ** 2)));
  // The spread has RUNS - 1 degrees of freedom, and each stated error has three. Their log ratio has this deviation.
  const noise = Math.sqrt(1 / (2 * (RUNS - 1)) + 1 / (6 * RUNS));
  assertClose(Math.log(stated / deviation(runs.map(({ estimate }) => estimate))), 0, 4 * noise, 1);
});
