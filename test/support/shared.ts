// Data that may not be redistributed live in ../shared, beside the repository.
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test } from "vitest";
import { readPanel } from "../../bindings/io/index.ts";

export const sharedPath = (path) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
export const localPath = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Reported as skipped where the folder is absent, except in CI, where it fails. */
export const sharedTest = test.skipIf(!existsSync(sharedPath("data")) && !process.env.CI);

export const sharedReference = (name) => JSON.parse(readFileSync(sharedPath(`reference/${name}.json`), "utf8"));
export const localReference = (name) => JSON.parse(readFileSync(localPath(`reference/${name}.json`), "utf8"));
export const sharedPanel = (path, options?) => readPanel(readFileSync(sharedPath(`data/${path}`)), options);
export const localPanel = (path) => readPanel(readFileSync(localPath(`fixtures/${path}`)));
