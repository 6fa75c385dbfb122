import { expect, test } from "vitest";
import { forecast, generalizedFactorModel, getSeries, slice } from "../../../bindings/index.ts";
import { autoregress } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { fredPanel, sharedTest } from "../../support/shared.ts";
import { named } from "../../support/slow-vecm.ts";
import { dynamicPanel } from "./dynamic-panel.ts";

const T = 200;
const { x } = dynamicPanel(3, 20, T);
const persistent = autoregress(generator(4).vector(T), 0.9);
const ROBUST = { factors: 2, robust: true, permutations: 2, horizon: 1, seed: 1 };

/** The share of a last deviation of 30 that reaches the forecast of a persistent series, whose shocks have variance one. */
function shareKept(deviation, options = {}) {
  const [plain, moved] = [persistent, persistent.map((value, t) => value + deviation(T - t))].map((own) =>
    getSeries(forecast(generalizedFactorModel({ ...named(x), own }, { ...ROBUST, ...options })).estimates, "own"),
  );
  return (moved.values[0] - plain.values[0]) / 30;
}

test("a robust forecast follows a deviation that builds up or lasts, unless all outliers are to go", () => {
  const slide = (age) => Math.max(32 - 2 * age, 0);
  expect(shareKept(slide)).toBeGreaterThan(0.8);
  expect(shareKept((age) => (age <= 6 ? 30 : 0))).toBeGreaterThan(0.8);
  expect(Math.abs(shareKept(slide, { idiosyncraticOutliers: "all" }))).toBeLessThan(0.2);
});

test.each([1, 2])("a robust forecast ignores %i outliers at the end of a persistent series", (length) => {
  expect(Math.abs(shareKept((age) => (age <= length ? 30 : 0)))).toBeLessThan(0.1);
});

sharedTest("in March 2009 the robust forecast of housing starts is within 15% of April's 478,000", async () => {
  const panel = slice(await fredPanel(), { from: "1999-04", to: "2009-03" });
  const [logStarts] = getSeries(forecast(generalizedFactorModel(panel, ROBUST)).estimates, "HOUST").values;
  expect(Math.abs(Math.exp(logStarts) / 478 - 1)).toBeLessThan(0.15);
});
