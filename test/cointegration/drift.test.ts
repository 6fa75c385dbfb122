// How the methods on the error-correction model choose their deterministic terms, and what they say of them.
import { describe, expect, test } from "vitest";
import {
  bootstrapRank,
  compareRanks,
  impulseResponse,
  jackknifeRank,
  johansen,
  penalizedRank,
  reversedRank,
  vecm,
} from "../../bindings/index.ts";
import { range } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { cointegrated, named } from "../support/slow-vecm.ts";
import { data } from "../timeseries/unit-root/cases.ts";
import { y } from "./rank/sample.ts";

const output = { gdp: data.gdp, cons: data.cons, inv: data.inv };
const FEW = { draws: 99, seed: 1 };

describe.each([
  ["johansen", johansen],
  ["bootstrapRank", (series, options) => bootstrapRank(series, { ...FEW, ...options })],
  ["jackknifeRank", jackknifeRank],
  ["penalizedRank", penalizedRank],
  ["vecm", vecm],
])("%s", (_, method) => {
  test("gives US output, consumption and investment a trend and at least one unit root", () => {
    const found = method(output);
    expect(found).toMatchObject({ deterministic: "restricted-trend", deterministicChosen: true });
    expect(found.rank).toBeLessThan(3);
    expect(found.warnings.join()).toMatch(/The series drift/);
  });

  test("keeps a restricted constant for series with no drift", () => {
    const related = named(cointegrated(generator(1), 3, 1, 302));
    expect(method(related, { lags: 2 })).toMatchObject({ deterministic: "restricted-constant", rank: 1, warnings: [] });
  });

  test("warns first if given terms rule out the drift, whatever rank they lead to", () => {
    expect(method(output, { deterministic: "restricted-constant" }).warnings[0]).toMatch(/seem to drift/);
  });
});

test("reversedRank and compareRanks choose alike, and the former advises a value that it takes", () => {
  expect([reversedRank(output).deterministic, compareRanks(output, FEW).deterministic]).toEqual([
    "trend",
    "restricted-trend",
  ]);
  for (const deterministic of ["none", "constant"])
    expect(reversedRank(output, { deterministic }).warnings[0]).toMatch(/"deterministic" to "trend"/);
});

test("a trend among the exogenous series leaves the restricted constant, with a warning", () => {
  const found = johansen({ ...output, time: range(203).map((t) => t - 101) }, { exogenous: "time", lags: 2 });
  expect([found.deterministic, found.warnings[0]]).toEqual([
    "restricted-constant",
    expect.stringMatching(/seem to drift/),
  ]);
});

test("restrictions that speak of the constant keep it", () => {
  for (const beta of ["constant = 0", [[1], [-1], [0], [0]]])
    expect(vecm(output, { lags: 2, rank: 1, beta }).deterministic).toBe("restricted-constant");
  expect(vecm(output, { lags: 2, rank: 1, beta: "gdp + cons + inv = 0" }).deterministic).toBe("restricted-trend");
});

test("a VECM's warnings carry over to its responses", () => {
  const fit = vecm(output, { lags: 2, rank: 1, deterministic: "restricted-constant" });
  expect(impulseResponse(fit, { horizon: 2, draws: 0 }).warnings[0]).toMatch(/seem to drift/);
});

test("weights that the scheme does not use bring a warning", () => {
  const options = { lags: 2, scheme: "iid", weights: "mammen", ...FEW };
  for (const { warnings } of [bootstrapRank(named(y), options), vecm(named(y), { ...options, rank: 1, alpha: "y3" })])
    expect(warnings.join()).toMatch(/"weights" has no effect/);
});

test("asymptotic p-values that a small sample overturns bring a warning", () => {
  const options = { lags: 1, deterministic: "restricted-constant" };
  const [asymptotic, corrected] = [
    johansen(named(y), options),
    johansen(named(y), { ...options, correction: "doornik" }),
  ];
  expect(asymptotic.rank).toBeGreaterThan(corrected.rank);
  expect(asymptotic.warnings[0]).toMatch(/too many relations/);
});
