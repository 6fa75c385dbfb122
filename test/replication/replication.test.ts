import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sharedTest } from "../support/shared.ts";
import { methods, recordCalls } from "./library.js";
import { measureHere, measurementOf, readMeasurements } from "./measurements.js";
import { judgeStudy, optionLines, PAGE_PATH, pageOf } from "./page.js";
import { STUDIES } from "./studies/index.js";
import { isUnexplained, judgeAll } from "./verdict.js";

const measurements = readMeasurements();
const STALE = "The page is out of date. Run `npm run replicate` on this study.";

/** A few trials have wide margins, but they must be enough to notice figures that are halved or doubled. */
function catchesGrossFault(experiment, measured) {
  return [0.5, 2]
    .map((factor) => measured.means.map((mean) => factor * mean))
    .filter((means) => experiment.cells.every(({ percent }, j) => !percent || means[j] <= 1))
    .some((means) => judgeAll(experiment, { ...measured, means }).some(isUnexplained));
}

describe.each(Object.entries(STUDIES))("%s", (study, { experiments }) => {
  test("every experiment has been measured in full, and no figure differs unless the study says so", () => {
    const measured = experiments.map((experiment) => measurementOf(measurements, study, experiment));
    expect(new Set(experiments.map(({ label }) => label)).size).toBe(experiments.length);
    expect(measured.map((one) => one?.trials)).toEqual(experiments.map(({ trials = 1 }) => trials));
    expect(measured.filter(({ calls }) => calls.length === 0)).toEqual([]);
    expect(judgeStudy(study, measurements).cells.filter(isUnexplained)).toEqual([]);
  });

  for (const experiment of experiments.filter(({ quick }) => quick)) {
    (experiment.load ? sharedTest : test)(experiment.label, async () => {
      const measured = await measureHere(experiment, experiment.quick);
      expect(judgeAll(experiment, measured).filter(isUnexplained)).toEqual([]);
      const stored = measurementOf(measurements, study, experiment);
      expect(measured.calls, STALE).toEqual(stored.calls);
      if (measured.trials === stored.trials) {
        expect(measured.means, STALE).toEqual(stored.means.map((mean) => expect.closeTo(mean, 4)));
      } else expect(catchesGrossFault(experiment, measured)).toBe(true);
    });
  }
});

test("the page is what the studies and their measurements give", () => {
  expect(readFileSync(PAGE_PATH, "utf8").replaceAll("\r\n", "\n"), "Run `npm run replicate page`.").toBe(
    pageOf(measurements),
  );
});

test("the studies call no method past the record of options", () => {
  const folder = new URL("studies/", import.meta.url);
  const imported = readdirSync(folder).flatMap(
    (file) =>
      readFileSync(new URL(file, folder), "utf8")
        .match(/import ([^;]*) from "econwasm";/)?.[1]
        .match(/\w+/g) ?? [],
  );
  const preparesOrScores = /^(aggregate|slice|transform|\w+Series|score\w+|matchFactors)$/;
  expect(imported).toContain("slice");
  expect(imported.filter((name) => !preparesOrScores.test(name))).toEqual([]);
});

test("the record has each value of each option, and no seed", () => {
  const y = [1, 3, 2, 5, 4, 6, 3, 7, 5, 9, 4, 8];
  const { calls } = recordCalls(() => {
    methods.autoregression(y, { lags: 1, scheme: "pairs", draws: 19, seed: 1 });
    methods.autoregression(y, { lags: 2, draws: 19, seed: 2 });
  });
  expect(optionLines(calls)).toEqual([
    '`autoregression`: `lags: 1` or `2`; `scheme: "pairs"` in some calls; `draws: 19`.',
  ]);
});
