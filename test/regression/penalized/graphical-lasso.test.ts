import { expect, test } from "vitest";
import { graphicalLasso } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { identity, invert, plus, range, sum, times } from "../../support/matrix.ts";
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

test.each(["ebic", "bic"])("%s finds the one true link, in any units", (criterion) => {
  const [a, b, c, d] = generator(3).matrix(4, 500);
  const { precision } = graphicalLasso({ a, b: b.map((value, t) => 1e6 * (value + 0.6 * a[t])), c, d }, { criterion });
  expect(precision.map((row) => sum(row.map((value) => Number(value !== 0))))).toEqual([2, 2, 1, 1]);
});

const linksOf = ({ precision }) =>
  precision.flatMap((row, i) => range(i).flatMap((j) => (row[j] === 0 ? [] : [[j, i]])));

test("the default finds exactly the links of a chain", () => {
  const chain = generator(1).matrix(10, 1000);
  for (let i = 1; i < chain.length; i++) chain[i] = chain[i].map((value, t) => value + 0.5 * chain[i - 1][t]);
  expect(linksOf(graphicalLasso(named(chain)))).toEqual(range(9).map((i) => [i, i + 1]));
});

test.each(["ebic", "bic"])("%s reports no link that is only rounding", (criterion) => {
  for (const seed of range(40)) {
    const fit = graphicalLasso(named(generator(seed).matrix(6, 50)), { criterion });
    expect(linksOf(fit).filter(([i, j]) => Math.abs(fit.precision[i][j]) < 1e-10)).toEqual([]);
  }
});

test("a criterion is refused beside a penalty", () => {
  assertFails(
    () => graphicalLasso(named(correlated(3, 20)), { penalty: 0.1, criterion: "bic" }),
    "invalid-option",
    /criterion/,
  );
});
