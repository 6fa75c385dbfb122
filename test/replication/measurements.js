// measurements.jsonl has a line for each experiment, { study, design, trials, means, errors, calls }. The page is written
// from it, so one study can be run alone, and all can be judged again without a run.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { monteCarlo } from "econwasm";
import { measure, outcomesOf } from "./experiment.js";
import { recordCalls } from "./library.js";
import { STUDIES } from "./studies/index.js";

const PATH = fileURLToPath(new URL("measurements.jsonl", import.meta.url));
const DESIGN = { module: new URL("design.js", import.meta.url) };

export function replaceFile(path, text) {
  writeFileSync(`${path}.tmp`, text);
  renameSync(`${path}.tmp`, path);
}

export const readMeasurements = () =>
  readFileSync(PATH, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

export const measurementOf = (all, study, { label }) => all.find((one) => one.study === study && one.design === label);

/** Keeps the studies' order, and drops the lines of experiments that no longer exist. */
export function saveMeasurement(measurement) {
  const all = [measurement, ...readMeasurements()];
  const kept = Object.entries(STUDIES).flatMap(([study, { experiments }]) =>
    experiments.flatMap((experiment) => measurementOf(all, study, experiment) ?? []),
  );
  const shorten = (_, value) => (typeof value === "number" ? Number(value.toPrecision(8)) : value);
  replaceFile(PATH, kept.map((one) => `${JSON.stringify(one, shorten)}\n`).join(""));
}

/** Runs an experiment's first trials on this thread, where its calls can be recorded. */
export async function measureHere(experiment, trials) {
  const data = await experiment.load?.();
  const design = { trial: ({ trial }) => outcomesOf(experiment, trial, data) };
  const { result, calls } = recordCalls(() => monteCarlo(design, { trials }));
  return { ...measure(result), calls };
}

/** Runs all the trials of a study's experiment. */
export async function measureOn(pool, study, index) {
  const experiment = STUDIES[study].experiments[index];
  const { label, trials = 1 } = experiment;
  const first = { study, design: label, ...(await measureHere(experiment, 1)) };
  if (trials === 1) return first;
  return { ...first, ...measure(await pool.monteCarlo(DESIGN, { trials, cases: [{ study, index }] })) };
}
