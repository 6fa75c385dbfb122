import { test } from "vitest";
import { denseOfRows } from "../../../bindings/engine/dense.ts";
import { engine } from "../../../bindings/engine/kernels.ts";
import { assertClose } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, mean } from "../../support/regression.ts";

// The whole estimator is checked against the prior's mean likelihood in identified-factor-model.test.ts.
test.each([1, 5])(
  "with %i targets, the estimate is the log of Chib's mean ratio, even where the densities would underflow",
  (targets) => {
    const random = generator(1);
    const [whole, training] = range(2).map(() => ({
      likelihoods: random.vector(targets),
      densities: random.matrix(targets, 4),
    }));
    const slowEstimate = (batches) => {
      const ordinate = ({ densities }, l) => mean(batches.map((b) => Math.exp(densities[l][b])));
      const ratio = (l) =>
        (Math.exp(whole.likelihoods[l] - training.likelihoods[l]) * ordinate(training, l)) / ordinate(whole, l);
      return Math.log(mean(range(targets).map(ratio)));
    };
    // Lowering all log densities by one amount leaves the ratios as they are.
    const lowered = ({ likelihoods, densities }) => ({
      logLikelihoods: Float64Array.from(likelihoods),
      logDensities: denseOfRows(
        densities.map((row) => row.map((value) => value - 1000)),
        4,
      ),
    });
    const { estimate, simulationError } = engine.run((kernels) =>
      kernels.chibEstimate(lowered(whole), lowered(training)),
    );
    const byBatch = range(4).map((b) => slowEstimate([b]));
    assertClose(
      [estimate, simulationError],
      [slowEstimate(range(4)), Math.hypot(...centered(byBatch)) / Math.sqrt(4 * 3)],
      1e-11,
      1,
    );
  },
);
