import { readFileSync, writeFileSync } from "node:fs";
import { expect, inject, test } from "vitest";
import { METHODS } from "../../bindings/methods/methods.ts";
import { localPath } from "../support/shared.ts";
import { readApi } from "./read-api.ts";

const path = localPath("api/record.txt");
const recorded = readFileSync(path, "utf8").split("\n").filter(Boolean);
const { lines, withoutExample, comments } = readApi(localPath(".."));
const missingFrom = (all, wanted) => {
  const present = new Set(all);
  return wanted.filter((line) => !present.has(line));
};

// `npm run record` only ever adds lines. Taking one out is a decision, made by hand.
if (inject("addsToRecord")) {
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

/** The value in "Default: 999." or 'Default: `"wild"`, which ...'. Undefined if the comment describes a rule instead. */
function statedDefault(comment) {
  const [, literal] =
    comment.match(
      /Default: `?("[^"]*"|true|false|-?\d[\d,]*(?:\.\d+)?(?:e-?\d+)?)`?(?:\.(?!\d)|, (?:which|an?|for|the) )/,
    ) ?? [];
  return literal && JSON.parse(literal.replaceAll(",", ""));
}

test("the defaults that the doc comments state are those that the methods use", () => {
  const disagreements = METHODS.flatMap(({ name, options }) =>
    Object.entries(comments[name]).flatMap(([option, comment]) => {
      const [stated, used] = [statedDefault(comment), options?.defaults?.[option]];
      return stated === undefined || stated === used ? [] : `${name}.${option}: ${stated} is stated, and ${used} used`;
    }),
  );
  expect(disagreements).toEqual([]);
  expect(statedDefault(comments.bootstrapRank.scheme)).toBe("wild");
});

test("an entry exports nothing that its types do not declare", async () => {
  for (const entry of ["index", "linalg", "io", "report", "parallel", "cluster", "datasets"]) {
    const declared = (name) => lines.some((line) => new RegExp(`^${entry} (function|class) ${name}\\b`).test(line));
    const exported = Object.keys(await import(localPath(`../dist/${entry}.mjs`)));
    expect(exported.filter((name) => !declared(name))).toEqual([]);
  }
});
