import { describe, test } from "vitest";
import { usMacro } from "../../../bindings/datasets/index.ts";
import { engleGranger, getSeries, stationarityTest, unitRootTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { cumulate, dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, estimatesOf } from "../../support/regression.ts";
import { localReference } from "../../support/shared.ts";

const reference = localReference("unit-root");
const values = (name) => getSeries(usMacro(), name).values;
const data = {
  gdp: values("realgdp").map(Math.log),
  cons: values("realcons").map(Math.log),
  inv: values("realinv").map(Math.log),
  rate: values("tbilrate"),
};
const TERMS = { n: "none", c: "constant", ct: "trend" };
/** Both programs' p-values come from simulations. */
const SIMULATION_ERROR = 0.002;

describe.each(reference.cases)("$series", ({ series, statsmodels, urca, gretl }) => {
  const y = data[series];

  test.each(Object.entries(TERMS))("ADF with %s matches statsmodels and gretl", (key, deterministic) => {
    const { statistic, pValue } = unitRootTest(y, { deterministic, differenceLags: 4 });
    assertClose(statistic, statsmodels[`adf_${key}`].statistic, 1e-9);
    assertClose(pValue, gretl[`adf_${key}`].pValue, SIMULATION_ERROR, 1);
    for (const criterion of ["aic", "bic"]) {
      const [ours, theirs] = [
        unitRootTest(y, { deterministic, differenceLags: criterion, maxLags: 12 }),
        statsmodels[`adf_${key}_${criterion.toUpperCase()}`],
      ];
      assertClose([ours.statistic, ours.differenceLags], [theirs.statistic, theirs.lags], 1e-9);
    }
  });

  test.each(Object.entries(TERMS).slice(1))(
    "DF-GLS, Phillips-Perron and KPSS with %s match urca",
    (key, deterministic) => {
      assertClose(
        unitRootTest(y, { method: "df-gls", deterministic, differenceLags: 4 }).statistic,
        urca[`dfgls_${key}`],
        1e-9,
      );
      assertClose(
        unitRootTest(y, { method: "phillips-perron", deterministic, hacLags: 4 }).statistic,
        urca[`ppZtau_${key}`],
        1e-9,
      );
      assertClose(stationarityTest(y, { deterministic, hacLags: 4 }).statistic, urca[`kpss_${key}`], 1e-9);
      const [ours, theirs] = [stationarityTest(y, { deterministic }), statsmodels[`kpss_${key}_auto`]];
      assertClose([ours.statistic, ours.hacLags], [theirs.statistic, theirs.lags], 1e-9);
    },
  );

  test("the p-value of DF-GLS with a constant matches gretl", () => {
    assertClose(
      unitRootTest(y, { method: "df-gls", differenceLags: 4 }).pValue,
      gretl.dfgls_c.pValue,
      SIMULATION_ERROR,
      1,
    );
  });
});

test.each(reference.engleGranger)(
  "Engle-Granger on $x matches statsmodels and gretl",
  ({ y, x, trend, statsmodels, gretl }) => {
    const found = engleGranger(data, { outcome: y, regressors: x, deterministic: TERMS[trend], differenceLags: 4 });
    assertClose(found.statistic, statsmodels.statistic, 1e-9);
    assertClose(found.pValue, gretl.pValue, SIMULATION_ERROR, 1);
    const estimates = estimatesOf(found);
    assertClose([...estimates.slice(-x.length), ...estimates.slice(0, -x.length)], statsmodels.coefficients, 1e-9);
  },
);

const walk = cumulate(generator(1).vector(100));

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

test("bad input is refused by name", () => {
  assertFails(() => unitRootTest(walk, { lags: 2 }), "unknown-option", /differenceLags/);
  assertFails(() => unitRootTest(walk.slice(0, 8), { differenceLags: 4 }), "too-few-rows", /13/);
  assertFails(() => unitRootTest(range(50), { deterministic: "trend" }), "collinear");
  assertFails(() => stationarityTest(range(50), { deterministic: "trend" }), "collinear");
  assertFails(() => stationarityTest(walk.with(3, null)), "missing-value", /row 4/);
  assertFails(() => engleGranger({ a: walk, b: walk }), "collinear");
});
