import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { backtest, monteCarlo } from "econwasm";
import { usEconomy } from "econwasm/datasets";
import { createPool } from "econwasm/parallel";
import { expect, test } from "vitest";
import last from "../fixtures/last-value.js";
import design from "../fixtures/size-design.js";
import { localPath, sharedPath, sharedTest } from "../support/shared.ts";
import { json, run, scratchFolder } from "./command.ts";

const file = scratchFolder();
const [designFile, modelFile] = ["size-design.js", "last-value.js"].map((name) => localPath(`fixtures/${name}`));

test("backtest gives the library's forecasts, and a report", () => {
  const flags = "--from 2019Q1 --to 2019Q4 --refit-every 6 --factors 1 --publication-lags GDPC1=1 --seed 1".split(" ");
  const found = json("backtest", ...flags, "--report", file("record.html"), "--module", modelFile);
  const models = { factor: { model: "factor", factors: 1 }, bridge: "bridge", "last-value.js": last };
  const options = { from: "2019Q1", to: "2019Q4", refitEvery: 6, publicationLags: { GDPC1: 1 }, annualize: true };
  expect(found.forecasts).toEqual(backtest(usEconomy(), { ...options, models }).forecasts);
  expect(readFileSync(file("record.html"), "utf8")).toMatch(/The error as data arrive.*The path of each forecast/s);
});

sharedTest("backtest takes real vintages, and finds the nowcast of the first", () => {
  const path = (name) => sharedPath(`data/nyfed/${name}.csv`);
  const common = ["--spec", path("spec"), "--factors", "1"];
  const vintages = ["2016-12-16", "2016-12-23"].flatMap((date) => ["--vintage", `${date}=${path(date)}`]);
  const { forecasts } = json("backtest", path("2017-01-27"), ...common, ...vintages, "--sample-from", "2000");
  expect(forecasts[0]).toMatchObject({ origin: "2016-12-16", period: "2016Q4", horizon: 0 });
  expect(forecasts[0].estimate).toBeCloseTo(
    json("nowcast", path("2016-12-16"), ...common, "--from", "2000").estimate,
    8,
  );
});

test("a design's module gives the plain call's bits, in a pool and from the command", async () => {
  const plain = monteCarlo(design, { trials: 300, seed: 1 });
  const pool = createPool({ workers: 2 });
  expect(await pool.monteCarlo({ module: pathToFileURL(designFile) }, { trials: 300, seed: 1 })).toEqual(plain);
  await expect(pool.monteCarlo({ module: "./design.js" })).rejects.toMatchObject({ code: "invalid-option" });
  await pool.close();
  expect(json("monte-carlo", designFile, "--trials", "300", "--seed", "1").figures).toEqual(
    plain.figures.map(({ replicates, ...figure }) => figure),
  );
  expect(run(["monte-carlo", file("broken.mjs", "export default {")])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/"broken.mjs" could not be loaded/),
  });
});
