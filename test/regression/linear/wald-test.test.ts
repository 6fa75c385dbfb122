import { test } from "vitest";
import { ols, waldTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { localReference } from "../../support/shared.ts";
import { data, fit } from "./investment-equation.ts";

test("a joint test with HC3 errors matches statsmodels", () => {
  const { statistic, pValue } = waldTest(fit({ covariance: "hc3" }), {
    restrictions: ["gdp + 2 * rate = 3", "constant = -9"],
  });
  assertClose([statistic, pValue], localReference("regression").ols.wald, 1e-10);
});

test("restrictions are read with any names, and on both sides", () => {
  const odd = ols({ y: data.investment, "S&P 500": data.gdp, "a-b": data.rate }, { outcome: "y" });
  const statistic = (model, restrictions) => waldTest(model, { restrictions }).statistic;
  assertClose(statistic(odd, "-1.5e0 S&P 500 + 2 = a-b - 4"), statistic(fit(), "1.5*gdp+rate=6"), 1e-12);
  assertClose(statistic(fit(), "rate"), fit().coefficients[2].statistic ** 2, 1e-12);
  assertFails(() => statistic(fit(), "gpd = 1"), "invalid-option", /Did you mean "gdp"/);
  for (const text of ["gdp = 1 = 2", "gdp +", "", "gdp * rate", "2 *"])
    assertFails(() => statistic(fit(), [text]), "invalid-option", /Cannot read/);
  assertFails(() => statistic(fit(), ["gdp = 1", "2 gdp = 3"]), "invalid-option", /contradicts/);
});
