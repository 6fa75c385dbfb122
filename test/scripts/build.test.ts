import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { importFaults } from "../../scripts/check-imports.js";
import { root } from "../../scripts/paths.js";
import { localPath } from "../support/shared.ts";

const importing = (source) => `import type { Name } from "${source}";\n`;

test.each([
  ["a cycle of files", { "bindings/io/a.ts": "./b.ts", "bindings/io/b.ts": "./a.ts" }, /import each other: .*a\.ts/],
  ["one in the kernels", { "assembly/linalg/a.ts": "./b", "assembly/linalg/b.ts": "./a" }, /import each other/],
  [
    "a cycle of folders, though not of files",
    { "bindings/factor/one/a.ts": "../two/b.ts", "bindings/factor/two/c.ts": "../one/d.ts" },
    /import each other: bindings\/factor\/one\/ ->/,
  ],
  ["an import of a later family", { "assembly/regression/a.ts": "../timeseries/b" }, /later layer/],
  ["a method that imports its view", { "bindings/factor/one/a.ts": "./views.ts" }, /later layer/],
  ["an import of a kernel", { "bindings/factor/a.ts": "../../assembly/factor/b.ts" }, /only their enums/],
])("the lint refuses %s", (_, imports, message) => {
  const sources = Object.fromEntries(Object.entries(imports).map(([path, source]) => [path, importing(source)]));
  expect(importFaults(sources)).toEqual([expect.stringMatching(message)]);
});

test("the package holds no path of the machine that built it", () => {
  const holdsPath = (file) => {
    const text = readFileSync(localPath(`../dist/${file}`), "latin1");
    return text.includes(`${root}node_modules`) || text.includes(`${root}bindings`) || text.includes("//#region");
  };
  expect(readdirSync(localPath("../dist")).filter(holdsPath)).toEqual([]);
});

test("the compiler, whose output the build edits, is pinned exactly", () => {
  const { devDependencies } = JSON.parse(readFileSync(localPath("../package.json"), "utf8"));
  expect(devDependencies.assemblyscript).toMatch(/^\d+\.\d+\.\d+$/);
});
