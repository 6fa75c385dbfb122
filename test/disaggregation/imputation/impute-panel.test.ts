import { expect, test } from "vitest";
import { imputePanel } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { times } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";
import { columnsOf, common, factors, x } from "./two-factors.ts";

test.each([
  ["tall-project", false],
  ["tall-wide", false],
  ["tall-wide", true],
  ["em", false],
])("%s recovers a panel that its factors make exactly (again: %s)", (method, reestimate) => {
  // Each series has the same mean with and without the first four periods.
  const exact = times(
    generator(2).matrix(10, 2),
    factors.map((values) =>
      values.map((value, t) => (t < 4 ? mean(values.slice(4)) + [1, -1, 2, -2][t] * values[0] : value)),
    ),
  );
  const imputed = imputePanel(
    named(exact.map((values, i) => values.map((value, t) => (i > 6 && t < 4 ? null : value)))),
    { factors: 2, method, reestimate },
  );
  assertClose(columnsOf(imputed.panel), exact, 1e-5);
  expect(imputed.filled).toBe(12);
});

test("outliers are replaced, and listed", () => {
  const imputed = imputePanel(named(x.with(2, x[2].with(9, 500))), { factors: 2, outliers: 10 });
  expect(imputed.outliers).toEqual([{ series: "y3", period: "row 10", value: 500 }]);
  assertClose(imputed.panel.series[2].values[9], common[3][9], 1, 1);
  assertFails(
    () => imputePanel(named(x.map((values, i) => values.with(i, null))), { method: "tall-project" }),
    "missing-value",
    /"em"/,
  );
});
