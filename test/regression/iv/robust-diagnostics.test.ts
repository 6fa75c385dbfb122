import { expect, test } from "vitest";
import { iv, ols } from "../../../bindings/index.ts";
import { summary } from "../../../bindings/report/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, dot, invert, outer, range, sum, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { localReference } from "../../support/shared.ts";
import { dummiesOf, panel } from "../firm-panel.ts";
import { clusteredSample, MODEL as SIMULATED } from "./clustered-sample.ts";

const reference = localReference("iv-diagnostics");
const MODEL = { outcome: "y", endogenous: "a", exogenous: "log(b)", instruments: ["z1", "z2"] };
const fit = (options) => iv(panel, { ...MODEL, ...options });

test.each(reference.cases)(
  "with $options the diagnostics are those of AER and sandwich",
  ({ options, ...expected }) => {
    const { firstStages, tests, effectiveF } = fit(options);
    assertClose(firstStages[0].statistic, expected.firstStage, 1e-8);
    assertClose(tests.wuHausman.statistic, expected.wuHausman, 1e-8);
    assertClose(effectiveF.statistic, expected.effectiveF, 1e-8);
    assertClose(effectiveF.criticalValue, expected.criticalValue, 1e-3);
  },
);

test("with classical errors the effective F is the F, and its critical value is R's noncentral quantile", () => {
  const [y, x, ...z] = generator(1).matrix(32, 60);
  const data = { y, x, ...Object.fromEntries(z.map((values, j) => [`z${j}`, values])) };
  for (const count of [1, 2, 5, 30]) {
    const { effectiveF, firstStages } = iv(data, {
      outcome: "y",
      endogenous: "x",
      instruments: range(count).map((j) => `z${j}`),
    });
    expect(effectiveF.statistic).toBe(firstStages[0].statistic);
    assertClose(effectiveF.criticalValue, reference.classicalCriticalValues[count - 1], 1e-3);
  }
});

test("Hansen's J is the criterion of two-step GMM with clustered moments", () => {
  const result = fit({ cluster: "firm", instruments: ["z1", "z2", "size"] });
  const exogenous = [panel.y.map(() => 1), panel.b.map(Math.log)];
  const w = [...exogenous, panel.z1, panel.z2, panel.size];
  const totals = outer(
    w.map((row) => row.map((value, t) => value * result.residuals.values[t])),
    dummiesOf(panel.firm),
  );
  const weight = invert(outer(totals, totals)).inverse;
  const [wx, wy] = [outer(w, [...exogenous, panel.a]), apply(w, panel.y)];
  const estimates = apply(times(invert(times(transpose(wx), weight, wx)).inverse, transpose(wx), weight), wy);
  const moments = wy.map((value, i) => value - dot(wx[i], estimates));
  assertClose(result.tests.hansen.statistic, dot(moments, apply(weight, moments)), 1e-9);
  expect(result.tests.hansen.degreesOfFreedom).toEqual([2]);
  expect(summary(result)).toMatch(/Hansen/);
});

test("Kleibergen and Paap's F tests the first stage of the LIML residuals of one regressor on the other", () => {
  const instruments = ["z1", "z2", "size"];
  const { kleibergenPaap } = fit({ endogenous: ["a", "b"], exogenous: [], instruments, cluster: "firm" });
  const { residuals } = iv(panel, { outcome: "b", endogenous: "a", instruments, estimator: "liml" });
  // LIML's reduced form for a is that of a less its regression on the residuals, with the instruments held fixed.
  const data = { ...panel, e: residuals.values };
  const reducedForm = ols(data, { outcome: "a", regressors: [...instruments, "e"] }).coefficients.slice(1, 4);
  const fitted = panel.a.map((_, t) => sum(reducedForm.map(({ name, estimate }) => estimate * panel[name][t])));
  const beyond = ["z2", "size"].map(
    (name) => ols({ ...panel, fitted }, { outcome: name, regressors: "fitted" }).residuals.values,
  );
  const { wald } = ols(
    { ...data, fitted, first: beyond[0], second: beyond[1] },
    { outcome: "e", regressors: ["fitted", "first", "second"], cluster: "firm", restrictions: ["first", "second"] },
  );
  assertClose(kleibergenPaap, (2 * wald.statistic) / 3, 1e-8);
});

test("irrelevant instruments that are constant in each cluster are called weak, although the classical F is large", () => {
  const fits = range(40).map((seed) => {
    const data = clusteredSample(generator(seed), { clusters: 40, rows: 40, strength: 0 });
    return ["robust", "classical"].map((diagnostics) => iv(data, { ...SIMULATED, diagnostics }).warnings[0] ?? "");
  });
  expect(fits.filter(([robust]) => !/weak \(effective F.*"cluster"/.test(robust))).toEqual([]);
  expect(fits.filter(([, classical]) => !/weak/.test(classical)).length).toBeGreaterThan(10);
});

test("with no more clusters than instruments the effective F stands in, and no figure is NaN", () => {
  const result = iv({ ...panel, half: panel.firm.map((firm) => firm % 2) }, { ...MODEL, cluster: "half" });
  expect(result.firstStages[0].statistic).toBe(result.effectiveF.statistic);
  expect(result.warnings.join()).toMatch(/in place of its F/);
  expect(summary(result)).not.toMatch(/NaN/);
});

test("a two-way first stage with a negative variance adds the two one-way variances", () => {
  const cells = range(16);
  const negative = range(30).filter((seed) => {
    const [y, x, z] = generator(seed).matrix(3, 16);
    const data = { y, x, z, row: cells.map((t) => t >> 2), column: cells.map((t) => t % 4), cell: cells };
    const [byRow, byColumn, byCell] = ["row", "column", "cell"].map(
      (cluster) => ols(data, { outcome: "x", regressors: "z", cluster }).coefficients[1],
    );
    const oneWay = byRow.standardError ** 2 + byColumn.standardError ** 2;
    const twoWay = oneWay - byCell.standardError ** 2;
    const { effectiveF } = iv(data, { outcome: "y", endogenous: "x", instruments: "z", cluster: ["row", "column"] });
    assertClose(effectiveF.statistic, byRow.estimate ** 2 / (twoWay > 0 ? twoWay : oneWay), 1e-9);
    return twoWay < 0;
  });
  expect(negative.length).toBeGreaterThan(0);
});

test("classical diagnostics stay available, and robust ones need robust errors", () => {
  const { firstStages, tests } = fit({});
  expect(fit({ cluster: "firm", diagnostics: "classical" })).toMatchObject({ firstStages, tests });
  assertFails(() => fit({ diagnostics: "robust" }), "invalid-option", /"diagnostics"/);
});
