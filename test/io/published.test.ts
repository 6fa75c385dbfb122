import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { getSeries, periods, slice, transform } from "../../bindings/index.ts";
import { applySpec, readPanel, readSpec } from "../../bindings/io/index.ts";
import { assertClose, assertFails, assertRejects } from "../support/assert.ts";
import { sharedPanel, sharedPath, sharedReference, sharedTest } from "../support/shared.ts";

const valueIn = (panel, name, period) => getSeries(panel, name).values[periods(getSeries(panel, name)).indexOf(period)];
const rawRows = (path) =>
  readFileSync(sharedPath(`data/${path}`), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));

sharedTest.for(["fred-md", "fred-qd"])("every %s vintage reads cell for cell, with its codes", async (folder) => {
  for (const file of readdirSync(sharedPath(`data/${folder}`)).filter((name) => /^\d/.test(name))) {
    const { series, source, warnings } = await sharedPanel(`${folder}/${file}`);
    const [names, ...rest] = rawRows(`${folder}/${file}`);
    const rows = rest.filter(([date]) => date.includes("/"));
    const calendar =
      folder === "fred-md" ? { frequency: "monthly", start: "1959-01" } : { frequency: "quarterly", start: "1959Q1" };
    // One vintage was published with a code of 0.
    const uncoded = `${folder}/${file}` === "fred-qd/2025-01.csv" ? ["CUSR0000SAS"] : [];
    expect([source.dialect, warnings]).toEqual([folder, uncoded.map((name) => expect.stringContaining(name))]);
    expect(series.filter((one) => !one.pendingTransformation).map(({ name }) => name)).toEqual(uncoded);
    expect(series.map((one) => [one.name, one.calendar])).toEqual(
      names.slice(1).map((name) => [name.trim(), calendar]),
    );
    assertClose(
      series.map(({ values }) => values),
      series.map((_, j) => rows.map((row) => Number.parseFloat(row[j + 1]))),
      0,
    );
  }
});

sharedTest("FRED's codes give what R gave", async () => {
  const { series, lastTransformedRow } = sharedReference("pca");
  const transformed = transform(await sharedPanel("fred-md/2020-04.csv"));
  assertClose(
    series.map((name, j) => valueIn(transformed, name, "2019-12") - lastTransformedRow[j]),
    series.map(() => 0),
    1e-12,
    1,
  );
});

sharedTest("the New York Fed's files and spec give the published transformations", async () => {
  const spec = await readSpec(readFileSync(sharedPath("data/nyfed/spec.csv")));
  const panel = applySpec(await sharedPanel("nyfed/2016-12-23.csv"), spec);
  expect(panel.series).toHaveLength(25);
  expect(getSeries(panel, "GDPC1")).toMatchObject({
    calendar: { frequency: "quarterly" },
    blocks: ["Global", "Real"],
    group: "National Accounts",
  });
  expect(getSeries(panel, "IQ").group).toBe(getSeries(panel, "IR").group);
  const ours = slice(transform(panel), { from: "2000" });
  for (const part of ["monthly", "quarterly"]) {
    for (const { name, values } of (await sharedPanel(`nowcast-small/${part}-2016-12-23.csv`)).series) {
      assertClose(getSeries(ours, name).values.slice(0, values.length), values, 1e-8);
    }
  }
});

sharedTest.for([
  ["downloads/fred-GDPC1.csv", "GDPC1", "quarterly", "2012Q2", 17444.525],
  ["downloads/fred-GDPC1-old-format.csv", "GDPC1", "quarterly", "1977Q3", 6313.559],
  ["downloads/fred-DGS10.csv", "DGS10", "daily", "1962-01-03", 4.03],
  ["downloads/fred-DGS10-old-format.csv", "DGS10", "daily", "1962-02-12", Number.NaN],
  ["downloads/eurostat-tec00115.csv", /Albania$/, "annual", "2014", 2.2],
  ["downloads/eurostat-une_rt_m.csv", /Germany$/, "monthly", "2019-02", 3],
  ["downloads/eurostat-prc_hicp_manr.csv", /Austria$/, "monthly", "2019-02", 1.4],
  ["downloads/ecb-exr.csv", "EXR.D.CAD.EUR.SP00.A", "daily", "2024-10-02", 1.4932],
  ["downloads/oecd-cli.csv", "CHN", "monthly", "2026-03", 98.68217],
  ["pwt91-rgdpna-60.csv", "USA", "annual", "1961", 3279983.5],
  ["bm14/quarterly.csv", "gdp_us", "quarterly", "1980Q2", 5787.4],
])("%s", async ([path, name, frequency, period, value]) => {
  const panel = await sharedPanel(path);
  const series = panel.series.find((one) => one.name.match(name));
  expect([series.calendar.frequency, valueIn(panel, series.name, period), panel.warnings]).toEqual([
    frequency,
    value,
    [],
  ]);
  if (panel.source.dialect !== "sdmx") return;
  const observations = panel.series.reduce((total, { values }) => total + values.filter(Number.isFinite).length, 0);
  expect(observations).toBe(
    rawRows(path)
      .slice(1)
      .filter((row) => /,\d{4}(-\d\d)*,-?\d/.test(row.join())).length,
  );
});

sharedTest.for(["grunfeld", "empl-uk", "mroz", "psid", "card-schooling"])("%s keeps its rows", async (name) => {
  const [{ series, source }, [, ...rows]] = [await sharedPanel(`${name}.csv`), rawRows(`${name}.csv`)];
  expect(source.layout).toBe("rows");
  assertClose(
    series.map(({ values }) => values),
    rows[0].map((_, j) => rows.map((row) => Number.parseFloat(row[j]))),
    0,
  );
});

test("a wrong spec is refused with its place", async () => {
  const header = "Model,SeriesID,Frequency,Block1-Global,Transformation\n";
  await assertRejects(readSpec(`${header}1,a,m,1,pct`), "invalid-file", /line 2, column 5: "pct"/);
  await assertRejects(readSpec(`${header}1,a,m,2,pch`), "invalid-file", /line 2, column 4/);
  await assertRejects(readSpec(`${header}1,a,m,1,pch\n1,a,m,1,chg`), "duplicate-series", /line 3/);
  await assertRejects(readSpec("date,x\n2020,1"), "invalid-file", /not a spec/);
  const [data, spec] = [await readPanel("date,a\n2020-01,1\n2020-02,2"), (row) => readSpec(header + row)];
  const [quarterly, absent] = [await spec("1,a,q,1,pch"), await spec("1,b,m,1,pch")];
  assertFails(() => applySpec(data, quarterly), "frequency-mismatch", /"a" is quarterly/);
  assertFails(() => applySpec(data, absent), "unknown-series", /"b"/);
});
