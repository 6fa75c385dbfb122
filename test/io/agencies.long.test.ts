// Files as their publishers give them. The expected figures were read off the files' own cells.
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { getSeries } from "../../bindings/index.ts";
import { readSpec } from "../../bindings/io/index.ts";
import { assertClose } from "../support/assert.ts";
import { sharedPanel, sharedPath, sharedTest } from "../support/shared.ts";
import { observed } from "./sample.ts";

sharedTest.for([
  ["abs-6202021.xlsx", 7, "A84426292W", "1984Q4", 148, 230751, 152041],
  ["bea-gdplev.xlsx", 4, "GDP in billions of current dollars", "1947Q1", 302, 243.2, 24851.8],
  ["bea-itable.csv", 25, "Imports.Goods", "1947Q2", 313, 9.3],
  ["bundesbank-WU5500.csv", 1, "BBEX3.M.XAU.USD.EA.AC.C06", "1950-01", 825, 34.73, 1199.198],
  ["bundesbank-realtime-gdp.csv", 106, "2005-05-12", "1991Q1", 57, 86.04],
  ["census-series-report.xlsx", 1, "value", "1992-01", 382, 6860, 118113],
  ["destatis-61111-0002.csv", 3, "Consumer price index", "1991-01", 366, 64],
  ["eurostat-sdg_08_10.tsv", 80, "CLV10_EUR_HAB,B1GQ,AL", "2000", 21, 1700, 3810],
  ["frb-H15.csv", 30, "Federal funds effective rate", "1960-01", 777, 3.99],
  ["fred-api-gdp.json", 1, "value", "1999Q1", 97, 9411.682],
  ["imf-WEO_Data.xls", 2, "Inflation, average consumer prices", "1980", 45, 7.808],
  ["jsonstat-oecd-canada.json", 156, "AU", "2003", 12, 5.943826289],
  ["oecd-sdmx.json", 5, "AUT", "2009Q1", 12, 291301.971016, 305691.786967],
  ["stock-watson-us_macro_quarterly.xlsx", 9, "GDPC96", "1957Q1", 228, 2851.78, 15965.6],
])("%s", async ([file, count, name, start, length, first, last]) => {
  const panel = await sharedPanel(`agencies/${file}`);
  const series = observed(getSeries(panel, name));
  expect([panel.series.length, series.start, series.values.length]).toEqual([count, start, length]);
  // The figures have six digits.
  assertClose(series.values[0], first, 5e-6);
  if (last) assertClose(series.values.at(-1), last, 5e-6);
});

sharedTest("the RBA's rows, which leave off their empty fields, are not taken to be cut off", async () => {
  expect((await sharedPanel("agencies/rba-d2.csv")).warnings).toEqual([expect.stringMatching(/skipped 8 lines/)]);
});

sharedTest("the New York Fed's xls files agree with their CSV copies", async () => {
  const [ours, theirs] = [
    await sharedPanel("agencies/nyfed-2016-06-29.xls"),
    await sharedPanel("nyfed/2016-06-29.csv"),
  ];
  expect(ours.series.map(({ name, calendar }) => [name, calendar])).toEqual(
    theirs.series.map(({ name, calendar }) => [name, calendar]),
  );
  assertClose(
    ours.series.map(({ values }) => values),
    theirs.series.map(({ values }) => values),
    1e-12,
  );
  const spec = (path) => readSpec(readFileSync(sharedPath(`data/${path}`)));
  expect(await spec("agencies/nyfed-spec.xls")).toEqual(await spec("nyfed/spec.csv"));
});

sharedTest("the ECB toolbox's sheets give one panel with its codes, groups and blocks", async () => {
  const panel = await sharedPanel("agencies/ecb-toolbox.xlsx");
  expect([panel.series.length, panel.source.target]).toEqual([13, "Name target"]);
  expect(["Name 1", "Name 5", "Name 12"].map((name) => getSeries(panel, name))).toMatchObject([
    {
      pendingTransformation: "log-percent-change",
      group: "Group 2",
      blocks: ["Block 1", "Block 3"],
      label: "Full name 1",
    },
    { pendingTransformation: "difference", group: "Group 3", blocks: ["Block 1", "Block 2"] },
    { pendingTransformation: "none", group: "Group 1", calendar: { frequency: "quarterly" } },
  ]);
});
