import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { localPath, sharedPath, sharedTest } from "../support/shared.ts";

const root = localPath("..");
const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(root, page), "utf8");
const samplesOf = (page) => [...read(page).matchAll(/^```ts\n(.*?)^```/gms)].map((match) => match[1]);

const FRED_MD = 'readFileSync("fred-md.csv")';
const withSamples = (needsFredMd) =>
  pages.filter((page) => samplesOf(page).length > 0 && read(page).includes(FRED_MD) === needsFredMd);

/** A page's samples make one program, which imports the built package by its name. */
function runSamples(page) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module"], {
    cwd: root,
    input: samplesOf(page)
      .join("\n")
      .replaceAll(FRED_MD, `readFileSync(${JSON.stringify(sharedPath("data/fred-md/2020-04.csv"))})`),
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).not.toMatch(/^undefined|^$/);
}

test.each(withSamples(false))("the samples of %s run", runSamples);
sharedTest.each(withSamples(true))("the samples of %s run on FRED-MD", runSamples);

test("links between pages lead somewhere", () => {
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#]+)[^)]*\)/g)].map((match) => join(root, dirname(page), match[1])),
  );
  expect(links.length).toBeGreaterThan(pages.length);
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
});
