import { expect, test } from "vitest";
import { createSeries, fluctuationTest, periods } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, mean } from "../../support/regression.ts";

const [first, second] = generator(1).matrix(2, 60);

test("the fluctuation path is the moving sum over the whole sample's long-run deviation", () => {
  const differences = first.map((error, t) => error ** 2 - second[t] ** 2);
  const expected = range(41).map(
    (t) =>
      (20 * mean(differences.slice(t, t + 20))) /
      Math.sqrt((20 * dot(centered(differences), centered(differences))) / 60),
  );
  const result = fluctuationTest(
    createSeries(first, { start: "2000-01" }),
    createSeries(second, { start: "2000-01" }),
    {
      window: 20,
    },
  );
  assertClose([result.statistic, result.path.values], [Math.max(...expected.map(Math.abs)), expected], 1e-12);
  expect(periods(result.path)[0]).toBe("2001-08");
});

test.each([
  [0.1, 3.393],
  [0.3, 3.012],
  [0.5, 2.779],
  [0.9, 2.248],
])("for windows of %f of the sample, its critical value is Giacomini and Rossi's", (share, published) => {
  const [a, b] = generator(2).matrix(2, 300);
  assertClose(fluctuationTest(a, b, { window: 300 * share }).criticalValues["5%"], published, 0.02);
});
