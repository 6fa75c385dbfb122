import { expect, test } from "vitest";
import { bootstrapRank, compareRanks, johansen, penalizedRank } from "../../../bindings/index.ts";
import { generator } from "../../support/random.ts";
import { cointegrated, named } from "../../support/slow-vecm.ts";
import { y } from "./sample.ts";

test("compareRanks gives each method's own verdict, or the reason for none", () => {
  const data = named(cointegrated(generator(5), 3, 2, 300));
  const options = { lags: 2, deterministic: "constant" };
  const { verdicts, rank, reading } = compareRanks(data, { ...options, seed: 1 });
  expect(Object.fromEntries(verdicts.map((verdict) => [verdict.rule, verdict.rank ?? verdict.reason]))).toMatchObject({
    trace: johansen(data, options).rank,
    jackknife: expect.stringContaining("restricted"),
    "iid-bootstrap": bootstrapRank(data, { ...options, scheme: "iid", seed: 1 }).rank,
    penalized: penalizedRank(data, options).rank,
  });
  expect(rank).toBe(bootstrapRank(data, { ...options, seed: 1 }).rank);
  expect(reading[0]).toContain(`the rank ${rank}`);
});

test("a method that refuses the data gives its message as the reason", () => {
  const { verdicts } = compareRanks({ a: y[0] }, { lags: 1, draws: 39, seed: 1 });
  expect(verdicts.find(({ rule }) => rule === "reversed")).toEqual({
    rule: "reversed",
    reason: expect.stringContaining("no power for one series"),
  });
});
