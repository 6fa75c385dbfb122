import fc from "fast-check";
import { expect, test } from "vitest";
import { Sample } from "../../bindings/data/sample.ts";
import { designOnNewRows } from "../../bindings/data/term-design.ts";
import { createSeries, EconwasmError, elasticNet, ols, periods, waldTest } from "../../bindings/index.ts";
import { ModelSample } from "../../bindings/regression/model-sample.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { assertEachClose, fieldOf, quarterly, quarterlyPanel } from "../support/peers.ts";
import { localReference } from "../support/shared.ts";

const { data: firms, cases } = localReference("terms");
const BY_FIRM = { unit: "firm", period: "year" };

const sampleOf = (data, names, options = {}, labels = []) =>
  new Sample("test", data, { names, labels, ordered: false }, options);
const designOf = (data, names) =>
  new ModelSample("test", data, { names, ordered: false }, BY_FIRM).regressors(names, true).design;
const valuesOf = (data, term, options?) => [...sampleOf(data, [term], options).column(term).values];
const regressorsOf = (data, names) => sampleOf(data, names).regressors(names, false, true);

test.each(cases)("$outcome on $regressors matches R's lm and plm's lags", (reference) => {
  const { outcome, regressors, constant } = reference;
  const sample = sampleOf(firms, [outcome, ...regressors], BY_FIRM);
  const variables = sample.regressors(regressors, constant);
  const columns = Object.fromEntries(variables.map(({ name, values }) => [name, values]));
  const fit = ols({ ...columns, outcome: sample.column(outcome).values }, { outcome: "outcome", constant: false });
  // R orders the terms by their degree, and the parts of an interaction as they first appear.
  const asInR = (name) =>
    name
      .replace("constant", "(Intercept)")
      .replaceAll("=", "")
      .replace(/.+\^.+/, "I($&)");
  const sorted = (name) => name.split(":").sort().join(":");
  const byName = new Map(fit.coefficients.map((coefficient) => [sorted(asInR(coefficient.name)), coefficient]));
  expect([...byName.keys()].sort()).toEqual(reference.names.map(sorted).sort());
  const ours = reference.names.map((name) => byName.get(sorted(name)));
  assertEachClose(fieldOf(ours, "estimate"), reference.estimates, 1e-10);
  assertEachClose(fieldOf(ours, "standardError"), reference.standardErrors, 1e-10);
  expect([sample.size, sample.lostRows]).toEqual([reference.observations, firms.y.length - reference.observations]);
  // `ols` itself takes its terms through a sample that also knows effects and weights.
  const direct = ols(firms, { outcome, regressors, constant, ...BY_FIRM });
  expect(fieldOf(direct.coefficients, "name")).toEqual(fieldOf(fit.coefficients, "name"));
  for (const field of ["estimate", "standardError"])
    assertEachClose(fieldOf(direct.coefficients, field), fieldOf(fit.coefficients, field), 1e-10);
  expect(direct.lostRows ?? 0).toBe(sample.lostRows);
});

test("elasticNet with no penalty is R's regression on the same terms", () => {
  const { outcome, regressors, estimates, observations } = cases[1];
  const fit = elasticNet(firms, { outcome, regressors, ...BY_FIRM, penalty: 0 });
  assertEachClose(fieldOf(fit.coefficients, "estimate"), estimates, 1e-9);
  expect(fit.warnings).toEqual([`Left out for lags and differences: ${firms.y.length - observations} rows.`]);
});

test("the default regressors leave out the unit, the period and the outcome's columns", () => {
  const { firm, year, x, y, z } = firms;
  const fit = elasticNet({ firm, year, x, y, z }, { outcome: "diff(log(y))", ...BY_FIRM, penalty: 0 });
  expect(fieldOf(fit.coefficients, "name")).toEqual(["constant", "x", "z"]);
});

test("a column that has the name of a term wins, also within a term", () => {
  const data = {
    x: [1, 2, 3],
    "log(x)": [7, 8, 9],
    "GDP (real, bn)": [2, 3, 4],
    "a:b": [1, 5, 2],
    "size (m": [3, 1, 2],
  };
  expect(valuesOf(data, "log(x)")).toEqual([7, 8, 9]);
  expect(valuesOf(data, "lag(log(x))")).toEqual([7, 8]);
  expect(valuesOf(data, "lag(GDP (real, bn), 2)")).toEqual([2]);
  expect(valuesOf(data, "a:b:x")).toEqual([1, 10, 6]);
  expect(valuesOf(data, "diff( size (m )^2")).toEqual([4, 1]);
  expect(valuesOf(JSON.parse('{"__proto__": [2, 3]}'), "__proto__^2")).toEqual([4, 9]);
});

test.each([
  ["log(x", "invalid-option", /at its end\. A "\)" is needed/],
  ["log(x))", "invalid-option", /at character 7, "\)"\. The term should end/],
  ["log()", "invalid-option", /at character 5.*name is needed/],
  ["x:", "invalid-option", /at its end.*name is needed/],
  ["x^z", "invalid-option", /at character 3.*A number must follow/],
  ["lag(x, 1.5)", "invalid-option", /at character 8.*whole number/],
  ["lag(x, 99999)", "invalid-option", /whole number from -2400 to 2400/],
  ["diff(x, 0)", "invalid-option", /other than 0/],
  ["log(x) + z", "invalid-option", /at character 8.*no arithmetic/],
  ["x*z", "unknown-series", /no arithmetic/],
  ["log(sectr)", "unknown-series", /at character 5.*no column "sectr"\. Did you mean "sector"/],
  ["sqrt(x)", "unknown-series", /no function "sqrt"/],
  ["constructor(x)", "unknown-series", /no function "constructor"/],
  ["log(sector)", "invalid-number", /"sector" holds text/],
  ["diff(sector)", "invalid-number", /"sector" holds text/],
  ["x^999", "overflow", /too large/],
  [`${"lag(".repeat(11)}x${")".repeat(11)}`, "invalid-option", /nested at most 10 deep/],
  [Array(11).fill("x").join(":"), "invalid-option", /at most 10 columns/],
  ["(".repeat(1e5), "invalid-option", /longer than 500/],
])("bad term %# is refused with its place or its cause", (term, code, message) => {
  assertFails(() => sampleOf(firms, [term], BY_FIRM), code, message);
});

test("any text is a term with finite values, or gets one of our errors", () => {
  const piece = fc.constantFrom(
    "x",
    "z",
    "sector",
    "log(",
    "lag(",
    "diff(",
    "factor(",
    "(",
    ")",
    ")",
    ":",
    "^",
    "2",
    "-1",
    ",",
    " ",
  );
  const check = (pieces) => {
    const term = pieces.join("");
    try {
      const variables = sampleOf(firms, [term], BY_FIRM).regressors([term], false);
      return variables.every(({ values }) => values.every(Number.isFinite));
    } catch (error) {
      return error instanceof EconwasmError;
    }
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 7 }), check), { seed: 1, numRuns: 2000 });
});

test("a log that does not exist is an error, or is dropped with a warning that comes first", () => {
  const data = { x: [1, 0, Math.E, -2] };
  assertFails(() => sampleOf(data, ["log(x)"]), "non-positive", /in 2 rows: "x" is 0 in row 2\. To leave/);
  assertFails(() => sampleOf(data, ["x^-1"]), "non-positive", /in 1 row: "x" is 0/);
  assertFails(() => sampleOf(data, ["x^0.5"]), "non-positive", /in 1 row: "x" is -2/);
  const sample = sampleOf(data, ["log(x)"], { missing: "drop" });
  assertClose(sample.column("log(x)").values, [0, 1], 1e-15);
  expect(sample.warnings).toEqual([expect.stringMatching(/does not exist/), "Left out for missing values: 2 rows."]);
});

test("rows lost to lags are counted apart from rows with missing values", () => {
  const data = { firm: [1, 1, 1, 1, 2, 2, 2, null], year: [1, 2, 3, 4, 1, 2, 4, 5], x: [1, null, 3, 4, 5, 6, 7, 8] };
  assertFails(() => sampleOf(data, ["lag(x)"], BY_FIRM), "missing-value", /"lag\(x\)" has no value in row 3/);
  const sample = sampleOf(data, ["lag(x)"], { ...BY_FIRM, missing: "drop" });
  expect([...sample.toSeries("x", sample.column("lag(x)").values).values]).toEqual([NaN, 1, NaN, 3, NaN, 5, NaN, NaN]);
  expect(sample.warnings).toEqual([
    "Left out for missing values: 2 rows.",
    "Left out for lags and differences: 3 rows.",
  ]);
  assertFails(() => sampleOf(data, ["lag(x, 9)"], BY_FIRM), "too-few-rows", /no row has the period/);
});

test("on dated series a lag follows the calendar, and suits HAC errors", () => {
  const { gdp, rate } = quarterly;
  const options = { outcome: "gdp", covariance: "hac" };
  const fit = ols(quarterlyPanel(["gdp", "rate"]), { ...options, regressors: "lag(rate, 2)" });
  const byHand = ols({ gdp: gdp.slice(2), rate: rate.slice(0, -2) }, options);
  expect(fit.covariance).toEqual(byHand.covariance);
  expect([periods(fit.residuals)[0], fit.warnings[0]]).toEqual([
    "1959Q4",
    "Left out for lags and differences: 2 rows.",
  ]);
  // A regressor that starts earlier than the outcome costs no row.
  const early = [
    createSeries([1, 2, 3], { name: "y", start: "2001" }),
    createSeries([4, 5, 6], { name: "x", start: "2000" }),
  ];
  const sample = sampleOf(early, ["y", "lag(x)"]);
  expect([[...sample.column("lag(x)").values], sample.warnings]).toEqual([[4, 5, 6], []]);
});

test("objects with a field of dates are lagged by those dates, even if unsorted or with a gap", () => {
  const rows = Object.entries({ "2001Q4": 4, "2001Q1": 1, "2001Q2": 2, "2002Q1": 5 }).map(([date, x]) => ({ date, x }));
  expect(valuesOf(rows, "lag(x)")).toEqual([1, 4]);
});

test("a method that needs consecutive rows refuses the rows of several units", () => {
  const choice = { names: ["lag(x)"], labels: [], ordered: true };
  assertFails(() => new Sample("test", firms, choice, BY_FIRM), "invalid-data", /consecutive periods of one unit/);
});

test("a lag without a unit on a panel's rows gets the first warning", () => {
  const { warnings } = ols(firms, { outcome: "y", regressors: "lag(x)" });
  expect(warnings[0]).toMatch(/look like a panel.*"unit" to "firm" and the option "period" to "year"/);
  expect(sampleOf(firms, ["log(x)"]).warnings).toEqual([]);
  expect(sampleOf(firms, ["diff(x)"], { unit: "firm" }).warnings[0]).toMatch(/"year" has gaps or is out of order/);
  assertFails(() => sampleOf(firms, ["lag(x)"], { period: "year" }), "repeated-date", /give the option "unit"/);
});

test("factor sorts its levels, and a column of text keeps their order of appearance", () => {
  const data = { g: ["b", "C", "a", "b"], n: ["10", "9", "10", "2"], x: [1, 2, 3, 4] };
  expect(fieldOf(regressorsOf(data, ["factor(g)"]), "name")).toEqual(["factor(g)=b", "factor(g)=C"]);
  expect(fieldOf(regressorsOf(data, ["factor(n)"]), "name")).toEqual(["factor(n)=9", "factor(n)=10"]);
  expect(fieldOf(regressorsOf(data, ["x", "x:g"]), "name")).toEqual(["x", "x:g=C", "x:g=a"]);
  expect(fieldOf(regressorsOf(data, ["lag(g)"]), "name")).toEqual(["lag(g)=C", "lag(g)=a"]);
  const years = ["2002", "2001"].map((year) => ({ year }));
  expect(fieldOf(regressorsOf(years, ["factor(year)"]), "name")).toEqual(["factor(year)=2002"]);
  const many = { id: Array.from({ length: 1002 }, (_, t) => t) };
  assertFails(() => regressorsOf(many, ["factor(id)"]), "too-large", /1,001 dummies/);
});

test("an interaction of labels is their combinations, not their product", () => {
  const sample = sampleOf({ a: [2, 3, 2, 6], b: [3, 2, 3, 1] }, ["a:b"], {}, ["a:b"]);
  expect([...sample.groups("a:b").numbers]).toEqual([0, 1, 0, 2]);
  const colons = sampleOf({ a: ["p:q", "p"], b: ["r", "q:r"] }, ["a:b"], {}, ["a:b"]);
  expect(new Set(colons.column("a:b").categories).size).toBe(2);
});

test("a saved design builds the same columns on new rows, and names a level that it has not seen", () => {
  const names = ["log(x)", "sector", "z:factor(size)"];
  const sample = sampleOf(firms, names, BY_FIRM);
  const design = JSON.parse(JSON.stringify(designOf(firms, names)));
  const rows = [40, 3].map((t) => ({ x: firms.x[t], z: firms.z[t], sector: firms.sector[t], size: firms.size[t] }));
  const expected = sample
    .regressors(names, false, true)
    .map(({ name, values }) => ({ name, values: Float64Array.of(values[40], values[3]) }));
  expect(designOnNewRows("test", rows, design).variables).toEqual(expected);
  const { variables } = designOnNewRows("test", [{ ...rows[0], size: null }], design);
  expect(variables.map(({ values }) => Number.isNaN(values[0]))).toEqual([false, false, false, true, true, true]);
  const unseen = [{ ...rows[0], sector: "minng" }];
  assertFails(() => designOnNewRows("test", unseen, design), "invalid-data", /"minng" in row 1.*Did you mean "mining"/);
});

test("new rows take their lags by the fit's unit and its step between periods", () => {
  const waves = { firm: [1, 1, 1], year: [2000, 2005, 2010], x: [1, 2, 3] };
  const design = designOf(waves, ["lag(x)"]);
  const lagsOn = (data) => [...designOnNewRows("test", data, design).variables[0].values];
  expect(lagsOn({ firm: [7, 8, 7], year: [2020, 2020, 2015], x: [4, 5, 6] })).toEqual([6, NaN, NaN]);
  expect(lagsOn({ firm: [7, 7], year: [2020, 2030], x: [4, 5] })).toEqual([NaN, NaN]);
});

test("restrictions name terms, however they are spaced or ordered", () => {
  const regressors = ["log(x)", "lag(x, 2)", "lag(z)", "lag(z, -1)", "x:z", "x^2", "factor(size)"];
  const fit = ols(firms, { outcome: "y", regressors });
  const plain = { ...fit, coefficients: fit.coefficients.map((one, j) => ({ ...one, name: "kabcdefgh"[j] })) };
  for (const [inTerms, inLetters] of [
    ["log(x) + 2 * lag(x, 2) - lag(z, -1) = x^2", "a + 2 * b - d = f"],
    ["lag(x,2)-lag( z,-1 ) = 3 z : x + lag(z, 1)", "b - d = 3 e + c"],
    ["factor(size)=10 = factor(size)=20", "g = h"],
  ])
    expect(waldTest(fit, { restrictions: inTerms }).statistic).toBe(
      waldTest(plain, { restrictions: inLetters }).statistic,
    );
  assertFails(
    () => waldTest(fit, { restrictions: "lag(z, -2) = 0" }),
    "invalid-option",
    /no coefficient "lag\(z, -2\)"/,
  );
});
