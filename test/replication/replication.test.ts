import { monteCarlo } from "econwasm";
import { describe, expect, test } from "vitest";
import { sharedTest } from "../support/shared.ts";
import { judge, outcomesOf, rowsOf } from "./experiment.js";
import { STUDIES } from "./studies/index.js";

const withQuickRuns = Object.entries(STUDIES).filter(([, { experiments }]) => experiments.some(({ quick }) => quick));

describe.each(withQuickRuns)("%s", (_, { experiments }) => {
  for (const experiment of experiments.filter(({ quick }) => quick)) {
    (experiment.load ? sharedTest : test)(experiment.label, async () => {
      const data = await experiment.load?.();
      const design = { trial: ({ trial }) => outcomesOf(experiment, trial, data) };
      const judged = judge(experiment, rowsOf(monteCarlo(design, { trials: experiment.quick })));
      expect(judged.filter(({ agrees, unreachable }) => !agrees && !unreachable)).toEqual([]);
    });
  }
});

test("a figure outside the error and the rounding does not agree", () => {
  const agrees = (cell, trials) =>
    judge(
      { cells: [cell] },
      trials.map((value) => [value]),
    )[0].agrees;
  const ninety = Array.from({ length: 900 }, (_, i) => Number(i >= 90));
  expect(["88.0", "85.0", ["80", "89"]].map((published) => agrees({ published, percent: true }, ninety))).toEqual([
    true,
    false,
    true,
  ]);
  expect([0.11504, 0.11506, Number.NaN].map((value) => agrees({ published: "0.1150" }, [value]))).toEqual([
    true,
    false,
    false,
  ]);
});
