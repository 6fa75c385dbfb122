import { describe, expect, test } from "vitest";
import { unitRootTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { cumulate, dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, ones, regress } from "../../support/regression.ts";
import { data, reference, SIMULATION_ERROR, TERMS, walk } from "./cases.ts";

describe.each(reference.cases)("$series", ({ series, statsmodels, urca, gretl }) => {
  const y = data[series];

  test.each(Object.entries(TERMS))("ADF with %s matches statsmodels and gretl", (key, deterministic) => {
    const { statistic, pValue } = unitRootTest(y, { deterministic, differenceLags: 4 });
    assertClose(statistic, statsmodels[`adf_${key}`].statistic, 1e-9);
    assertClose(pValue, gretl[`adf_${key}`].pValue, SIMULATION_ERROR, 1);
    for (const criterion of ["aic", "bic"]) {
      const [ours, theirs] = [
        unitRootTest(y, { deterministic, differenceLags: criterion, maxLags: 12, draws: 0 }),
        statsmodels[`adf_${key}_${criterion.toUpperCase()}`],
      ];
      assertClose([ours.statistic, ours.differenceLags], [theirs.statistic, theirs.lags], 1e-9);
    }
  });

  test.each(Object.entries(TERMS).slice(1))("DF-GLS and Phillips-Perron with %s match urca", (key, deterministic) => {
    assertClose(
      unitRootTest(y, { method: "df-gls", deterministic, differenceLags: 4 }).statistic,
      urca[`dfgls_${key}`],
      1e-9,
    );
    assertClose(
      unitRootTest(y, { method: "phillips-perron", deterministic, hacLags: 4, draws: 0 }).statistic,
      urca[`ppZtau_${key}`],
      1e-9,
    );
  });

  test("the p-value of DF-GLS with a constant matches gretl", () => {
    assertClose(
      unitRootTest(y, { method: "df-gls", deterministic: "constant", differenceLags: 4 }).pValue,
      gretl.dfgls_c.pValue,
      SIMULATION_ERROR,
      1,
    );
  });
});

test("the variance ratio is that of the partial sums, in any units", () => {
  const e = centered(walk);
  const expected = dot(cumulate(e), cumulate(e)) / (100 ** 2 * dot(e, e));
  for (const unit of [1, 1e-8, 1e12])
    assertClose(
      unitRootTest(
        walk.map((value) => unit * value),
        { method: "variance-ratio" },
      ).statistic,
      expected,
      1e-12,
    );
});

test.each(Object.keys(data))("for %s, DF-GLS can choose its lags on the series less its GLS mean", (name) => {
  const y = Array.from(data[name]);
  const quasiDifferences = (x) => x.map((value, t) => value - (1 - 7 / y.length) * (x[t - 1] ?? 0));
  const [level] = regress([quasiDifferences(ones(y.length))], quasiDifferences(y)).coefficients;
  const detrended = y.map((value) => value - level);
  const gls = unitRootTest(y, { method: "df-gls", deterministic: "constant", lagDetrending: "gls", draws: 0 });
  const plain = unitRootTest(detrended, { deterministic: "none", draws: 0 });
  expect(gls.differenceLags).toBe(plain.differenceLags);
  assertClose([gls.statistic, gls.pValue], [plain.statistic, plain.pValue], 1e-9);
});

test.each(Object.keys(data))("for %s, DF-GLS takes the lags of ADF by default", (name) => {
  const { differenceLags } = unitRootTest(data[name], { draws: 0 });
  const [chosen, given] = [{}, { differenceLags }].map((lags) =>
    unitRootTest(data[name], { method: "df-gls", draws: 0, ...lags }),
  );
  expect(chosen).toEqual(given);
});

test("DF-GLS finds a stationary series that starts far from its mean", () => {
  const rejections = (lagDetrending) =>
    range(40).filter((seed) => {
      const y = generator(seed).vector(500).with(0, 2);
      return unitRootTest(y, { method: "df-gls", deterministic: "constant", lagDetrending }).pValue <= 0.05;
    }).length;
  expect(rejections("ols")).toBeGreaterThan(30);
  expect(rejections("gls")).toBeLessThan(20);
});

test("bad input is refused by name", () => {
  assertFails(() => unitRootTest(walk, { lagDetrending: "gls" }), "invalid-option", /df-gls/);
  assertFails(() => unitRootTest(walk, { lags: 2 }), "unknown-option", /differenceLags/);
  assertFails(() => unitRootTest(walk.slice(0, 8), { differenceLags: 4 }), "too-few-rows", /13/);
  assertFails(() => unitRootTest(range(50), { deterministic: "trend" }), "collinear");
});

test("no test takes more lags than the sample has room for", () => {
  const y = generator(1).vector(40);
  expect(unitRootTest(y, { method: "phillips-perron", hacLags: 38 }).hacLags).toBe(38);
  assertFails(
    () => unitRootTest(y, { method: "phillips-perron", hacLags: 39 }),
    "too-few-rows",
    /39 lags.*at least 41/,
  );
  for (const method of ["adf", "df-gls"])
    for (const option of ["differenceLags", "maxLags"])
      assertFails(() => unitRootTest(y, { method, [option]: 39 }), "too-few-rows");
});
