import { expect, test } from "vitest";
import { monteCarlo } from "../../../bindings/index.ts";
import { assertEachClose, fieldOf } from "../../support/peers.ts";
import { localReference } from "../../support/shared.ts";

test("the figures of a study that R ran, and their Monte Carlo errors, are R's", () => {
  const { truth, trials, figures } = localReference("monte-carlo");
  const trial = (random) => {
    const { estimate, pValue, lower, upper } = trials[random.trial];
    return { estimate, positive: estimate > 0, t: { pValue }, mean: { truth, estimate, interval: [lower, upper] } };
  };
  const found = monteCarlo({ trial }, { trials: trials.length, significance: 0.1, seed: 1 }).figures;
  expect(fieldOf(found, "measure")).toEqual(Object.keys(figures));
  assertEachClose(
    found.map(({ estimate, standardError }) => [estimate, standardError]),
    Object.values(figures),
    1e-12,
  );
});
