import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { usReleases } from "../../bindings/datasets/index.ts";
import * as econ from "../../bindings/index.ts";
import { load, plot, summary, tidy } from "../../bindings/report/index.ts";
import { range } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { localPanel, localPath } from "../support/shared.ts";
import { simulateIv } from "../support/slow-iv.ts";
import { json, run, scratchFolder } from "./command.ts";

const file = scratchFolder();
const { data, columns } = simulateIv(generator(1), { n: 240, strength: 0.8 });
const table = {
  ...data,
  works: data.y.map((value) => Number(value > 1.3)),
  firm: range(240).map((t) => `f${t % 30}`),
  year: range(240).map((t) => 2000 + Math.floor(t / 30)),
};
const toCsv = (fields) =>
  [Object.keys(fields), ...range(240).map((t) => Object.values(fields).map((values) => values[t]))].join("\n");
const rows = file("rows.csv", toCsv(table));
const macroFile = localPath("../data/us-macrodata.csv");
const macro = await localPanel("../../data/us-macrodata.csv");
const inflation = econ.getSeries(macro, "infl");
const changes = econ.slice(econ.transform(macro, { transformation: "difference" }), { from: "1960" });
const releases = usReleases().filter(({ released }) => released > "2018");
const releasesFile = file("releases.csv", [Object.keys(releases[0]), ...releases.map(Object.values)].join("\n"));
const IV = "--outcome y --endogenous x0 --exogenous control --instruments w0,w1,w2,w3";
const long = { unit: "firm", period: "year", seed: 1 };

test.each([
  [
    "ols",
    rows,
    "--outcome y --regressors x0,w0 --cluster firm --draws 99 --seed 1 --restrictions x0=1",
    () =>
      econ.ols(table, {
        outcome: "y",
        regressors: ["x0", "w0"],
        cluster: "firm",
        draws: 99,
        seed: 1,
        restrictions: "x0=1",
      }),
  ],
  [
    "ols",
    macroFile,
    "--outcome infl --regressors unemp --hac-lags 4 --from 1985 --no-constant",
    () =>
      econ.ols(econ.slice(macro, { from: "1985" }), {
        outcome: "infl",
        regressors: "unemp",
        hacLags: 4,
        constant: false,
      }),
  ],
  ["iv", rows, `${IV} --covariance corrected`, () => econ.iv(table, { ...columns, covariance: "corrected" })],
  [
    "iv-test",
    rows,
    `${IV} --value -0.5 --statistic robust-t --seed 1`,
    () => econ.ivTest(table, { ...columns, value: -0.5, statistic: "robust-t", seed: 1 }),
  ],
  [
    "iv-confidence-set",
    rows,
    `${IV} --level 0.9 --seed 1`,
    () => econ.ivConfidenceSet(table, { ...columns, level: 0.9, seed: 1 }),
  ],
  [
    "dynamic-panel",
    rows,
    "--outcome y --unit firm --period year --seed 1",
    () => econ.dynamicPanel(table, { outcome: "y", ...long }),
  ],
  [
    "nonlinear-panel",
    rows,
    "--outcome works --regressors w0 --family logit --unit firm --period year --seed 1 --draws 99",
    () => econ.nonlinearPanel(table, { outcome: "works", regressors: "w0", family: "logit", ...long, draws: 99 }),
  ],
  [
    "autoregression",
    macroFile,
    "--series infl --lags bic --seed 1",
    () => econ.autoregression(inflation, { lags: "bic", seed: 1 }),
  ],
  [
    "autoregression",
    macroFile,
    "--series infl --responses 8 --seed 1",
    () => econ.impulseResponse(econ.autoregression(inflation, { seed: 1 }), { horizon: 8 }),
  ],
  [
    "arch-test",
    macroFile,
    "--series infl --transform difference --arch-lags 2 --seed 1",
    () => econ.archTest(econ.transform(inflation, { transformation: "difference" }), { archLags: 2, seed: 1 }),
  ],
  ...[
    ["var", "--lags 2 --seasonal", (data) => econ.vectorAutoregression(data, { lags: 2, seasonal: true })],
    [
      "var",
      "--exogenous m1 --responses 4 --cumulative --seed 1",
      (data) =>
        econ.impulseResponse(econ.vectorAutoregression(data, { exogenous: [econ.getSeries(macro, "m1")] }), {
          horizon: 4,
          cumulative: true,
          seed: 1,
        }),
    ],
    ["rank", "--lags 2 --seed 1", (data) => econ.compareRanks(data, { lags: 2, seed: 1 })],
    [
      "johansen",
      "--deterministic trend --correction reinsel-ahn",
      (data) => econ.johansen(data, { deterministic: "trend", correction: "reinsel-ahn" }),
    ],
    ["bootstrap-rank", "--all-ranks --seed 1", (data) => econ.bootstrapRank(data, { allRanks: true, seed: 1 })],
    ["jackknife-rank", "--blocks 3", (data) => econ.jackknifeRank(data, { blocks: 3 })],
    ["reversed-rank", "--hac-lags 8", (data) => econ.reversedRank(data, { hacLags: 8 })],
    ["penalized-rank", "--no-whiten", (data) => econ.penalizedRank(data, { whiten: false })],
    [
      "vecm",
      "--rank 1 --alpha infl --draws 99 --seed 1",
      (data) => econ.vecm(data, { rank: 1, alpha: "infl", draws: 99, seed: 1 }),
    ],
    [
      "sparse-vecm",
      "--rank 1 --forecast 3",
      (data) => econ.forecast(econ.sparseVecm(data, { rank: 1 }), { horizon: 3 }),
    ],
    [
      "zero-sum-test",
      "--estimator johansen --seed 1",
      (data) => econ.zeroSumTest(data, { estimator: "johansen", seed: 1 }),
    ],
    ["engle-granger", "--difference-lags 2", (data) => econ.engleGranger(data, { differenceLags: 2 })],
    [
      "sutse",
      '--trend level --conversions {"infl":"mean"}',
      (data) => econ.sutse(data, { trend: "level", conversion: { infl: "mean" } }),
    ],
    ["sutse", "--trend level", (data) => econ.sutse(data, { trend: "level" })],
    ["common-trends-test", "--hac-lags 2", (data) => econ.commonTrendsTest(data, { hacLags: 2 })],
    ["shin-test", "--leads 1", (data) => econ.shinTest(data, { leads: 1 })],
    ["cointegrating-regression", "--method d-ols", (data) => econ.cointegratingRegression(data, { method: "d-ols" })],
    [
      "self-normalized-test",
      "--restrictions infl=1 --seed 1",
      (data) => econ.selfNormalizedTest(data, { restrictions: "infl=1", seed: 1 }),
    ],
    ["graphical-lasso", "--penalty 0.1", (data) => econ.graphicalLasso(data, { penalty: 0.1 })],
  ].map(([name, flags, call]) => [
    name,
    macroFile,
    `--series tbilrate,infl ${flags}`,
    () => call(econ.selectSeries(macro, ["tbilrate", "infl"])),
  ]),
  ...[
    ["pca", "--factors 2", (data) => econ.pca(data, { factors: 2 })],
    [
      "sparse-bayesian-factors",
      '--factors 2 --prior {"share":0.5} --draws 20 --burn-in 20 --seed 1',
      (data) => econ.sparseBayesianFactors(data, { factors: 2, prior: { share: 0.5 }, draws: 20, burnIn: 20, seed: 1 }),
    ],
    [
      "identified-factor-model",
      "--anchors infl --responses 3 --draws 20 --seed 1",
      (data) =>
        econ.impulseResponse(econ.identifiedFactorModel(data, { anchors: "infl", draws: 20, seed: 1 }), { horizon: 3 }),
    ],
    [
      "identified-factor-model",
      "--factors 2 --identification identity --responses 3 --shock-identification long-run --draws 20 --seed 1",
      (data) =>
        econ.impulseResponse(
          econ.identifiedFactorModel(data, { factors: 2, identification: "identity", draws: 20, seed: 1 }),
          { horizon: 3, identification: "long-run" },
        ),
    ],
    [
      "echelon-factor-model",
      "--kronecker-indices 1,1 --max-iterations 20",
      (data) => econ.echelonFactorModel(data, { kroneckerIndices: [1, 1], maxIterations: 20 }),
    ],
    [
      "static-factor-model",
      "--anchors infl --factors 2 --responses 3 --size 1 --seed 1",
      (data) =>
        econ.impulseResponse(econ.staticFactorModel(data, { anchors: "infl", factors: 2 }), {
          horizon: 3,
          size: 1,
          seed: 1,
        }),
    ],
    [
      "estimate-factors",
      "--factors 2 --estimator gls",
      (data) => econ.estimateFactors(data, { factors: 2, estimator: "gls" }),
    ],
    ["impute-panel", "--factors 2 --outliers 5", (data) => econ.imputePanel(data, { factors: 2, outliers: 5 })],
    [
      "bsts",
      "--target infl --method ssvs --draws 20 --seed 1",
      (data) => econ.bsts(data, { target: "infl", method: "ssvs", draws: 20, seed: 1 }),
    ],
    ["select-factors", "--max-factors 3", (data) => econ.selectFactors(data, { maxFactors: 3 })],
    ["rotate-factors", "--factors 2 --normalize", (data) => econ.rotateFactors(data, { factors: 2, normalize: true })],
    ["sparse-pca", "--factors 2", (data) => econ.sparsePca(data, { factors: 2 })],
    [
      "factor-regression",
      "--outcome infl --factors 2 --seed 1",
      (data) => econ.factorRegression(data, { outcome: "infl", factors: 2, seed: 1 }),
    ],
    [
      "factor-forecast",
      "--outcome infl --factors 2 --horizon 2 --seed 1",
      (data) => econ.factorForecast(data, { outcome: "infl", factors: 2, horizon: 2, seed: 1 }),
    ],
    [
      "select-factor-subset",
      "--outcome infl --factors 2 --seed 1",
      (data) => econ.selectFactorSubset(data, { outcome: "infl", factors: 2, seed: 1 }),
    ],
    [
      "favar",
      "--factors 2 --lags 1 --responses 4 --responding infl --draws 99 --seed 1",
      (data) =>
        econ.impulseResponse(econ.favar(data, { factors: 2, lags: 1 }), {
          horizon: 4,
          series: ["infl"],
          draws: 99,
          seed: 1,
        }),
    ],
    [
      "select-dynamic-factors",
      "--robust --seed 1",
      (data) => econ.selectDynamicFactors(data, { robust: true, seed: 1 }),
    ],
    [
      "generalized-factor-model",
      "--factors 1 --responses 2 --seed 1",
      (data) => econ.impulseResponse(econ.generalizedFactorModel(data, { factors: 1, seed: 1 }), { horizon: 2 }),
    ],
    [
      "generalized-factor-model",
      "--factors 1 --forecast 2 --seed 1",
      (data) => econ.forecast(econ.generalizedFactorModel(data, { factors: 1, seed: 1 }), { horizon: 2 }),
    ],
  ].map(([name, flags, call]) => [name, macroFile, `--transform difference --from 1960 ${flags}`, () => call(changes)]),
  [
    "panel-factor-index",
    rows,
    "--unit firm --period year --indicators y,x0,w0",
    () => econ.panelFactorIndex(table, { unit: "firm", period: "year", indicators: ["y", "x0", "w0"] }),
  ],
  [
    "unit-root-test",
    macroFile,
    "--series infl --method df-gls",
    () => econ.unitRootTest(inflation, { method: "df-gls" }),
  ],
  ["stl", macroFile, "--series infl --robust", () => econ.stl(inflation, { robust: true })],
  [
    "disaggregate",
    macroFile,
    "--target infl --result-frequency monthly --conversion mean",
    () => econ.disaggregate(inflation, { frequency: "monthly", conversion: "mean" }),
  ],
  [
    "daily-nowcast",
    releasesFile,
    "--target GDPC1 --draws 20 --seed 1",
    () => econ.dailyNowcast(releases, { target: "GDPC1", draws: 20, seed: 1 }),
  ],
  ["stationarity-test", macroFile, "--series infl", () => econ.stationarityTest(inflation)],
  [
    "elastic-net",
    macroFile,
    "--outcome infl --mixing 0.5",
    () => econ.elasticNet(macro, { outcome: "infl", mixing: 0.5 }),
  ],
])("%s prints and saves what the library gives (%#)", (name, path, flags, call) => {
  const saved = file(`${name}.json`);
  const { stdout, stderr, status } = run([name, path, ...flags.split(" "), "--save", saved]);
  expect([status, stderr]).toEqual([0, ""]);
  expect({ ...load(readFileSync(saved, "utf8")), warnings: [] }).toEqual({ ...call(), warnings: [] });
  expect(stdout).toContain(summary({ ...call(), warnings: [] }));
});

test("long work moves to workers, with the same result", () => {
  const found = json(
    "autoregression",
    macroFile,
    "--series",
    "infl",
    "--lags",
    "8",
    "--draws",
    "150000",
    "--seed",
    "1",
    "--workers",
    "2",
  );
  expect(found.coefficients).toEqual(econ.autoregression(inflation, { lags: 8, draws: 150_000, seed: 1 }).coefficients);
  expect(found.replicates).toBeUndefined();
});

test("a table, a chart and a page can be written, and an infinite end survives JSON", () => {
  const weak = IV.replace("w0,w1,w2,w3", "w3").split(" ");
  const [out, svg, page] = ["set.csv", "set.svg", "set.html"].map((name) => file(name));
  const found = json(
    "iv-confidence-set",
    rows,
    ...weak,
    "--seed",
    "1",
    "--level",
    "0.99",
    "--out",
    out,
    "--table",
    "curve",
    "--plot",
    svg,
    "--report",
    page,
  );
  const expected = econ.ivConfidenceSet(table, { ...columns, instruments: "w3", seed: 1, level: 0.99 });
  expect(found.intervals[0][0]).toBe("-Infinity");
  expect([out, svg].map((path) => readFileSync(path, "utf8"))).toEqual([
    tidy(expected, { table: "curve", format: "csv" }),
    plot(expected),
  ]);
  expect(readFileSync(page, "utf8")).toContain("unbounded");
});

test("bad data exit with 1 and bad usage with 2, in the command's own words", () => {
  const holed = file("holed.csv", toCsv({ y: data.y, x: data.x0.with(4, "") }));
  expect(run(["ols", holed, "--outcome", "y"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/"x" has no value in row 5.*--drop-missing/),
  });
  expect(json("ols", holed, "--outcome", "y", "--drop-missing").observations).toBe(239);
  expect(run(["ols", holed]).status).toBe(2);
  expect(run(["autoregression", macroFile, "--series", "infl", "--draws", "5"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--draws must be at least 19"),
  });
  expect(run(["autoregression", macroFile, "--series", "infl", "--scheme", "wild"]).status).toBe(2);
});
