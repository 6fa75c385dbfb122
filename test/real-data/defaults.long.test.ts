// Every method, called on real data with no option that it does not need, says what an economist would expect.
import { describe, expect, test } from "vitest";
import { METHODS } from "../../bindings/methods/methods.ts";
import { economyTo } from "./economy.ts";
import { FACTOR_CHECKS } from "./factor-checks.ts";
import { INFERENCE_CHECKS } from "./inference-checks.ts";
import { NOWCAST_CHECKS } from "./nowcast-checks.ts";

const CHECKS = { ...NOWCAST_CHECKS, ...FACTOR_CHECKS, ...INFERENCE_CHECKS };
/** These take no data, or need the true values that only a simulation has. */
const WITHOUT_DATA = /^(simulate(?!States)|createRandom|monteCarlo|echelonForm|scoreSparseFactors)/;

test("every method that estimates something has a check", () => {
  const estimators = METHODS.filter(({ name, family }) => family !== "Data" && !WITHOUT_DATA.test(name));
  expect(Object.keys(CHECKS).sort()).toEqual(estimators.map(({ name }) => name).sort());
});

describe.each(["2019", "2021"])("on data to %s", (year) => {
  const economy = economyTo(year);
  test.each(Object.entries(CHECKS))("%s", (_, check) => check(economy));
});
