// Each method's example, through its subcommand.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { hyphenated } from "../../bindings/cli/option-flags.ts";
import { subcommandName } from "../../bindings/cli/spelling.ts";
import { createPanel, periods } from "../../bindings/index.ts";
import { METHODS } from "../../bindings/methods/methods.ts";
import { load } from "../../bindings/report/index.ts";
import { byName, exampleOf } from "../support/samples.ts";
import { run, scratchFolder } from "./command.ts";

const file = scratchFolder();

/** Rows go in one file as they are, and series in one file for each frequency. */
function filesOf(name, data) {
  if (Array.isArray(data) && data[0].released)
    return [file(`${name}.csv`, [Object.keys(data[0]), ...data.map(Object.values)].join("\n"))];
  const { series } = createPanel(data);
  return [...new Set(series.map(({ calendar }) => calendar?.frequency))].map((frequency) => {
    const own = series.filter(({ calendar }) => calendar?.frequency === frequency);
    const columns = [
      ...(frequency ? [["date", ...periods(own[0])]] : []),
      ...own.map((one) => [one.name, ...one.values]),
    ];
    return file(`${name}-${frequency}.csv`, columns[0].map((_, t) => columns.map((column) => column[t])).join("\n"));
  });
}

function flagsOf(options, { renamed = {} }) {
  return Object.entries(options).map(([option, value]) => {
    const flag = hyphenated(renamed[option] ?? option);
    if (typeof value === "boolean") return `--${value ? "" : "no-"}${flag}`;
    return `--${flag}=${[value].flat().some((part) => typeof part === "object") ? JSON.stringify(value) : value}`;
  });
}

// These choose their data in ways of their own, and have tests of their own.
const direct = METHODS.filter(
  ({ name, subcommand }) =>
    subcommand && !subcommand.parameters && !["nowcast", "backtest", "monteCarlo"].includes(name),
);

test.each(byName(direct))("%s gives the library's result for its example", (name, method) => {
  const [data, options = {}] = exampleOf(method);
  const saved = file(`${name}.json`);
  const { status, stderr } = run([
    subcommandName(method),
    ...filesOf(name, data),
    ...flagsOf(options, method.subcommand),
    "--save",
    saved,
  ]);
  expect([status, stderr]).toEqual([0, ""]);
  expect({ ...load(readFileSync(saved, "utf8")), warnings: [] }).toEqual({
    ...method.run(data, options),
    warnings: [],
  });
});
