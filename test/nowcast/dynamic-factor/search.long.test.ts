// The heights are the best that many climbs from random parameters reach.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { backtest, createSeries, dynamicFactorModel, nowcast, slice } from "../../../bindings/index.ts";
import { applySpec, readSpec } from "../../../bindings/io/index.ts";
import { assertClose } from "../../support/assert.ts";
import { sharedPanel, sharedPath, sharedTest } from "../../support/shared.ts";

sharedTest("the New York Fed's example reaches its highest peak", async () => {
  const spec = await readSpec(readFileSync(sharedPath("data/nyfed/spec.csv")));
  const data = applySpec(await sharedPanel("nyfed/2016-06-29.csv"), spec);
  const { estimate, model } = nowcast(data, { from: "2000-01" });
  assertClose(model.logLikelihood, -4887.1, 0.06, 1);
  assertClose(estimate, 1.37, 0.006, 1);
});

sharedTest.each([
  ["euro-area", -26557.1],
  ["brazil", -21564.1],
])("on the data of %s the search is as high as random starts", async (economy, height) => {
  expect(dynamicFactorModel(await sharedPanel(`realtime/world/${economy}.csv`)).logLikelihood).toBeGreaterThan(
    height - 0.1,
  );
});

const logs = new Map();

/** The text of a change log under realtime/us. */
function textOf(file) {
  const bytes = () => readFileSync(sharedPath(`data/realtime/us/${file}`));
  if (!logs.has(file)) logs.set(file, (file.endsWith(".gz") ? gunzipSync(bytes()) : bytes()).toString());
  return logs.get(file);
}

/** The cells of the rows of a change log up to a vintage. The log is sorted by vintage. */
function* changesUntil(file, vintage) {
  for (const [line] of textOf(file).matchAll(/^\d.*$/gm)) {
    if (line.slice(0, 7) > vintage) return;
    yield line.split(",");
  }
}

const BY_CODE = [
  "none",
  "difference",
  "second-difference",
  "log",
  "log-difference",
  "second-log-difference",
  "growth-difference",
];

/** FRED-MD and GDP as they stood at the end of a month. */
function fredVintage(vintage) {
  const columns = new Map();
  const put = (name, position, value) => {
    if (!columns.has(name)) columns.set(name, []);
    if (position >= 0) columns.get(name)[position] = value === "" ? null : Number(value);
  };
  const monthOf = (date) => 12 * (date.slice(0, 4) - 1984) + (date.slice(5, 7) - 1);
  for (const [, name, date, value] of changesUntil("fred-md-vintages.csv.gz", vintage)) put(name, monthOf(date), value);
  for (const [, name, date, value] of changesUntil("alfred-vintages.csv.gz", vintage))
    if (name === "GDPC1") put(name, monthOf(date) / 3, value);
  const codes = new Map([...changesUntil("fred-md-codes.csv", vintage)].map(([, name, code]) => [name, code]));
  return [...columns].map(([name, values]) =>
    createSeries(
      Array.from(values, (value) => value ?? null),
      {
        name,
        start: name === "GDPC1" ? "1984Q1" : "1984-01",
        pendingTransformation: BY_CODE[(codes.get(name) ?? 5) - 1],
      },
    ),
  );
}

sharedTest("FRED-MD of March 2015 rises by over 1,150 from the first climb", () => {
  const { peaks } = nowcast(fredVintage("2015-03"), { from: "1985-01", annualize: true });
  expect(peaks[0].logLikelihood - peaks.at(-1).logLikelihood).toBeGreaterThan(44450.5 - 43298.2);
  assertClose(peaks[0].estimate, 2.6, 0.2, 1);
});

sharedTest("FRED-MD of December 2003 is estimated without its nearly empty series", () => {
  expect(nowcast(fredVintage("2003-12"), { from: "1985-01", starts: 1 }).model.leftOut).toContain("RPI");
});

test("a backtest scores what nowcast would have said, unless it is to use warm starts", () => {
  const data = slice(usEconomy(), { to: "2010" });
  const options = { from: "2010Q1", to: "2010Q1", ahead: 0, publicationLags: 1 };
  const said =
    (starts) =>
    (known, { periods }) =>
      periods.map((period) => nowcast(known, { period, starts }).estimate);
  const estimatesOf = ({ forecasts }, name) =>
    forecasts.filter(({ model }) => model === name).map(({ estimate }) => estimate);
  const cold = backtest(data, { ...options, models: { factor: "factor", searched: said(), single: said(1) } });
  expect(estimatesOf(cold, "factor")).toEqual(estimatesOf(cold, "searched"));
  expect(estimatesOf(cold, "factor")).not.toEqual(estimatesOf(cold, "single"));
  const warm = estimatesOf(backtest(data, { ...options, models: ["factor"], warmStarts: true }), "factor");
  expect(warm[0]).toBe(estimatesOf(cold, "single")[0]);
  assertClose(warm, estimatesOf(cold, "single"), 0.01, 1);
});
