import { chmodSync, closeSync, existsSync, openSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { run, scratchFolder } from "./command.ts";

const file = scratchFolder();
const data = file("data.csv", "a,b\n1,2\n2,1\n3,5\n4,3\n5,7\n");
const ONE_LINE = /^econwasm: Cannot [^\n]*\[file-access\]\n$/;
/** Were this design run, it would leave a file behind. */
const design = file(
  "design.mjs",
  `import { writeFileSync } from "node:fs";
export default { trial: () => ({ x: writeFileSync(${JSON.stringify(file("ran"))}, "") ?? 1 }) };`,
);
const readOnly = file("kept.csv", "kept");
chmodSync(readOnly, 0o444);

test.each([
  ["a read-only file", readOnly, /read-only/],
  ["a path through a file", `${data}/out.csv`, /is a file, not a folder/],
  ["a name that ends in a slash", file("new/"), /is a folder/],
  ...(existsSync("/proc/self") ? [["a folder that takes no files", "/proc/out.csv", /Cannot write/]] : []),
])("%s is refused as an output before the work", (_, path, why) => {
  const { status, stderr } = run(["monte-carlo", design, "--trials", "2", "--out", path]);
  expect([status, stderr, stderr]).toEqual([1, expect.stringMatching(ONE_LINE), expect.stringMatching(why)]);
  expect([readFileSync(readOnly, "utf8"), readdirSync(file(".")).sort()]).toEqual([
    "kept",
    ["data.csv", "design.mjs", "kept.csv"],
  ]);
});

test("an input path through a file gives one line", () => {
  expect(run(["ols", `${data}/in.csv`, "--outcome", "a"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(ONE_LINE),
  });
});

test.runIf(existsSync("/dev/full")).each([[["ols", data, "--outcome", "a"]], [["--help"]]])(
  "a full standard output gives one line",
  (args) => {
    const full = openSync("/dev/full", "w");
    const outcome = run(args, { stdio: ["ignore", full, "pipe"] });
    closeSync(full);
    expect(outcome).toMatchObject({ status: 1, stderr: expect.stringMatching(ONE_LINE) });
  },
);
