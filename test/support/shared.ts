// Data that may not be redistributed live in ../shared, beside the repository.

import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test } from "vitest";
import { selectSeries, slice, transform } from "../../bindings/index.ts";
import { readPanel } from "../../bindings/io/index.ts";

export const sharedPath = (path) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
export const localPath = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Reported as skipped where the folder is absent, unless ECONWASM_REQUIRE_SHARED is set: then it fails. */
export const sharedTest = test.skipIf(!existsSync(sharedPath("data")) && !process.env.ECONWASM_REQUIRE_SHARED);

export const sharedReference = (name) => JSON.parse(readFileSync(sharedPath(`reference/${name}.json`), "utf8"));
export const localReference = (name) => JSON.parse(readFileSync(localPath(`reference/${name}.json`), "utf8"));
export const sharedPanel = (path, options?) => readPanel(readFileSync(sharedPath(`data/${path}`)), options);
export const localPanel = (path) => readPanel(readFileSync(localPath(`fixtures/${path}`)));

/** The complete, transformed FRED-MD panel of several reference files. */
export const fredPanel = async () =>
  selectSeries(
    slice(transform(await sharedPanel("fred-md/2020-04.csv")), { from: "1960", to: "2019" }),
    sharedReference("pca").series,
  );
