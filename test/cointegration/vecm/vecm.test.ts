import { describe, expect, test } from "vitest";
import {
  forecast,
  impulseResponse,
  johansen,
  selectSeries,
  vecm,
  vectorAutoregression,
} from "../../../bindings/index.ts";
import { cholesky } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { identity, invert, outer, plus, range, rowsOf, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ascending, centered, errorsOf, estimatesOf, positionsDrawn, rootDiagonal } from "../../support/regression.ts";
import { sharedPanel, sharedReference, sharedTest } from "../../support/shared.ts";
import { cointegrated, moments, named, rebuild, slowJohansen, slowVecm, testByDraws } from "../../support/slow-vecm.ts";

const y = cointegrated(generator(1), 3, 1, 82);
const data = named(y);

sharedTest("tests on alpha and beta match gretl, as matrices and as equations", async () => {
  const { variables, H, A, gretl } = sharedReference("vecm-restrictions");
  const denmark = selectSeries(await sharedPanel("denmark.csv"), variables);
  for (const [key, restrictions] of [
    ["beta", { beta: H }],
    ["beta", { beta: ["LRM + LRY = 0", "IBO + IDE = 0"] }],
    ["alpha", { alpha: A }],
    ["alpha", { alpha: ["IBO", "IDE"] }],
    ["both", { beta: H, alpha: A }],
  ]) {
    const { restrictionTest, logLikelihood } = vecm(denmark, { lags: 2, rank: 1, seasonal: true, ...restrictions });
    assertClose([restrictionTest.statistic, restrictionTest.pValue], [gretl[key].statistic, gretl[key].pValue], 1e-7);
    assertClose(logLikelihood, gretl[key].restrictedLogLikelihood, 1e-10);
  }
});

sharedTest("exogenous regressors match urca", async () => {
  const { H, urca } = sharedReference("vecm-restrictions").withExogenous;
  const uk = await sharedPanel("uk-ppp-uip.csv");
  const options = { lags: 2, deterministic: "constant", seasonal: true, exogenous: ["doilp0", "doilp1"] };
  assertClose(
    johansen(uk, options).tests.map(({ trace }) => trace.statistic),
    urca.trace,
    1e-9,
  );
  assertClose(vecm(uk, { ...options, rank: 2 }).beta, urca.beta, 1e-8);
  const { statistic, pValue, degreesOfFreedom } = vecm(uk, { ...options, rank: 2, beta: H }).restrictionTest;
  assertClose([statistic, pValue, degreesOfFreedom], [urca.statistic, urca.pValue, urca.df], 1e-8);
});

test.each([0, 1, 2])("at the rank %i, estimates and errors are those of least squares given beta", (rank) => {
  const fit = vecm(data, { lags: 3, rank, deterministic: "restricted-trend" });
  const { fits, pi } = slowVecm(y, 3, "restricted-trend", rank, transpose(fit.beta, rank));
  assertClose(pi, slowVecm(y, 3, "restricted-trend", rank).pi, 1e-9, 1);
  assertClose(
    fit.equations.map(estimatesOf),
    fits.map(({ coefficients }) => coefficients),
    1e-9,
  );
  assertClose(
    fit.equations.map(errorsOf),
    fits.map(({ classical }) => rootDiagonal(classical).map((error) => error * Math.sqrt((79 - 7 - rank) / 79))),
    1e-9,
  );
});

test("beta's standard errors are the mixed-normal ones", () => {
  const { vectors, alpha, residualCovariance } = vecm(data, { lags: 2, rank: 1 });
  const free = slowJohansen(y, 2, "restricted-constant").r1.slice(1);
  const [[information]] = times(transpose(alpha), invert(residualCovariance).inverse, alpha);
  const [fixed, ...errors] = errorsOf(vectors[0]);
  expect(fixed).toBeUndefined();
  assertClose(
    errors,
    rootDiagonal(invert(outer(free, free)).inverse).map((error) => error / Math.sqrt(information)),
    1e-9,
  );
});

test("at full rank it is the VAR", () => {
  const [fit, levels] = [
    vecm(data, { lags: 2, rank: 3, deterministic: "trend" }),
    vectorAutoregression(data, { lags: 2, deterministic: "trend" }),
  ];
  assertClose([fit.lagMatrices, fit.logLikelihood], [levels.lagMatrices, levels.logLikelihood], 1e-12);
  assertClose(...[fit, levels].map((model) => rowsOf(forecast(model, { horizon: 5 }).estimates)), 1e-10);
});

test("forecasts run the model on, and shocks leave no lasting trace in the relations", () => {
  const fit = vecm(data, { lags: 2, rank: 1 });
  const model = slowVecm(y, 2, "restricted-constant", 1);
  const longer = rebuild(
    y.map((x) => [...x, 0, 0, 0]),
    2,
    "restricted-constant",
    model,
    model.residuals.map((e) => [...e, 0, 0, 0]),
  );
  assertClose(
    transpose(rowsOf(forecast(fit, { horizon: 3 }).estimates)),
    longer.map((x) => x.slice(-3)),
    1e-9,
  );
  const { responses } = impulseResponse(fit, { horizon: 200, draws: 0 });
  const lasting = range(3).map((shock) => range(3).map((i) => responses[3 * shock + i].estimates[200]));
  assertClose(times(lasting, fit.beta.slice(0, 3)), [0, 0, 0], 1e-12, 1);
  expect(Math.abs(lasting[2][2])).toBeGreaterThan(0.1);
});

test("each series' tests are those of its restrictions, and a vector with no first weight is scaled on the next", () => {
  const { seriesTests } = vecm(data, { lags: 2, rank: 1 });
  const [without, exogenous] = [{ beta: "y1" }, { alpha: "y1" }].map((restriction) =>
    vecm(data, { lags: 2, rank: 1, ...restriction }),
  );
  assertClose(
    [seriesTests[0].exclusion.statistic, seriesTests[0].weakExogeneity.statistic],
    [without.restrictionTest.statistic, exogenous.restrictionTest.statistic],
    1e-10,
  );
  assertClose([without.beta[0], without.beta[1], exogenous.alpha[0]], [0, 1, 0], 1e-14);
});

describe("draws equal slow refits", () => {
  const samplesOf = (model) =>
    positionsDrawn(80, 39, 3).map((rows) =>
      rebuild(
        y,
        2,
        "none",
        model,
        model.residuals.map(centered).map((e) => rows.map((t) => e[t])),
      ),
    );

  test("for the test of a known vector", () => {
    const known = [[1, 0, -0.5]];
    const ratio = (x) =>
      80 *
      [slowVecm(x, 2, "none", 1, known), slowVecm(x, 2, "none", 1)]
        .map(({ residuals }) => invert(moments(residuals)).logDeterminant)
        .reduce((a, b) => a - b);
    const { restrictionTest } = vecm(data, {
      lags: 2,
      rank: 1,
      deterministic: "none",
      beta: transpose(known),
      draws: 39,
      seed: 3,
    });
    assertClose(
      [restrictionTest.pValue, restrictionTest.criticalValues["10%"]],
      testByDraws(ratio(y), samplesOf(slowVecm(y, 2, "none", 1, known)).map(ratio)),
      1e-8,
    );
  });

  test("for the bands of responses", () => {
    const next = (x) => {
      const { pi, shortRun, residuals } = slowVecm(x, 2, "none", 1);
      return times(plus(plus(identity(3), pi), shortRun), cholesky(moments(residuals)))[0][0];
    };
    const draws = ascending(samplesOf(slowVecm(y, 2, "none", 1)).map(next));
    const [{ estimates, lower, upper }] = impulseResponse(vecm(data, { lags: 2, rank: 1, deterministic: "none" }), {
      horizon: 1,
      draws: 39,
      level: 0.9,
      seed: 3,
    }).responses;
    assertClose([estimates[1], lower[1], upper[1]], [next(y), draws[1], draws[37]], 1e-8);
  });
});

test("impossible restrictions are refused with the reason", () => {
  assertFails(() => vecm(data, { rank: 4 }), "invalid-option", /at most 3/);
  assertFails(() => vecm(data, { rank: 1, beta: "y2 = -1" }), "invalid-option", /any scale/);
  assertFails(() => vecm(data, { rank: 2, alpha: ["y1", "y2"] }), "invalid-option", /room for 1 relation/);
  assertFails(() => vecm(data, { rank: 1, beta: [[1], [0]] }), "invalid-option", /a row for each/);
  assertFails(
    () => impulseResponse(vecm(data, { rank: 1 }), { identification: "long-run" }),
    "invalid-option",
    /reduced rank/,
  );
});
