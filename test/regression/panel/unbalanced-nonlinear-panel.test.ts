import { expect, test } from "vitest";
import { nonlinearPanel } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ascending, centered, errorsOf, estimatesOf, mean, positionsDrawn } from "../../support/regression.ts";
import { localReference, sharedPanel, sharedTest } from "../../support/shared.ts";
import { autoregressivePanel, PATTERNS, probitPanel } from "./unbalanced-designs.js";

const { rows: table, ...peer } = localReference("unbalanced-panel");
const toRows = (columns) =>
  columns.y.map((_, t) => Object.fromEntries(Object.keys(columns).map((name) => [name, columns[name][t]])));
const rows = toRows(table);
const BINARY = { outcome: "works", regressors: "log(x)", lags: 1 };
const LINEAR = { outcome: "y", family: "gaussian" };
const MAXIMUM = { estimator: "maximum-likelihood" };
const fit = (options, data = rows) => nonlinearPanel(data, { unit: "id", period: "year", draws: 0, ...options });
const fitSimulated = (options, data) => fit({ outcome: "y", unit: "unit", period: "period", ...options }, data);

function assertSlopes(coefficients, { estimates, errors }) {
  assertClose(estimatesOf({ coefficients }), estimates, 1e-9);
  assertClose(errorsOf({ coefficients }), errors, 1e-8);
}

test("the linear maximum is plm's within estimate, with lags as an option or as terms", () => {
  const others = ["log(x)", "diff(x)"];
  assertSlopes(fit({ ...LINEAR, ...MAXIMUM, lags: 2, regressors: others }).coefficients, peer.linear);
  const asTerms = fit({ ...LINEAR, ...MAXIMUM, regressors: ["lag(y)", "lag(y, 2)", ...others] });
  assertSlopes(asTerms.coefficients, peer.linear);
  expect(asTerms.valid).toBe(false);
  const twoWay = { ...LINEAR, ...MAXIMUM, lags: 1, regressors: "log(x)" };
  assertSlopes(fit({ ...twoWay, periodEffects: true }).coefficients, peer.twoWay);
  assertSlopes(fit({ ...twoWay, regressors: ["log(x)", "factor(year)"] }).coefficients.slice(0, 2), peer.twoWay);
});

test.each(["probit", "logit"])("the %s maximum is that of glm with dummies", (family) => {
  const result = fit({ ...BINARY, ...MAXIMUM, family });
  assertSlopes(result.coefficients, peer.binary[family]);
  assertClose(result.logLikelihood, peer.binary[family].logLikelihood, 1e-11);
  const twoWay = fit({ ...BINARY, ...MAXIMUM, family, periodEffects: true });
  assertSlopes(twoWay.coefficients, peer.binaryTwoWay[family]);
  assertClose(estimatesOf({ coefficients: twoWay.periodEffects }), [0, ...peer.binaryTwoWay[family].years], 1e-8);
});

test("units that are too short to halve are left out of the jackknife, but not of the maximum beside it", () => {
  const result = fit(BINARY);
  assertSlopes(result.maximumLikelihood, peer.binary.probit);
  const { shortest, shortUnits, observations, rowsLeftOut } = result.sample;
  expect([shortest, result.units + shortUnits]).toEqual([6, new Set(table.id).size]);
  expect(observations + sum(Object.values(rowsLeftOut))).toBe(rows.length);
  expect(result.warnings[0]).toMatch(/fewer than 9 usable periods hold \d+% of the rows/);
  expect(result.warnings[1]).toMatch(/units without the 6 usable periods that are needed to fit each half\.$/);
  const halfCutShort = rows.filter(({ id, year }) => id % 2 === 0 || year < 2009);
  expect(fit(BINARY, halfCutShort).warnings[1]).toMatch(/They hold \d+ of the \d+ usable rows.*may not be typical/);
  const early = rows.filter(({ id, year }) => Math.abs(year - 2004 - (id % 8)) < 3);
  assertFails(() => fit(BINARY, early), "too-few-rows", /6 usable periods to fit each half, but the most .* is 4/);
});

test("the jackknife halves each unit's own rows, and keeps the unit's share of the information", () => {
  const units = ascending(new Set(table.id))
    .map((id) => {
      const own = rows.filter((row) => row.id === id && row.y !== null).sort((a, b) => a.year - b.year);
      return own.flatMap(({ year, y }, t) => (own[t - 1]?.year === year - 1 ? [{ lag: own[t - 1].y, y }] : []));
    })
    .filter(({ length }) => length >= 4);
  const part = (take) => {
    let [cross, squares, information] = [0, 0, 0];
    for (const unit of units) {
      const own = take(unit);
      const [x, z] = [centered(own.map(({ lag }) => lag)), own.map(({ y }) => y)];
      const share = ((unit.length - 1) * own.length) / unit.length;
      cross += (share / (own.length - 1)) * dot(x, z);
      squares += (share / (own.length - 1)) * dot(x, x);
      information += share;
    }
    return (cross / squares) * (information / sum(units.map(({ length }) => length - 1)));
  };
  const halves = [Math.floor, Math.ceil].flatMap((round) => [
    part((unit) => unit.slice(0, round(unit.length / 2))),
    part((unit) => unit.slice(round(unit.length / 2))),
  ]);
  assertClose(estimatesOf(fit({ ...LINEAR, lags: 1 })), 2 * part((unit) => unit) - sum(halves) / 2, 1e-11);
});

test("a balanced panel's jackknife does not change when its units start at different times", () => {
  const data = probitPanel({ units: 80, length: 9, pattern: PATTERNS.balanced }, generator(1));
  const shifted = { ...data, period: data.period.map((period, t) => period + (data.unit[t] % 5)) };
  const [together, apart] = [data, shifted].map((own) => fitSimulated({ regressors: "x", lags: 1 }, own));
  assertClose([...estimatesOf(apart), ...errorsOf(apart)], [...estimatesOf(together), ...errorsOf(together)], 1e-9);
});

test.each([
  ["probit", "jackknife", false],
  ["probit", "jackknife", true],
  ["logit", "maximum-likelihood", true],
  ["gaussian", "jackknife", true],
])("a %s draw of the %s equals a fit of the units drawn (period effects: %s)", (family, estimator, periodEffects) => {
  // Every unit is long enough, and the first periods have so few that draws lack them or predict them perfectly.
  const pattern = (length, random) => PATTERNS["staggered entry"](length, random).filter((period) => period !== 15);
  const sample = toRows(probitPanel({ units: 50, length: 16, pattern }, generator(3)));
  const options = { family, estimator, periodEffects, regressors: "x", lags: 1 };
  const result = fitSimulated({ ...options, draws: 19, seed: 4, level: 0.9 }, sample);
  const refits = positionsDrawn(50, 19, 4).map((units) =>
    fitSimulated(
      options,
      units.flatMap((from, unit) => sample.filter((row) => row.unit === from).map((row) => ({ ...row, unit }))),
    ),
  );
  expect([result.sample.shortUnits, result.failedDraws]).toEqual([0, 0]);
  result.replicates.forEach((replicates, j) => {
    // A draw stops after a step of 1e-5, and an effect that runs off to infinity leaves an error of that order.
    const tolerance = periodEffects && family !== "gaussian" ? 1e-4 : 1e-7;
    assertClose(
      replicates,
      refits.map((refit) => estimatesOf(refit)[j]),
      tolerance,
    );
  });
});

test.each(["probit", "logit"])("in a %s, a period with one outcome counts for nothing, and is named", (family) => {
  const options = { ...BINARY, ...MAXIMUM, family, lags: 0, periodEffects: true };
  const extra = range(12).map((id) => ({ id: id + 1, year: 2017, x: 1 + id, works: 1 }));
  const result = fit(options, [...rows, ...extra]);
  assertClose(estimatesOf(result), estimatesOf(fit(options)), 1e-8);
  expect(result.warnings.join(" ")).toMatch(/same outcome in "2017"/);
});

test("cohorts that share no period each have their own period effects", () => {
  const options = { ...LINEAR, ...MAXIMUM, regressors: "x", periodEffects: true };
  const later = rows.map((row) => ({ ...row, id: row.id + 100, year: row.year + 100 }));
  const result = fit(options, [...rows, ...later]);
  assertClose(estimatesOf(result), estimatesOf(fit(options)), 1e-10);
  expect(result.warnings.join(" ")).toMatch(/measured from "2116"/);
});

test("a regressor that predicts the outcome is refused even beside sparse period effects", () => {
  const data = rows.map((row) => ({ ...row, x: row.works === 1 && row.x > 1.5 ? 1 : 0 }));
  assertFails(() => fit({ ...BINARY, regressors: "x", periodEffects: true }, data), "no-convergence", /the panel/);
  assertFails(() => fit({ ...BINARY, regressors: "factor(year)" }), "no-convergence", /half of each.*periodEffects/);
});

test("without lags, the periods may be spaced in any way", () => {
  const uneven = rows.map((row) => ({ ...row, year: Math.sqrt(row.year - 2000) }));
  const options = { ...LINEAR, regressors: "x" };
  expect(fit(options, uneven).coefficients).toEqual(fit(options).coefficients);
});

test.each(Object.keys(PATTERNS).slice(1))("in the design %s, the jackknife takes out most of the bias", (name) => {
  const [random, pattern] = [generator(5), PATTERNS[name]];
  const probit = fitSimulated({ regressors: "x", lags: 1 }, probitPanel({ units: 3000, length: 12, pattern }, random));
  // The errors of the two estimates are about 0.02 and 0.01, and a balanced panel keeps biases of 0.03 and -0.015.
  expect(probit.maximumLikelihood[0].estimate).toBeLessThan(0.5 - 0.13);
  expect(Math.abs(estimatesOf(probit)[0] - 0.5)).toBeLessThan(0.03 + 3 * 0.02);
  expect(Math.abs(estimatesOf(probit)[1] - 0.5)).toBeLessThan(0.015 + 3 * 0.01);

  const covered = range(60).map((seed) => {
    const data = autoregressivePanel({ units: 40, length: 12, pattern }, 0.5, random);
    const [{ interval }] = fitSimulated({ family: "gaussian", lags: 1, draws: 19, seed }, data).coefficients;
    return Number(interval[0] < 0.5 && 0.5 < interval[1]);
  });
  // Three errors of the coverage are 8.5 points.
  expect(mean(covered)).toBeGreaterThan(0.95 - 0.085);
});

sharedTest("the firms of Arellano and Bond need no further option", async () => {
  const firms = await sharedPanel("empl-uk.csv", { layout: "rows" });
  const regressors = ["log(wage)", "lag(log(wage))", "log(capital)"];
  const model = { outcome: "log(emp)", family: "gaussian", lags: 2, regressors, periodEffects: true };
  const result = nonlinearPanel(firms, { ...model, unit: "firm", period: "year" });
  // plm(log(emp) ~ lag(log(emp), 1:2) + lag(log(wage), 0:1) + log(capital), EmplUK, effect = "twoways")
  assertClose(
    estimatesOf({ coefficients: result.maximumLikelihood }),
    [0.6746532512868, -0.1709931757675, -0.4832553652709, 0.2325286650901, 0.344998611133],
    1e-9,
  );
  expect(result).toMatchObject({
    units: 140,
    failedDraws: 0,
    sample: { observations: 751, rowsLeftOut: { lags: 280 } },
  });
});
