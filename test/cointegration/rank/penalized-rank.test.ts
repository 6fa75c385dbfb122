import { expect, test } from "vitest";
import { penalizedRank } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { invert, outer, plus, range, sum, times } from "../../support/matrix.ts";
import { moments, named, slowJohansen, slowVecm } from "../../support/slow-vecm.ts";
import { y } from "./sample.ts";

const parameters = (rank, lags) => 3 + 9 * (lags - 1) + 6 * rank - rank ** 2;

test("in the paper's form, the criterion is the mean squared residual plus the penalty", () => {
  const fit = penalizedRank(named(y), { maxLags: 3, whiten: false, penalty: "m3" });
  const penalty = (Math.log(79) / 6 + (4 / 3) * Math.log(Math.log(79))) / 79;
  const least = Math.min(...fit.criteria.flatMap(({ values }) => values));
  const squares = sum(fit.residuals.series.flatMap(({ values }) => [...values].map((e) => e * e))) / 79;
  assertClose([fit.penalty, least], [penalty, squares + penalty * parameters(fit.rank, fit.lags)], 1e-11);
  for (const { lags, values } of fit.criteria) {
    const { r0, r1 } = slowJohansen(
      y.map((x) => x.slice(3 - lags)),
      lags,
      "constant",
    );
    const explained = times(moments(r0, r1), invert(moments(r1)).inverse, moments(r1, r0));
    const traces = [moments(r0), plus(moments(r0), explained, -1)].map((a) => sum(a.map((row, i) => row[i])));
    assertClose(
      [values[0], values[3]],
      [traces[0] + penalty * parameters(0, lags), traces[1] + penalty * parameters(3, lags)],
      1e-10,
    );
  }
});

test("the likelihood form is Johansen's fit", () => {
  const fit = penalizedRank(named(y), { lags: 2, criterion: "likelihood", penalty: 0.05 });
  assertClose(
    fit.criteria[0].values,
    range(4).map(
      (rank) => invert(moments(slowVecm(y, 2, "constant", rank).residuals)).logDeterminant + 0.05 * parameters(rank, 2),
    ),
    1e-10,
  );
  assertClose(outer(fit.alpha, fit.beta), slowVecm(y, 2, "constant", fit.rank).pi, 1e-9);
});

test("by default the units do not matter; in the paper's form they do, with a warning", () => {
  const rescaled = named(y.map((x, i) => x.map((value) => value * [1e6, 1e-5, 30][i])));
  const [plain, other] = [named(y), rescaled].map((data) => penalizedRank(data));
  assertClose(
    other.criteria.map(({ values }) => values),
    plain.criteria.map(({ values }) => values),
    1e-9,
  );
  expect([other.rank, other.lags]).toEqual([1, 1]);
  expect(penalizedRank(rescaled, { whiten: false }).warnings.join()).toMatch(/units/);
});

test("a given rank leaves the lags to be chosen at that rank, and weights give their own penalty", () => {
  const fit = penalizedRank(named(y), { maxLags: 3, rank: 2, penalty: { xi: 0.01, eta: 0.02 } });
  const atRank = fit.criteria.map(({ values }) => values[2]);
  expect([fit.rank, fit.lags]).toEqual([2, 1 + atRank.indexOf(Math.min(...atRank))]);
  assertClose(fit.penalty, (0.01 * Math.log(79) + 0.04 * Math.log(Math.log(79))) / 79, 1e-14);
  assertFails(() => penalizedRank(named(y), { rank: 4 }), "invalid-option", /at most 3/);
});

test("the errors are whitened by the degrees of freedom, or else by the periods", () => {
  // At the full rank and the most lags, the whitened squares of each of the 3 series sum to the divisor.
  const fitOfLargest = (options) =>
    penalizedRank(named(y), { lags: 2, penalty: 0.01, ...options }).criteria[0].values[3] - 0.01 * parameters(3, 2);
  assertClose([fitOfLargest({}), fitOfLargest({ smallSample: false })], [(3 * (80 - 7)) / 80, 3], 1e-10);
});

test("by default each relation costs the larger of BIC's penalty and its floor", () => {
  const options = { lags: 2, deterministic: "restricted-constant" };
  const [floored, plain] = [penalizedRank(named(y), options), penalizedRank(named(y), { ...options, penalty: "bic" })];
  const extras = floored.leastPenalties.map((least, rank) => Math.max(least - (5 - 2 * rank) * plain.penalty, 0));
  expect(Math.max(...extras)).toBeGreaterThan(0);
  assertClose(
    floored.criteria[0].values,
    plain.criteria[0].values.map((value, rank) => value + sum(extras.slice(0, rank))),
    1e-12,
  );
});
