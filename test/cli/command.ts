import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { localPath } from "../support/shared.ts";

export const COMMAND = localPath("../dist/cli.mjs");

export function run(args, options = {}) {
  return spawnSync(process.execPath, [COMMAND, ...args], { encoding: "utf8", maxBuffer: 2 ** 28, ...options });
}

export function json(...args) {
  const { status, stdout, stderr } = run([...args, "--json"]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Returns a function that gives a path in a scratch folder, and writes the file if given its text. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "econwasm-test-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, text?) => {
    if (text !== undefined) writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
}
