import { expect, test } from "vitest";
import { engine } from "../../bindings/engine/kernels.ts";
import { toProblem } from "../../bindings/statespace/system.ts";
import { toRecord } from "../support/matrix.ts";
import { generator } from "../support/random.ts";

test("a constant system soon stops computing covariances, but never while they still change", () => {
  const y = toRecord(generator(1).matrix(5000, 1));
  const distinct = (stateCovariance) =>
    engine.run((kernels) =>
      kernels.probeDistinctSteps(toProblem({ design: 1, observationCovariance: 1, transition: 1, stateCovariance }, y)),
    );
  expect(distinct(0.1)).toBeLessThan(100);
  // With a fixed level the variance is 1 / t.
  expect(distinct(0)).toBe(5000);
});
