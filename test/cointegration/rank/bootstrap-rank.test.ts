import { expect, test } from "vitest";
import { bootstrapRank, johansen } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, multipliersDrawn, positionsDrawn, product } from "../../support/regression.ts";
import { cointegrated, named, rebuild, slowJohansen, slowVecm, testByDraws } from "../../support/slow-vecm.ts";
import { y } from "./sample.ts";

test.each([
  ["restricted-constant", { scheme: "wild" }],
  ["none", { scheme: "wild", weights: "rademacher" }],
  ["restricted-trend", { scheme: "iid" }],
  ["restricted-constant", { scheme: "iid", start: "observed" }],
  ["constant", { scheme: "wild" }],
  ["restricted-constant", { scheme: "iid", shortRun: "unrestricted" }],
])("with %s and %j, the tests equal those of slow refits", (deterministic, options) => {
  const result = bootstrapRank(named(y), { lags: 2, deterministic, draws: 19, seed: 7, ...options });
  const sample = slowJohansen(y, 2, deterministic);
  const resample =
    options.scheme === "wild"
      ? multipliersDrawn(80, 19, 7, options.weights ?? "normal").map((v) => (e) => product(e, v))
      : positionsDrawn(80, 19, 7).map((rows) => (e) => rows.map((t) => e[t]));
  expect(result.tests.map(({ rank }) => rank)).toEqual(range(result.rank + 1));
  for (const { rank, trace, maxEigen } of result.tests) {
    const restricted = slowVecm(y, 2, deterministic, rank);
    const model = options.shortRun ? { ...slowVecm(y, 2, deterministic, 3), pi: restricted.pi } : restricted;
    const fromZero = deterministic !== "constant" && !options.start;
    const draws = resample.map((draw) =>
      slowJohansen(
        rebuild(y, 2, deterministic, model, model.residuals.map(centered).map(draw), fromZero),
        2,
        deterministic,
      ),
    );
    for (const [ours, key] of [
      [trace, "traces"],
      [maxEigen, "maxEigens"],
    ])
      assertClose(
        [ours.pValue, ours.criticalValues["10%"]],
        testByDraws(
          sample[key][rank],
          draws.map((draw) => draw[key][rank]),
        ),
        1e-8,
      );
  }
});

test("every rank is tested if asked, and keeps its asymptotic p-value", () => {
  const data = named(cointegrated(generator(1), 3, 1, 300));
  const { tests, rank } = bootstrapRank(data, { lags: 2, allRanks: true, seed: 1 });
  expect([rank, ...tests.map(({ trace }) => trace.asymptoticPValue)]).toEqual([
    1,
    ...johansen(data, { lags: 2 }).tests.map(({ trace }) => trace.pValue),
  ]);
});

test("an explosive model brings a warning, and stops Swensen's form", () => {
  const bubble = named([y[0].map((value, t) => value + 1.12 ** t), y[1], y[2]]);
  expect(bootstrapRank(bubble, { lags: 2, seed: 1, draws: 39 }).warnings.join()).toMatch(/explosive/);
  assertFails(() => bootstrapRank(bubble, { lags: 2, shortRun: "unrestricted" }), "not-stationary", /Swensen/);
});
