import { expect, test } from "vitest";
import { panelFactorIndex } from "../../../bindings/index.ts";
import { cholesky, solveLyapunov } from "../../../bindings/linalg/index.ts";
import { load, save, summary, tidy } from "../../../bindings/report/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, build, diagonal, hessian, invert, range, rowsOf } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, errorsOf, estimatesOf, mean, rootDiagonal } from "../../support/regression.ts";
import { sharedPanel, sharedTest } from "../../support/shared.ts";
import { COLUMNS, dense, FORMS, INDICATORS, matricesOf, neighbors, simulate } from "./dense-index.ts";
import { DESIGNS, study } from "./gap-designs.js";

const without = (rows, isMissing) =>
  rows.map((row) => ({
    ...row,
    ...Object.fromEntries(INDICATORS.filter((name) => isMissing(row, name)).map((name) => [name, null])),
  }));
const present = (rows) => rows.filter((row) => INDICATORS.some((name) => row[name] !== null));

// Unit 1 enters late, unit 2 leaves early, unit 0 skips 2010, no unit has 2006, and single values are missing.
const grid = without(
  simulate(1, 3, 18),
  ({ unit, year }, name) =>
    [year === 2010, year < 2002, year > 2015][unit] ||
    year === 2006 ||
    (year + 3 * unit + 4 * INDICATORS.indexOf(name)) % 10 === 0,
);
const rows = present(grid).reverse();

/** B, D, T and Q of one unit of the default form. */
const unitMatrices = (values) => ({
  loadings: values.slice(0, 3).map((b) => [b]),
  noise: values.slice(3, 6),
  transition: [[values[6]]],
  shocks: [[1 - values[6] ** 2]],
});

/** The slope of a function in each parameter that the floor under the noise leaves free. */
function slopesAt(fit, logLikelihood, pattern) {
  const values = estimatesOf(fit);
  const at = (j, step) => logLikelihood(matricesOf(fit, values.with(j, values[j] + step)));
  return fit.coefficients.flatMap(({ name, estimate }, j) =>
    pattern.test(name) && !(name.startsWith("noise") && estimate < 0.01) ? [(at(j, 1e-5) - at(j, -1e-5)) / 2e-5] : [],
  );
}

test.each(FORMS)("with gaps, the form %j has the likelihood and index of what is observed, at a peak", (form) => {
  const fit = panelFactorIndex(rows, { ...COLUMNS, ...form, maxIterations: 200 });
  const slow = dense(grid, matricesOf(fit));
  assertClose(fit.logLikelihood, slow.logLikelihood, 1e-10);
  assertClose([rowsOf(fit.index), rowsOf(fit.standardErrors)], [slow.means, slow.variances().map(Math.sqrt)], 1e-7);
  const pattern = fit.transition ? /^(loading|noise)\[(1, )?b|^crossLoading\[1, a, 0/ : /\[(1, )?b|persistence($|\[1)/;
  const slopes = slopesAt(fit, (matrices) => dense(grid, matrices).logLikelihood, pattern);
  assertClose(
    slopes,
    slopes.map(() => 0),
    0.05,
    1,
  );
});

test.each([[{}], [{ shockCovariances: "weights", neighbors }]])(
  "with gaps, the normality tests use the observed values over their Cholesky factor (%#)",
  (form) => {
    const fit = panelFactorIndex(rows, { ...COLUMNS, ...form });
    const { covariance, y } = dense(grid, matricesOf(fit));
    const z = centered(apply(invert(cholesky(covariance)).inverse, y));
    const moment = (power) => mean(z.map((value) => value ** power));
    const { skewness, kurtosis } = fit.normality;
    assertClose(
      [skewness.statistic, kurtosis.estimate],
      [(moment(3) / moment(2) ** 1.5) * Math.sqrt(y.length / 6), moment(4) / moment(2) ** 2],
      1e-9,
    );
  },
);

test("with gaps, standard errors are the inverse Hessian's", () => {
  const fit = panelFactorIndex(rows, COLUMNS);
  // The units are independent and alike, so each has a small joint normal of its own.
  const units = range(3).map((j) => grid.filter(({ unit }) => unit === j));
  const loss = (values) => -3 * mean(units.map((unit) => dense(unit, unitMatrices(values)).logLikelihood));
  assertClose(errorsOf(fit), rootDiagonal(invert(hessian(loss, estimatesOf(fit), range(7).fill(1e-3))).inverse), 1e-3);
});

test.each([[{}], [{ spillovers: "weights", neighbors }]])(
  "the two cycles end at the peak of independent periods, and only units of the first period start diffuse (%#)",
  (form) => {
    const options = { estimator: "two-cycle", start: "diffuse", standardErrors: "printed", tolerance: 1e-13 };
    const fit = panelFactorIndex(rows, { ...COLUMNS, ...form, ...options });
    const matrices = matricesOf(fit);
    const stationary = solveLyapunov(matrices.transition, matrices.shocks);
    const start = diagonal([1e7, stationary[1][1], 1e7]);
    const [all, first] = [grid, grid.slice(0, 3)].map((part) => dense(part, matrices, start));
    assertClose([fit.logLikelihood, rowsOf(fit.index)], [all.logLikelihood - first.logLikelihood, all.means], 1e-5, 1);
    const squares = all.means.reduce((total, u, at) => total + (grid[at].a === null ? 0 : u * u), 0);
    assertClose(fit.coefficients[0].standardError ** 2, fit.coefficients[3].estimate / (2 * squares), 1e-5);
    const independent = (others) =>
      dense(grid, { ...others, transition: build(3, 3, () => 0), shocks: stationary }).logLikelihood;
    assertClose(slopesAt(fit, independent, /loading|noise/), range(6).fill(0), 1e-3, 1);
  },
);

test("absent rows and missing values are the same gaps, which the result counts and names", () => {
  const options = { ...COLUMNS, thresholds: { a: [0], b: [0] } };
  const fit = panelFactorIndex(rows, options);
  expect(panelFactorIndex(grid, options)).toEqual(fit);
  const counts = grid.map((row) => INDICATORS.filter((name) => row[name] !== null).length);
  expect(rowsOf(fit.observed).flat()).toEqual(counts);
  expect(rowsOf(fit.thresholdIndex).flat()).toEqual(
    grid.map(({ a, b }) => (a === null || b === null ? Number.NaN : Number(a > 0) + Number(b > 0))),
  );
  expect(fit.periods).toEqual(range(18).map((t) => String(2000 + t)));
  expect(fit.warnings).toEqual([expect.stringMatching(/No unit has a value in 1 period: "2006"/)]);
  expect(summary(fit)).toMatch(/Absent.*8 of 54/);
  expect(tidy(fit).find(({ series, period }) => series === "0" && period === "2010").observed).toBe(0);
  expect(load(save(fit))).toEqual(fit);
  const waves = rows.map((row) => ({ ...row, year: 5 * (row.year - 2000) }));
  expect(panelFactorIndex(waves, COLUMNS).periods).toEqual(range(18).map((t) => String(5 * t)));
});

test("each indicator is standardized by the values that it has", () => {
  const fit = panelFactorIndex(rows, { ...COLUMNS, center: true });
  const moved = rows.map((row) => ({ ...row, a: row.a === null ? null : 3 - 10 * row.a }));
  const other = panelFactorIndex(moved, { ...COLUMNS, center: true, reversed: ["a"] });
  assertClose(rowsOf(other.index), rowsOf(fit.index), 1e-5);
});

test("terms are taken within units and across no gap, and a first period that they empty is left out", () => {
  const levels = rows.map((row) => ({ ...row, c: row.c === null ? null : Math.exp(row.c) }));
  const indicators = ["diff(a)", "lag(b)", "diff(log(c))"];
  const byHand = grid.slice(3).map((row, at) => {
    const change = (name) => (row[name] === null || grid[at][name] === null ? null : row[name] - grid[at][name]);
    return { ...row, a: change("a"), b: rows.includes(row) ? grid[at].b : null, c: change("c") };
  });
  const fit = panelFactorIndex(levels, { ...COLUMNS, indicators, reversed: ["lag(b)"] });
  const expected = panelFactorIndex(byHand, { ...COLUMNS, reversed: ["b"] });
  expect([fit.periods[0], fit.coefficients[0].name]).toEqual(["2001", "loading[diff(a)]"]);
  assertClose([fit.logLikelihood, rowsOf(fit.index)], [expected.logLikelihood, rowsOf(expected.index)], 1e-5);
});

test.each(["units", "parametric"])("the %s bootstrap keeps the gaps, so it agrees with the information", (scheme) => {
  // Without its gaps, "c" would have errors that are half as large.
  const random = generator(4);
  const many = present(without(simulate(3, 300, 8), (_, name) => random.uniform() < (name === "c" ? 0.8 : 0.2)));
  const [plain, drawn] = [{}, { scheme, draws: 199, seed: 1 }].map((options) =>
    panelFactorIndex(many, { ...COLUMNS, ...options }),
  );
  assertClose(
    errorsOf(drawn).map((error, j) => error / errorsOf(plain)[j]),
    range(7).fill(1),
    0.25,
  );
});

test.each(["balanced", "all three"])("the design %j has no bias, and its intervals cover", (design) => {
  const replications = 200;
  const { parameters, present, absent } = study(DESIGNS[design], replications, 100, { center: false, starts: 1 });
  // The bounds are 3.5 standard errors of the simulation. The bias may also be a tenth of a standard deviation.
  for (const { bias, deviation, coverage } of parameters) {
    expect(Math.abs(bias) / deviation).toBeLessThan(0.1 + 3.5 / Math.sqrt(replications));
    expect(Math.abs(coverage - 0.95)).toBeLessThan(3.5 * Math.sqrt((0.95 * 0.05) / replications));
  }
  // The index's errors take the parameters as known, which costs a little coverage.
  for (const coverage of design === "balanced" ? [present] : [present, absent]) assertClose(coverage, 0.95, 0.02, 1);
});

test("gaps that leave a parameter without values are refused by name", () => {
  const fails = (data, options, code, message) =>
    assertFails(() => panelFactorIndex(data, { ...COLUMNS, ...options }), code, message);
  const lacking = without(rows, ({ unit }, name) => unit === 1 && name === "b");
  fails(lacking, { noise: "unit" }, "too-few-rows", /"b" in at least 3 periods.*"1"/);
  fails(lacking, { crossLoadings: true }, "too-few-rows", /"b" in at least 8 periods.*"1"/);
  const brief = rows.filter(({ unit, year }) => unit < 2 || year === 2003);
  fails(brief, { persistence: "unit" }, "too-few-rows", /persistence.*"2"/);
  fails(brief, { spillovers: "free" }, "too-few-rows", /free links.*"2"/);
  fails(
    rows.map((row, unit) => ({ ...row, unit })),
    {},
    "too-few-rows",
    /a unit with values/,
  );
  fails(
    without(rows, (_, name) => name === "c"),
    {},
    "empty-series",
    /"c"/,
  );
  const apart = without(rows, ({ year }, name) => name === (year % 2 ? "a" : "b"));
  fails(apart, { estimator: "two-cycle" }, "not-identified", /"a", "b", "c"/);
  fails([...rows, { ...rows[0], year: 20170 }], {}, "invalid-date", /not evenly spaced/);
  fails([...rows, rows[0]], {}, "repeated-date");
});

test("a unit without values has the index's own distribution, and changes nothing else", () => {
  const fit = panelFactorIndex([...rows, { unit: 3, year: 2001, a: null, b: null, c: null }], COLUMNS);
  assertClose(
    [fit.index.series[3].values, fit.standardErrors.series[3].values],
    [range(18).fill(0), range(18).fill(1)],
    1e-12,
  );
  assertClose(estimatesOf(fit), estimatesOf(panelFactorIndex(rows, COLUMNS)), 1e-8);
  expect(fit.warnings.at(-1)).toMatch(/1 unit has no value.*"3"/);
});

sharedTest("the Arellano-Bond firms have the likelihood and the index of each firm's joint normal", async () => {
  const firms = await sharedPanel("empl-uk.csv", { layout: "rows" });
  const names = ["emp", "capital", "output"];
  const indicators = names.map((name) => `diff(log(${name}))`);
  const fit = panelFactorIndex(firms, { unit: "firm", period: "year", indicators, center: false });
  expect([fit.converged, fit.warnings, fit.index.series.length, fit.periods.length]).toEqual([true, [], 140, 8]);
  const column = (wanted) => firms.series.find(({ name }) => name === wanted).values;
  const rowOf = new Map(Array.from(column("firm"), (firm, row) => [`${firm} ${column("year")[row]}`, row]));
  const growth = (name, firm, year) => {
    const [now, before] = [year, year - 1].map((at) => column(name)[rowOf.get(`${firm} ${at}`)]);
    return now && before ? Math.log(now / before) : null;
  };
  const matrices = unitMatrices(estimatesOf(fit));
  const slow = fit.index.series.map(({ name: firm }) =>
    dense(
      fit.periods.map((year) => Object.fromEntries(INDICATORS.map((key, i) => [key, growth(names[i], firm, year)]))),
      matrices,
    ),
  );
  assertClose(fit.logLikelihood, 140 * mean(slow.map(({ logLikelihood }) => logLikelihood)), 1e-10);
  assertClose(
    fit.index.series.map(({ values }) => values),
    slow.map(({ means }) => means),
    1e-8,
  );
});
