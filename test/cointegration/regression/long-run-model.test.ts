import { expect, test } from "vitest";
import { cointegratingRegression, selfNormalizedTest, shinTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { estimatesOf } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";
import { cut, data, integrated, N, powers, x, y } from "./slow-fits.ts";

test("bad input is refused by name", () => {
  for (const method of [cointegratingRegression, selfNormalizedTest, shinTest]) {
    assertFails(() => method({ y }), "shape-mismatch", /one regressor/);
    assertFails(() => method({ y, a: x[0], b: x[0] }), "collinear", /"b".*"a"/);
    assertFails(() => method(named(cut([y, ...x], 0, 8))), "too-few-rows", /11/);
    assertFails(() => method({ y, a: x[0].with(5, null) }), "missing-value", /"a".*row 6/);
  }
});

test("with a constant, nothing that rests on IM-OLS depends on the level of the series", () => {
  const figures = (columns) => {
    const test = selfNormalizedTest(columns, { draws: 39, seed: 1 });
    return [
      ...cointegratingRegression(columns)
        .coefficients.slice(1)
        .flatMap(({ estimate, standardError }) => [estimate, standardError]),
      shinTest(columns, { method: "im-ols", draws: 0 }).statistic,
      test.statistic,
      ...test.coefficients[0].interval,
    ];
  };
  const shifted = named([y, ...x].map((values, i) => values.map((value) => value + 900 * (i + 1))));
  assertClose(figures(shifted), figures(data), 1e-8);
});

test("the published IM-OLS takes the regressors as they are", () => {
  assertClose(
    estimatesOf(cointegratingRegression(data, { subtractFirst: false })).slice(1),
    integrated(powers(1), false).slopes,
    1e-9,
  );
});

test("a bandwidth past the sample is refused, and a wide one brings a warning", () => {
  assertFails(() => cointegratingRegression(data, { bandwidth: N + 1 }), "too-few-rows", /bandwidth of 91/);
  assertFails(() => selfNormalizedTest(data, { normalizer: "kernel", bandwidth: 1e300 }), "too-few-rows");
  for (const method of ["d-ols", "im-ols"])
    assertFails(() => shinTest(data, { method, hacLags: N - 1 }), "too-few-rows", /89 lags/);
  for (const { warnings } of [
    cointegratingRegression(data, { bandwidth: 40 }),
    shinTest(data, { hacLags: 40, draws: 0 }),
  ])
    expect(warnings[0]).toMatch(/third of the sample/);
});
