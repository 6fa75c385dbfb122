import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { run, scratchFolder } from "../cli/command.ts";
import { sharedPath, sharedTest } from "../support/shared.ts";
import { commandsOf, pages, read, root, samplesOf, writeSampleFiles } from "./samples.ts";

const file = scratchFolder();
const cwd = writeSampleFiles(file);

const FRED_MD = 'readFileSync("fred-md.csv")';
const withSamples = (needsFredMd) =>
  pages.filter((page) => samplesOf(page, "ts").length > 0 && read(page).includes(FRED_MD) === needsFredMd);

/** A page's samples make one program, which imports the built package by its name. */
function runSamples(page) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module"], {
    cwd: root,
    input: samplesOf(page, "ts")
      .join("\n")
      .replaceAll(FRED_MD, `readFileSync(${JSON.stringify(sharedPath("data/fred-md/2020-04.csv"))})`),
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).not.toMatch(/^undefined|^$/);
}

test.each(withSamples(false))("the samples of %s run", runSamples);
sharedTest.each(withSamples(true))("the samples of %s run on FRED-MD", runSamples);

for (const args of pages.flatMap((page) => commandsOf(page, "sh"))) {
  const inShared = (arg) => (arg.startsWith("fred-") ? sharedPath(`data/${arg.slice(0, 7)}/2020-04.csv`) : arg);
  (args.includes("fred-md.csv") ? sharedTest : test)(`econwasm ${args.join(" ")}`, () => {
    expect(run(args.map(inShared), { cwd })).toMatchObject({ status: 0, stderr: "" });
  });
}

test("every sample is of a kind that is run; those of the cluster, with its tests", () => {
  const languages = new Set(pages.flatMap((page) => [...read(page).matchAll(/^```(.+)/gm)].map((match) => match[1])));
  expect([...languages].sort()).toEqual(["sh", "sh cluster", "text", "ts", "ts cluster"]);
});

test("links between pages lead somewhere", () => {
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#]+)[^)]*\)/g)].map((match) => join(root, dirname(page), match[1])),
  );
  expect(links.length).toBeGreaterThan(pages.length);
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.+)/gm)].map((match) =>
      match[1]
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#]*)#([^)]+)\)/g)]
      .filter(([, path, anchor]) => !anchorsOf(path ? join(dirname(page), path) : page).includes(anchor))
      .map(([link]) => link),
  );
  expect(broken).toEqual([]);
});
