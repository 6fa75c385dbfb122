import { test } from "vitest";
import { simulateLoadings } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { mean } from "../../support/regression.ts";

test("a share s_0 b of the prior's loadings is not zero, and their variance is the mean of tau", () => {
  const drawn = simulateLoadings({ series: 50, draws: 4000, share: 0.3, slabShape: 5, slabScale: 2, seed: 1 })
    .flat()
    .filter((value) => value !== 0);
  assertClose([drawn.length / 200_000, mean(drawn.map((value) => value * value))], [0.24, 0.5], 0.04);
});
