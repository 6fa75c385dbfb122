import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { parseHTML } from "linkedom";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { usMacro } from "../../bindings/datasets/index.ts";
import {
  autoregression,
  dynamicPanel,
  elasticNet,
  forecast,
  getSeries,
  iv,
  nonlinearPanel,
  ols,
  selectSeries,
  vectorAutoregression,
} from "../../bindings/index.ts";
import { load, regressionTable } from "../../bindings/report/index.ts";
import { scratchFolder } from "../cli/command.ts";
import { assertFails } from "../support/assert.ts";
import { range } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { localPath } from "../support/shared.ts";
import { HOSTILE } from "./results.ts";

const file = scratchFolder();
const macro = usMacro();
const real = ols(macro, { outcome: "infl", regressors: ["unemp"] });

/** A fit with figures that are chosen for the test. */
const made = (rows, fields = {}) => ({
  ...real,
  outcome: "y",
  coefficients: rows.map(([name, estimate, standardError, pValue]) => ({ name, estimate, standardError, pValue })),
  observations: 1200,
  rSquared: 0.25,
  adjustedRSquared: 0.2,
  warnings: [],
  ...fields,
});
const first = made([
  ["constant", 12.3456, 1.5, 0.001],
  ["x", -0.5, 0.25, 0.05],
]);
const second = made(
  [
    ["x", 0.0123, 0.0041, 0.02],
    ["z", 100, 80, 0.3],
  ],
  {
    fixedEffects: [{ name: "firm", levels: 30 }],
    withinRSquared: 0.125,
    errors: { method: "cluster", clusters: 30 },
    warnings: ["Take care."],
  },
);

/** The rows of the Markdown table, as arrays of cells. */
const gridOf = (models, options = {}) =>
  regressionTable(models, { ...options, format: "markdown" })
    .split("\n")
    .filter((line) => line.startsWith("|") && !line.includes(":---"))
    .map((line) =>
      line
        .split(/(?<!\\)\|/)
        .slice(1, -1)
        .map((cell) => cell.trim().replace(/\\(.)/g, "$1")),
    );
const rowOf = (grid, label) => grid.find(([name]) => name === label)?.slice(1);

test("the text is laid out as in a paper", () => {
  expect(regressionTable([first, second]).split("\n")).toEqual([
    "-------------------------------------------",
    "                        (1)         (2)",
    "                         y           y",
    "-------------------------------------------",
    "x                    -0.500*       0.0123**",
    "                     (0.250)      (0.0041)",
    "z                                100.000",
    "                                 (80.000)",
    "constant             12.346***",
    "                     (1.500)",
    "-------------------------------------------",
    "firm fixed effects      No          Yes",
    "Standard errors      classical   clustered",
    "Observations           1,200       1,200",
    "R-squared             0.250        0.250",
    "Adjusted R-squared    0.200        0.200",
    "Within R-squared                   0.125",
    "-------------------------------------------",
    "Standard errors are in parentheses. * p < 0.1, ** p < 0.05, *** p < 0.01.",
    "(2): Take care.",
    "(2): Standard errors by 30 clusters.",
  ]);
});

test("at any size the points line up, and the figures read back to within a twentieth of a standard error", () => {
  const size = fc.tuple(
    fc.integer({ min: -999, max: 999 }),
    fc.integer({ min: 1, max: 999 }),
    fc.integer({ min: -12, max: 12 }),
  );
  const property = fc.property(fc.array(size, { minLength: 1, maxLength: 5 }), (sizes) => {
    const rows = sizes.map(([estimate, error, power], j) => [
      `x${j}`,
      estimate * 1.07 * 10 ** power,
      error * 1.03 * 10 ** power,
      j / 40,
    ]);
    const lines = regressionTable(made(rows))
      .split("\n")
      .slice(4, 4 + 2 * rows.length);
    expect(new Set(lines.map((line) => line.indexOf("."))).size).toBe(1);
    lines.forEach((line, t) => {
      const [, estimate, error] = rows[Math.floor(t / 2)];
      const printed = Number(line.slice(2).replace(/[()*]/g, ""));
      expect(Math.abs(printed - (t % 2 ? error : estimate))).toBeLessThanOrEqual(
        Math.max(error / 20, Math.abs(estimate) / 2000),
      );
    });
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("options choose, order, relabel and round the rows", () => {
  const options = {
    coefficients: ["z", "x"],
    labels: { x: "Price", y: "Sales" },
    digits: 1,
    stars: [0.03, 0.5],
    statistics: ["withinRSquared"],
  };
  expect(gridOf({ A: first, B: second }, options)).toEqual([
    ["", "A Sales", "B Sales"],
    ["z", "", "100.0*"],
    ["", "", "(80.0)"],
    ["Price", "-0.5*", "0.0**"],
    ["", "(0.3)", "(0.0)"],
    ["firm fixed effects", "No", "Yes"],
    ["Standard errors", "classical", "clustered"],
    ["Within R-squared", "", "0.1"],
  ]);
  expect(regressionTable([first, second], options)).toMatch(/\* p < 0.5, \*\* p < 0.03\.\n.*not shown: "constant"\.$/s);
  expect(regressionTable([first, second], { stars: false })).not.toContain("*");
  expect(
    gridOf(
      new Map([
        ["2010", first],
        ["1990", second],
      ]),
    )[0],
  ).toEqual(["", "2010 y", "1990 y"]);
});

test("a column of categories stands for its dummies, and names such as toString are only names", () => {
  const [y, x] = generator(1).matrix(2, 30);
  const rows = range(30).map((t) => ({ y: y[t], toString: x[t], region: "abc"[t % 3] }));
  const fit = ols(rows, { outcome: "y", regressors: ["region", "toString"] });
  const labelsOf = (options) =>
    gridOf(fit, { ...options, statistics: [] })
      .map(([label]) => label)
      .filter(Boolean)
      .slice(0, -1);
  expect(labelsOf({ omit: "region", labels: { y: "Y" } })).toEqual(["toString", "constant"]);
  expect(labelsOf({ coefficients: ["constant", "region"] })).toEqual(["constant", "region=b", "region=c"]);
});

test("the stars are the bootstrap's where there is one", () => {
  const fit = autoregression(getSeries(macro, "infl"), { lags: 1, draws: 19, seed: 1 });
  // The t ratio is above eight, but 19 draws give no p-value below 1 / 20.
  expect(
    rowOf(gridOf([fit, autoregression(fit.data, { lags: 1, draws: 0 })]), "lag1").map(
      (cell) => cell.split("*").length - 1,
    ),
  ).toEqual([1, 3]);
  expect(regressionTable([real, fit])).toContain("(2): The stars come from bootstrap p-values, with 19 draws.");
});

test("each kind of model says what it is", () => {
  const instrumented = iv(macro, { outcome: "infl", endogenous: "tbilrate", instruments: ["m1", "pop"] });
  const lasso = elasticNet(macro, { outcome: "infl", regressors: ["unemp", "tbilrate"], penalty: 1 });
  const system = vectorAutoregression(selectSeries(macro, ["infl", "unemp"]), { lags: 1 });
  const grid = gridOf([instrumented, lasso, system]);
  expect(grid[0]).toEqual(["", "(1) infl", "(2) infl", "(3) infl", "(4) unemp"]);
  expect(rowOf(grid, "Estimator")).toEqual(["2SLS", "lasso", "VAR(1)", "VAR(1)"]);
  expect(rowOf(grid, "unemp")).toEqual(["", "0", "", ""]);
  expect(rowOf(grid, "First-stage F")[0]).toBe(instrumented.firstStages[0].statistic.toFixed(1));
  expect(regressionTable([instrumented, lasso])).toContain("(2): There are no p-values");
});

test("a panel counts the rows that it uses, and its effects are not denied under another name", () => {
  const [x, noise] = generator(2).matrix(2, 240);
  const rows = range(240).map((t) => {
    const firm = Math.floor(t / 12);
    return { firm, year: t % 12, x: x[t], y: noise[t], works: Number(firm < 2 || x[t] + 2 * noise[t] > 0) };
  });
  const keys = { unit: "firm", period: "year", draws: 0 };
  const probit = nonlinearPanel(rows, {
    ...keys,
    outcome: "works",
    regressors: ["x"],
    lags: 0,
    estimator: "maximum-likelihood",
  });
  const grid = gridOf([first, second, dynamicPanel(rows, { ...keys, outcome: "y" }), probit]);
  expect(rowOf(grid, "Observations").slice(2)).toEqual([String(20 * 11), String(20 * 12)]);
  expect(rowOf(grid, "Units with one outcome")).toEqual(["", "", "", "2"]);
  const unbalanced = { ...probit, sample: { observations: 201 } };
  expect(rowOf(gridOf([unbalanced]), "Observations")).toEqual(["201"]);
  expect(rowOf(grid, "firm fixed effects")).toEqual(["No", "Yes", "", ""]);
  expect(rowOf(grid, "Unit fixed effects")).toEqual(["No", "", "Yes", "Yes"]);
});

test("absorbed effects, weights, two-way clusters and the further measures of fit are shown", () => {
  const [x, z, noise] = generator(3).matrix(3, 240);
  const rows = range(240).map((t) => ({
    firm: t % 20,
    year: Math.floor(t / 20),
    size: 1 + (t % 3),
    x: x[t] + z[t],
    z: z[t],
    y: x[t] + noise[t],
  }));
  const fit = ols(rows, {
    outcome: "y",
    regressors: "x",
    fixedEffects: ["firm", "year"],
    cluster: ["firm", "year"],
    rowWeights: "size",
  });
  const instrumented = iv(rows, { outcome: "y", endogenous: "x", instruments: "z", fixedEffects: "year" });
  const grid = gridOf([fit, instrumented], { statistics: ["withinRSquared", "fTest", "aic", "bic"], digits: 4 });
  expect(
    ["firm fixed effects", "year fixed effects", "Weights", "Standard errors"].map((label) => rowOf(grid, label)),
  ).toEqual([
    ["Yes", "No"],
    ["Yes", "Yes"],
    ["size", ""],
    ["clustered", "classical"],
  ]);
  expect(grid.slice(-4).map((row) => row[1])).toEqual(
    [fit.withinRSquared, fit.fTest.statistic, fit.aic, fit.bic].map((value) => value.toFixed(4)),
  );
});

test("every released result with coefficients makes a table that has its warnings", () => {
  const folder = localPath("fixtures/saved/version-1");
  const results = readdirSync(folder).map((name) => load(readFileSync(`${folder}/${name}`, "utf8")));
  const fits = results.filter((result) => "coefficients" in result || "equations" in result);
  expect(fits.length).toBeGreaterThan(15);
  for (const fit of fits) {
    const text = regressionTable(fit).replace(/\s+/g, " ");
    expect(text, fit.kind).not.toMatch(/NaN|undefined|\[object/);
    for (const warning of fit.warnings) expect(text).toContain(warning);
  }
});

describe("hostile names stay text", () => {
  const names = [HOSTILE, "[a] \\\\ %#{^~", "*b", "(c) Δ é ą 中 😀"];
  const fit = made(
    names.map((name) => [name, -1.5e-9, 1e-10, 0]),
    { outcome: HOSTILE, warnings: [HOSTILE] },
  );
  const models = { [HOSTILE]: fit, "# 2": second };

  test("in text, Markdown, HTML and CSV", () => {
    expect(regressionTable(models)).not.toContain("\u001b");
    expect(new Set(gridOf(models).map((row) => row.length))).toEqual(new Set([3]));
    expect(regressionTable(models, { format: "markdown" })).toContain("\n\\# 2: Take care.");
    const { document } = parseHTML(regressionTable(models, { format: "html" }));
    expect([document.querySelector("script"), document.querySelectorAll("tbody th")[2].textContent]).toEqual([
      null,
      names[1],
    ]);
    const { data } = Papa.parse(regressionTable(models, { format: "csv" }), { header: true, skipEmptyLines: true });
    expect(data[0].name).toMatch(/^'=1\+1/);
    expect(data.find(({ name }) => name === "x")).toMatchObject({
      estimate: "0.0123",
      standardError: "0.0041",
      pValue: "0.02",
    });
    expect(data.at(-1)).toMatchObject({ model: "# 2", name: "warning", value: "Take care." });
  });

  test("in LaTeX", () => {
    const latex = regressionTable(models, { format: "latex" });
    const rows = latex.split("\n").filter((line) => line.endsWith("\\\\"));
    expect(new Set(rows.map((line) => line.split(/(?<!\\)&/).length))).toEqual(new Set([3]));
    expect(latex).toContain("$\\Delta$ \\'{e}");
    expect(latex).toContain("$-$1.500$\\times10^{-9}$$^{***}$");
    expect(latex).not.toContain("rule");
  });

  test.skipIf(spawnSync("kpsewhich", ["booktabs.sty"]).status !== 0)("and pdfLaTeX compiles them", () => {
    for (const booktabs of [false, true]) {
      const table = regressionTable(models, { format: "latex", booktabs, coefficients: names.toReversed() });
      const preamble = `\\documentclass{article}${booktabs ? "\\usepackage{booktabs}" : ""}`;
      const path = file("table.tex", `${preamble}\\begin{document}\n${table}\\end{document}`);
      const flags = ["-draftmode", "-halt-on-error", "-no-shell-escape"];
      const { status, stdout } = spawnSync("pdflatex", [...flags, path], { cwd: dirname(path), encoding: "utf8" });
      expect(status, stdout).toBe(0);
    }
  });
});

test("what cannot be tabulated is refused by name", () => {
  for (const models of [[], {}, undefined, "fit"])
    assertFails(() => regressionTable(models), "invalid-data", /one or more/);
  assertFails(() => regressionTable([real, null]), "invalid-data", /model 2/);
  assertFails(
    () => regressionTable({ Next: forecast(autoregression(getSeries(macro, "infl"), { draws: 0 })) }),
    "invalid-data",
    /"Next".*"forecast"/,
  );
  assertFails(() => regressionTable(real, { coefficients: ["unemq"] }), "invalid-option", /Did you mean "unemp"/);
  assertFails(() => regressionTable(real, { labels: { unemq: "U" } }), "invalid-option", /Did you mean "unemp"/);
  for (const options of [
    { booktabs: true },
    { stars: [5] },
    { labels: { unemp: 1 } },
    { statistics: ["r2"] },
    { format: "csv", digits: 2 },
  ])
    assertFails(() => regressionTable(real, options), "invalid-option");
});
