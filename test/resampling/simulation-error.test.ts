import { expect, test } from "vitest";
import {
  archTest,
  bootstrap,
  bootstrapRank,
  ivTest,
  ols,
  selfNormalizedTest,
  vecm,
  zeroSumTest,
} from "../../bindings/index.ts";
import { assertClose } from "../support/assert.ts";
import { quarterly, quarterlyPanel } from "../support/peers.ts";
import { mean } from "../support/regression.ts";

const DRAWS = 199;
const drawn = { draws: DRAWS, seed: 1 };
const rates = quarterlyPanel(["rate", "inflation"]);
const regression = () =>
  ols(quarterly, { outcome: "government", regressors: ["gdp"], restrictions: "gdp = 0", ...drawn });
const instrumented = { outcome: "government", endogenous: "gdp", instruments: ["investment", "consumption"] };
const ofMean = (interval) => bootstrap(quarterly.government, { statistic: mean, interval, ...drawn }).coefficients[0];

// A share p of B independent draws has the variance p (1 - p) / B. An equal-tailed p-value is twice such a share.
test.each([
  ["a symmetric bootstrap test", 1, () => ofMean("symmetric-basic")],
  ["an equal-tailed bootstrap test", 2, () => ofMean("basic")],
  ["a coefficient's wild bootstrap", 1, () => regression().coefficients[1]],
  ["a Wald test's wild bootstrap", 1, () => regression().wald],
  ["ivTest", 1, () => ivTest(quarterly, { ...instrumented, statistic: "anderson-rubin", ...drawn })],
  ["archTest", 1, () => archTest(quarterly.government, drawn)],
  ["bootstrapRank", 1, () => bootstrapRank(rates, { lags: 2, ...drawn }).tests[0].trace],
  ["vecm", 1, () => vecm(rates, { lags: 2, rank: 1, beta: "rate + inflation = 0", ...drawn }).restrictionTest],
  ["zeroSumTest", 1, () => zeroSumTest(rates, drawn)],
  [
    "selfNormalizedTest",
    1,
    () =>
      selfNormalizedTest(rates, { outcome: "rate", regressors: "inflation", restrictions: "inflation = 1", ...drawn }),
  ],
])("the simulation error of %s is the binomial one", (_, sides, run) => {
  const { pValue, simulationError } = run();
  const share = pValue / sides;
  expect(pValue).toBeLessThan(1);
  assertClose(simulationError, sides * Math.sqrt((share * (1 - share)) / DRAWS), 1e-14);
});
