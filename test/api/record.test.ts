import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { localPath } from "../support/shared.ts";
import { readApi } from "./read-api.ts";

const path = localPath("api/record.txt");
const recorded = readFileSync(path, "utf8").split("\n").filter(Boolean);
const { lines, withoutExample } = readApi(localPath(".."));
const missingFrom = (all, wanted) => {
  const present = new Set(all);
  return wanted.filter((line) => !present.has(line));
};

// `npm run record` only ever adds lines. Taking one out is a decision, made by hand.
if (import.meta.env.MODE === "record") {
  recorded.push(...missingFrom(recorded, lines));
  writeFileSync(path, `${recorded.sort().join("\n")}\n`);
}

test("nothing in the record has been removed or has changed its shape", () => {
  expect(missingFrom(lines, recorded)).toEqual([]);
});

test("all that is new is in the record; `npm run record` adds it", () => {
  expect(missingFrom(recorded, lines)).toEqual([]);
});

test("every exported function and class has an example", () => {
  expect(withoutExample).toEqual([]);
});
