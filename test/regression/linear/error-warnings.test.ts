import { expect, test } from "vitest";
import { ols } from "../../../bindings/index.ts";
import { cumulate } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";

const warningsOf = ([y, x], options) => ols({ y, x }, { outcome: "y", ...options }).warnings;
const movingSum = (shocks) => shocks.map((shock, t) => shock + (shocks[t - 1] ?? 0));

test("a regression of one walk on another is called spurious, with dates or without, and with HAC errors too", () => {
  const walks = generator(1).matrix(2, 300).map(cumulate);
  expect(warningsOf(walks)[0]).toMatch(/^If the rows are periods.*spurious/);
  expect(warningsOf(walks, { covariance: "hac" })).toContainEqual(expect.stringMatching(/^The residuals.*spurious/));
});

test("autocorrelation calls for HAC errors, which are trusted only in a long sample", () => {
  const [short, long] = [60, 600].map((periods) => generator(1).matrix(2, periods).map(movingSum));
  expect(warningsOf(long)).toEqual([expect.stringMatching(/autocorrelated.*"hac"/)]);
  expect(warningsOf(short, { covariance: "hac" })).toEqual([expect.stringMatching(/too short/)]);
  expect(warningsOf(long, { covariance: "hac" })).toEqual([]);
  expect(warningsOf(generator(1).matrix(2, 600))).toEqual([]);
});
