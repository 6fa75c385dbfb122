import { readFileSync } from "node:fs";
import { createRandom } from "econwasm";
import { expect, test } from "vitest";
import { METHODS } from "../../../bindings/methods/methods.ts";
import { brokenBounds, upperTail } from "./bounds.js";
import { resultOf } from "./design.js";
import { EXPERIMENTS } from "./experiments/index.js";
import { casesOf } from "./measure.js";
import { pageOf } from "./page.js";
import { LEAST, MOST } from "./rows.js";
import { PAGE_PATH, readCounts } from "./run.js";
import { BORROWERS, OTHERS } from "./without-rows.js";

const names = Object.keys(EXPERIMENTS);
const studied = [...new Set(names.map((name) => EXPERIMENTS[name].method))];

test("every method has a row, borrows one, or is listed as having no test", () => {
  expect([...studied, ...Object.keys(BORROWERS), ...OTHERS].sort()).toEqual(METHODS.map(({ name }) => name).sort());
  expect(studied).toEqual(expect.arrayContaining(Object.values(BORROWERS).flat()));
});

const record = readFileSync(new URL("../../api/record.txt", import.meta.url), "utf8").split("\n");
const TEST_OR_CHOICE =
  /pValue|Test\b|TestedCoefficient|BootstrappedCoefficient|Selection|Criterion|\.(criterion|selected)\b/;

/** The record's lines on the fields of the types that a method's signature names, less those of its first argument. */
function fieldsOf(method) {
  const signatures = record.filter((line) => new RegExp(`^index function ${method}[(<]`).test(line));
  const types = signatures.flatMap((line) => line.replace(/\([^,)]*/, "").match(/\b[A-Z]\w+/g) ?? []);
  return record.filter((line) => types.some((type) => line.startsWith(`index ${type}.`)));
}

test("a method that is listed as having no test has no p-value and no criterion in its types", () => {
  const withTests = (methods) => methods.filter((method) => fieldsOf(method).some((line) => TEST_OR_CHOICE.test(line)));
  expect(withTests(OTHERS)).toEqual([]);
  expect(withTests(["ols", "selectFactors", "archTest"])).toHaveLength(3);
});

function pathsOfPValues(value, path = []) {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return [];
  const below = Object.entries(value).flatMap(([key, part]) => pathsOfPValues(part, [...path, key]));
  return "pValue" in value ? [path.join("."), ...below] : below;
}

test.each(names)("every kind of p-value in the result of %s has a row", (name) => {
  const { rows, unread } = EXPERIMENTS[name];
  const kindOf = (path) => path.replace(/\d+/g, "#");
  const read = rows.flatMap(({ path }) => (path === undefined ? [] : [kindOf(path)]));
  const found = pathsOfPValues(resultOf(createRandom({ seed: 1 }), casesOf(name, 50).at(-1)));
  expect(found.filter((path) => !read.includes(kindOf(path)) && !unread?.test(path))).toEqual([]);
});

test("a row that loosens its bounds says why", () => {
  const rows = names.flatMap((name) => EXPERIMENTS[name].rows);
  expect(rows.filter(({ kind, most, least, reason }) => (most > MOST[kind] || least < LEAST) && !reason)).toEqual([]);
});

test("the page shows the saved counts, which cover every experiment and keep their bounds", () => {
  const counts = readCounts();
  expect(Object.keys(counts)).toEqual(names);
  expect(readFileSync(PAGE_PATH, "utf8")).toBe(pageOf(counts));
  expect(names.flatMap((name) => brokenBounds(name, counts[name]))).toEqual([]);
});

test("a test that errs too often, or finds too little, breaks its bounds", () => {
  const faults = (errors, hits) =>
    brokenBounds("arch", {
      "plain errs ": [
        [50, 1000],
        [errors, 1000],
        [50, 1000],
      ],
      "plain right ": [
        [0, 100],
        [0, 100],
        [hits, 100],
      ],
    });
  expect([faults(90, 70), faults(110, 70), faults(90, 60)].map(({ length }) => length)).toEqual([0, 1, 1]);
  // At least two heads in three tosses.
  expect(upperTail(2, 3, 0.5)).toBeCloseTo(0.5, 12);
});
