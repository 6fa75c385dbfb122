import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { usMacro } from "../../bindings/datasets/index.ts";
import { ols } from "../../bindings/index.ts";
import { regressionTable, save } from "../../bindings/report/index.ts";
import { run, scratchFolder } from "./command.ts";

const file = scratchFolder();
const fits = [["unemp"], ["unemp", "tbilrate"]].map((regressors) => ols(usMacro(), { outcome: "infl", regressors }));
const paths = fits.map((fit, j) => file(`${j}.json`, save(fit)));

test("the table of saved results is the library's", () => {
  expect(run(["table", ...paths]).stdout).toBe(`${regressionTable(fits)}\n`);
  const flags =
    '--titles B,A --format latex --booktabs --stars 0.05 --omit constant --labels {"unemp":"U"} --statistics observations';
  const options = {
    format: "latex",
    booktabs: true,
    stars: [0.05],
    omit: "constant",
    labels: { unemp: "U" },
    statistics: ["observations"],
  };
  const { status, stderr } = run(["table", ...paths, ...flags.split(" "), "--out", file("table.tex")]);
  expect(status, stderr).toBe(0);
  expect(readFileSync(file("table.tex"), "utf8")).toBe(regressionTable({ B: fits[0], A: fits[1] }, options));
});

test("a file that is not a saved result is named, and no input is overwritten", () => {
  const stray = run(["table", paths[0], file("printed.json", '{"kind":"ols"}')]);
  expect([stray.status, stray.stderr]).toEqual([1, expect.stringMatching(/printed\.json.*--save/)]);
  expect(run(["table", ...paths, "--titles", "A,A"]).status).toBe(2);
  expect(run(["table", ...paths, "--out", paths[0]]).status).toBe(2);
});
