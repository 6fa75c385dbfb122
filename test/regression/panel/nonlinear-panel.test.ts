import { expect, test } from "vitest";
import { nonlinearPanel, ols } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ascending, errorsOf, estimatesOf, positionsDrawn } from "../../support/regression.ts";
import { localReference } from "../../support/shared.ts";

const { works, a, b, ...peer } = localReference("regression").panel;
const rows = works.flatMap((path, id) => path.map((y, t) => ({ id, t, y, a: a[id][t], b: b[id][t] })));
const fit = (options = {}, table = rows) =>
  nonlinearPanel(table, {
    outcome: "y",
    unit: "id",
    period: "t",
    regressors: ["a", "b"],
    lags: 1,
    draws: 0,
    ...options,
  });
const maximum = (first, last, options = {}) =>
  estimatesOf(
    fit(
      { ...options, estimator: "maximum-likelihood" },
      rows.filter(({ t }) => t >= first - 1 && t <= last),
    ),
  );

test.each(["probit", "logit"])("the %s maximum is that of statsmodels with unit and period dummies", (family) => {
  const result = fit({ family, periodEffects: true, estimator: "maximum-likelihood" });
  const effects = [...result.periodEffects.slice(1), ...result.fixedEffects].map(({ estimate }) => estimate);
  assertClose([...estimatesOf(result), ...effects], peer[family].parameters, 1e-10);
  assertClose(errorsOf(result), peer[family].standardErrors, 1e-8);
  assertClose(result.logLikelihood, peer[family].logLikelihood, 1e-13);
  expect(result).toMatchObject({
    droppedUnits: works.filter((path) => new Set(path.slice(1)).size === 1).length,
    valid: false,
  });
});

test("the Gaussian family is least squares with unit dummies", () => {
  const result = fit({
    family: "gaussian",
    outcome: "a",
    regressors: ["b", "y"],
    lags: 0,
    estimator: "maximum-likelihood",
  });
  const plain = ols(
    rows.map((row) => ({ ...row, id: `u${row.id}` })),
    { outcome: "a", regressors: ["b", "y", "id"], constant: false },
  );
  assertClose(
    [...estimatesOf(result), ...result.fixedEffects.map(({ estimate }) => estimate)],
    estimatesOf(plain),
    1e-12,
  );
  assertClose(errorsOf(result), errorsOf(plain).slice(0, 2), 1e-12);
  assertClose(result.logLikelihood, plain.logLikelihood, 1e-12);
});

test("on two periods, the logit maximum is twice the conditional one", () => {
  // With x = 0 then 1, the conditional estimate is the log odds of changing up against down.
  const paths = [...Array(9).fill([0, 1]), ...Array(4).fill([1, 0]), [1, 1], [0, 0]];
  const table = paths.flatMap((path, id) => path.map((y, t) => ({ id, t, y, a: t })));
  assertClose(
    estimatesOf(fit({ family: "logit", regressors: "a", lags: 0, estimator: "maximum-likelihood" }, table)),
    2 * Math.log(9 / 4),
    1e-11,
  );
});

test.each([false, true])(
  "the jackknife combines the halves, for even and odd lengths (period effects: %s)",
  (periodEffects) => {
    const options = { periodEffects, regressors: ["a"] };
    const part = (first, last, j) => maximum(first, last, options)[j];
    assertClose(
      estimatesOf(fit(options)),
      [0, 1].map((j) => 2 * part(1, 8, j) - (part(1, 4, j) + part(5, 8, j)) / 2),
      1e-10,
    );
    const cuts = (j) => (3 * part(1, 3, j) + 4 * part(4, 7, j) + 4 * part(1, 4, j) + 3 * part(5, 7, j)) / 14;
    assertClose(
      estimatesOf(
        fit(
          options,
          rows.filter(({ t }) => t < 8),
        ),
      ),
      [0, 1].map((j) => 2 * part(1, 7, j) - cuts(j)),
      1e-10,
    );
  },
);

test("the jackknife's error is the curvature of the profile likelihood at its estimate", () => {
  const result = fit({ family: "logit", regressors: "a", lags: 0 });
  const profile = (slope) =>
    works.reduce((total, path, id) => {
      if (new Set(path).size === 1) return total;
      const chances = (effect) => path.map((_, t) => 1 / (1 + Math.exp(-effect - slope * a[id][t])));
      let [low, high] = [-30, 30];
      for (let step = 0; step < 70; step++) {
        if (chances((low + high) / 2).reduce((gap, p, t) => gap + p - path[t], 0) > 0) high = (low + high) / 2;
        else low = (low + high) / 2;
      }
      return total + chances(low).reduce((sum, p, t) => sum + Math.log(path[t] ? p : 1 - p), 0);
    }, 0);
  const [{ estimate, standardError }] = result.coefficients;
  assertClose(
    standardError ** -2,
    (2 * profile(estimate) - profile(estimate + 1e-3) - profile(estimate - 1e-3)) / 1e-6,
    1e-6,
  );
});

test.each([
  ["probit", "jackknife"],
  ["logit", "maximum-likelihood"],
  ["gaussian", "jackknife"],
])("a %s draw of the %s equals a fit of the units drawn", (family, estimator) => {
  const result = fit({ family, estimator, draws: 19, seed: 4, level: 0.9 });
  const refits = positionsDrawn(60, 19, 4).map((units) =>
    fit(
      { family, estimator },
      units.flatMap((from, id) => rows.slice(9 * from, 9 * from + 9).map((row) => ({ ...row, id }))),
    ),
  );
  result.coefficients.forEach(({ estimate, standardError, interval }, j) => {
    assertClose(
      result.replicates[j],
      refits.map((refit) => estimatesOf(refit)[j]),
      1e-7,
    );
    const critical = ascending(
      refits.map((refit) => Math.abs(estimatesOf(refit)[j] - estimate) / errorsOf(refit)[j]),
    )[17];
    // A draw's Hessian is taken one step, of at most 1e-5, before its end.
    assertClose(interval[1] - estimate, critical * standardError, 1e-4);
  });
});

test("units and far outliers do not disturb the fit", () => {
  const moved = rows.map((row) => ({ ...row, a: 1e12 * (row.a + 1e4 + row.id), b: 1e-8 * row.b }));
  assertClose(
    fit({}, moved).coefficients.map(({ statistic }) => statistic),
    fit().coefficients.map(({ statistic }) => statistic),
    1e-8,
  );
  // An observation that the model predicts with certainty adds nothing, however far out it is.
  const at = rows.findIndex(({ id, t, y }) => t === 4 && y === 1 && works[id].slice(1).filter(Boolean).length === 4);
  for (const family of ["probit", "logit"]) {
    const far = (distance) =>
      estimatesOf(fit({ family, estimator: "maximum-likelihood" }, rows.with(at, { ...rows[at], a: distance })));
    assertClose(far(1e4), far(40), 1e-8);
  }
});

test("a coefficient that a half does not identify is left uncorrected, with a warning", () => {
  const table = rows.map((row) => ({ ...row, late: row.t > 4 ? row.b : 0 }));
  const result = fit({ regressors: ["a", "late"], draws: 19, seed: 1 }, table);
  expect(result.warnings[0]).toMatch(/does not identify "late"/);
  expect(result.coefficients.flatMap(({ interval }) => interval).every(Number.isFinite)).toBe(true);
});

test("draws with no maximum are counted", () => {
  const random = generator(5);
  const table = range(14).flatMap((id) =>
    random.vector(4).map((x, t) => ({ id, t, a: x, y: Number(x + random.normal() > 0) })),
  );
  const result = fit({ regressors: "a", lags: 0, estimator: "maximum-likelihood", draws: 999, seed: 1 }, table);
  expect(result.failedDraws).toBeGreaterThan(0);
  expect(result.warnings.at(-1)).toContain(`${result.failedDraws} draws failed`);
});

test("separation, absorbed regressors, short panels and outcomes that are not binary are refused", () => {
  const withColumn = (make) => rows.map((row) => ({ ...row, b: make(row) }));
  for (const family of ["probit", "logit"]) {
    assertFails(
      () =>
        fit(
          { family },
          withColumn(({ y, b }) => y + 0.01 * b),
        ),
      "no-convergence",
      /perfectly/,
    );
    assertFails(
      () =>
        fit(
          { family, estimator: "maximum-likelihood" },
          withColumn(({ y, b }) => Number(y === 1 && b > 1)),
        ),
      "no-convergence",
    );
  }
  assertFails(
    () =>
      fit(
        {},
        withColumn(({ id }) => id / 7),
      ),
    "collinear",
    /unit effects.*"b"/,
  );
  assertFails(
    () =>
      fit(
        { periodEffects: true },
        withColumn(({ id, t }) => 20 + id + t),
      ),
    "collinear",
    /period effects.*"b"/,
  );
  assertFails(
    () =>
      fit(
        {},
        withColumn((row) => 2 * row.a + row.id),
      ),
    "collinear",
    /"a", "b"/,
  );
  assertFails(
    () =>
      fit(
        {},
        rows.filter(({ t }) => t < 6),
      ),
    "too-few-rows",
    /at least 7 periods/,
  );
  assertFails(() => fit({}, rows.with(10, { ...rows[10], y: 2 })), "invalid-number", /unit "1" in period "1"/);
  assertFails(
    () =>
      fit(
        {},
        rows.map((row) => ({ ...row, y: row.id % 2 })),
      ),
    "constant-series",
  );
});
