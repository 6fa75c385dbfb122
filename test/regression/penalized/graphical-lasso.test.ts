import { expect, test } from "vitest";
import { graphicalLasso } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { identity, invert, plus, sum, times } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered } from "../../support/regression.ts";
import { moments, named } from "../../support/slow-vecm.ts";

const correlated = (series, periods) =>
  times(plus(identity(series), generator(1).stable(series)), generator(2).matrix(series, periods));

test.each([
  [5, 50],
  [25, 12],
])("the estimate from %i series and %i periods meets the optimality conditions", (series, periods) => {
  const y = correlated(series, periods);
  const { precision, covariance } = graphicalLasso(named(y), { penalty: 0.15, standardize: false });
  assertClose(times(precision, covariance), identity(series), 1e-7);
  const slopes = plus(covariance, moments(y.map(centered)), -1).map((row, i) =>
    row.map((gap, j) => (precision[i][j] === 0 ? Math.trunc(gap / 0.15) : gap / 0.15)),
  );
  assertClose(
    slopes,
    precision.map((row, i) => row.map((value, j) => (i === j ? 0 : Math.sign(value)))),
    1e-6,
  );
});

test("with no penalty the estimate is the inverse covariance", () => {
  const y = correlated(4, 40);
  assertClose(graphicalLasso(named(y), { penalty: 0 }).precision, invert(moments(y.map(centered))).inverse, 1e-9);
  assertFails(() => graphicalLasso({ a: y[0], b: y[0] }, { penalty: 0 }), "collinear");
});

test("BIC finds the one true link, in any units", () => {
  const [a, b, c, d] = generator(3).matrix(4, 500);
  const { precision } = graphicalLasso({ a, b: b.map((value, t) => 1e6 * (value + 0.6 * a[t])), c, d });
  expect(precision.map((row) => sum(row.map((value) => Number(value !== 0))))).toEqual([2, 2, 1, 1]);
});
