import { expect, test } from "vitest";
import { getSeries, iv, ols, waldTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { errorsOf, estimatesOf, minus, ones, regress } from "../../support/regression.ts";
import { sharedPanel, sharedReference, sharedTest } from "../../support/shared.ts";
import { simulateIv, slowFit } from "../../support/slow-iv.ts";

sharedTest("Mroz's wage equation matches AER and gretl", async () => {
  const mroz = await sharedPanel("mroz.csv");
  const column = (name) =>
    Array.from(getSeries(mroz, name).values).filter((_, t) => getSeries(mroz, "participation").values[t] === 1);
  const instruments = ["meducation", "feducation", "heducation"];
  const data = {
    ...Object.fromEntries([...instruments, "education", "experience"].map((name) => [name, column(name)])),
    wage: column("wage").map(Math.log),
    square: column("experience").map((value) => value ** 2),
  };
  const fit = (options) =>
    iv(data, {
      outcome: "wage",
      endogenous: "education",
      exogenous: ["experience", "square"],
      instruments,
      ...options,
    });
  const { aer, gretl, limlKappa } = sharedReference("iv");
  const result = fit();
  assertClose(estimatesOf(result), aer.coefficients, 1e-11);
  assertClose(result.covariance, aer.cov, 1e-11);
  assertClose(fit({ covariance: "hc0" }).covariance, aer.HC0, 1e-11);
  assertClose(result.residualStandardError, aer.sigma, 1e-12);
  for (const [name, ours] of [
    ["Sargan", result.tests.sargan],
    ["Wu-Hausman", result.tests.wuHausman],
    ["Weak instruments", result.firstStages[0]],
  ]) {
    const { statistic, pValue, df1, df2 } = aer.diagnostics[name];
    assertClose([ours.statistic / statistic, ours.pValue / pValue], [1, 1], 1e-10);
    expect(ours.degreesOfFreedom).toEqual(df2 ? [df1, df2] : [df1]);
  }
  const liml = fit({ estimator: "liml" });
  assertClose([estimatesOf(liml), errorsOf(liml)], [gretl.liml.coefficients, gretl.liml.standardErrors], 1e-10);
  assertClose(liml.kappa, limlKappa.value, 1e-13);
});

test.each([1, 2].flatMap((k) => ["2sls", "liml", "fuller"].map((estimator) => [estimator, k])))(
  "%s with %i regressors has the papers' variances",
  (estimator, endogenous) => {
    const { model, data, columns } = simulateIv(generator(2), { endogenous, instruments: 9 });
    const slow = slowFit(model, estimator);
    const block = (covariance) =>
      iv(data, { ...columns, estimator, covariance })
        .covariance.slice(1, 1 + endogenous)
        .map((row) => row.slice(1, 1 + endogenous));
    const result = iv(data, { ...columns, estimator });
    assertClose([...estimatesOf(result).slice(1, 1 + endogenous), result.kappa], [...slow.b, slow.kappa], 1e-10);
    assertClose(result.residuals.values, slow.e, 1e-10);
    assertClose(block("hc0"), slow["robust-t"], 1e-10);
    if (estimator !== "2sls")
      assertClose(
        [block("classical"), block("bekker"), block("corrected")],
        [slow.t, slow.bekker, slow["corrected-t"]],
        1e-10,
      );
  },
);

test("with a regressor as its own instrument, every covariance is that of least squares", () => {
  const { data } = simulateIv(generator(3));
  const table = { ...data, copy: data.x0, group: range(67).map((t) => t % 9) };
  for (const options of [{}, { covariance: "hc1" }, { cluster: "group" }, { kernel: "parzen", prewhiten: true }]) {
    const result = iv(table, { outcome: "y", endogenous: "x0", exogenous: "control", instruments: "copy", ...options });
    const plain = ols(table, { outcome: "y", regressors: ["x0", "control"], ...options });
    assertClose(result.covariance, plain.covariance, 1e-10);
    assertClose(
      waldTest(result, { restrictions: "x0 = control" }).pValue,
      waldTest(plain, { restrictions: "x0 = control" }).pValue,
      1e-8,
    );
    expect(result.tests).toEqual({});
  }
});

test("just identified, LIML is 2SLS; with balanced dummies as instruments, the corrected errors are Bekker's", () => {
  const { data, columns } = simulateIv(generator(4), { n: 60, instruments: 1 });
  assertClose(estimatesOf(iv(data, { ...columns, estimator: "liml" })), estimatesOf(iv(data, columns)), 1e-12);
  const grouped = { ...data, cell: range(60).map((t) => `c${t % 6}`) };
  const errors = (covariance) =>
    errorsOf(iv(grouped, { outcome: "y", endogenous: "x0", instruments: "cell", covariance }));
  assertClose(errors("corrected"), errors("bekker"), 1e-12);
});

test("Bekker's covariance stands in exactly when a corrected variance is negative", () => {
  // With heavy tails and two irrelevant instruments, about one small sample in twenty has a negative variance.
  const columns = { outcome: "y", endogenous: "x", instruments: ["w0", "w1"] };
  const negative = range(150).filter((seed) => {
    const [y, x, w0, w1] = generator(seed)
      .matrix(4, 12)
      .map((row) => row.map((value) => value ** 3));
    const data = { y, x, w0, w1 };
    const slow = slowFit({ y, x: [x], z: [ones(12)], w: [w0, w1] }, "liml");
    const fallsBack = slow["corrected-t"][0][0] <= 0;
    const { covariance, errors, warnings } = iv(data, { ...columns, covariance: "corrected" });
    expect(errors.method).toBe(fallsBack ? "bekker" : "corrected");
    expect(warnings.some((warning) => warning.includes("Bekker"))).toBe(fallsBack);
    if (fallsBack) assertClose(covariance[1][1], slow.bekker[0][0], 1e-8);
    return fallsBack;
  });
  expect(negative.length).toBeGreaterThan(0);
});

test("each first stage is the regression of its endogenous regressor on the instruments", () => {
  const { model, data, columns } = simulateIv(generator(7), { endogenous: 2 });
  const { firstStages, residuals } = iv(data, { ...columns, estimator: "liml" });
  const u = [...residuals.values];
  const degrees = u.length - model.z.length - model.w.length;
  model.x.forEach((x, j) => {
    const [short, long] = [model.z, [...model.z, ...model.w]].map((regressors) => regress(regressors, x).residuals);
    const concentration = (dot(short, short) - dot(long, long)) / (dot(long, long) / degrees);
    const stage = firstStages[j];
    assertClose(stage.partialRSquared, 1 - dot(long, long) / dot(short, short), 1e-11);
    assertClose([stage.concentration, stage.statistic], [concentration, concentration / model.w.length], 1e-11);
    assertClose(stage.residualCorrelation, dot(long, u) / Math.sqrt(dot(long, long) * dot(u, u)), 1e-11);
  });
});

test("Cragg and Donald's F is the least first-stage F of any combination", () => {
  const { data, columns } = simulateIv(generator(5), { endogenous: 2 });
  const firstStage = (angle) =>
    iv(
      { ...data, mix: data.x0.map((v, t) => Math.cos(angle) * v + Math.sin(angle) * data.x1[t]) },
      { ...columns, endogenous: "mix" },
    ).firstStages[0].statistic;
  assertClose(
    iv(data, columns).craggDonald,
    Math.min(...range(1000).map((step) => firstStage((Math.PI * step) / 1000))),
    1e-4,
  );
});

test("a model that cannot be estimated is refused by name", () => {
  const { model, data, columns } = simulateIv(generator(6), { endogenous: 2 });
  const fails = (table, options, ...error) =>
    assertFails(() => iv({ ...data, ...table }, { ...columns, ...options }), ...error);
  fails({}, { instruments: "w0" }, "not-identified", /2 endogenous regressors but 1 excluded/);
  fails({ w3: minus(data.w0, data.control) }, {}, "collinear", /"w3" is a linear combination of "control", "w0"/);
  fails({ x1: regress([...model.z, ...model.w], data.x1).residuals }, {}, "not-identified", /explain nothing/);
  fails({ y: minus(data.x0, data.x1) }, {}, "collinear", /"y"/);
  fails({}, { exogenous: ["w0"] }, "invalid-option", /"w0" is named twice/);
  fails({ w1: data.w1.with(3, null) }, {}, "missing-value", /"w1".*row 4/);
  fails({}, { estimator: "2sls", covariance: "bekker" }, "invalid-option");
  fails(
    Object.fromEntries(Object.entries(data).map(([name, values]) => [name, values.slice(0, 8)])),
    {},
    "too-few-rows",
    /at least 9/,
  );
});
