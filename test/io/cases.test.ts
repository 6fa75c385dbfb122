// Small files, each of a kind that agencies or programs write. Their numbers are invented.
// The Parquet files in formats/ were written by hyparquet-writer 0.17, in groups of four rows.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readPanel } from "../../bindings/io/index.ts";
import { assertRejects } from "../support/assert.ts";
import { localPath } from "../support/shared.ts";
import { fixture, observed } from "./sample.ts";

const expected = JSON.parse(readFileSync(localPath("fixtures/files/layouts/expected.json"), "utf8"));

test.each(Object.entries(expected))("the layout of %s", async (file, series) => {
  const panel = await readPanel(fixture(`layouts/${file}`), { fileName: `downloads/${file}` });
  expect(panel.series).toHaveLength(series.length);
  for (const [j, { name, alsoNamed = [], ...rest }] of series.entries()) {
    const { name: given, ...found } = observed(panel.series[j]);
    expect(found).toEqual(rest);
    if (name === null) expect(given).toBe(file.split(".")[0]);
    else expect([name, ...alsoNamed].filter((one) => given.includes(one))).not.toEqual([]);
  }
});

describe("formats", () => {
  const read = async (file, options?) => (await readPanel(fixture(`formats/${file}`), options)).series.map(observed);
  const x = { name: "x", frequency: "monthly", start: "2020-01", values: [1.5, 2.5, null, 4.25, 5.5, 6.75] };
  const unusual = {
    "y1900b.xlsx": { start: "1900-01", values: [1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5] },
    "pdPeriodD.arrow": { frequency: "daily", start: "2020-01-01" },
    "pdPeriodQ.arrow": { frequency: "quarterly", start: "2020Q1" },
  };
  const files = readdirSync(localPath("fixtures/files/formats"));

  test.each(files.filter((file) => !/^sdmx|xlsxwriter/.test(file)))("%s", async (file) => {
    expect(await read(file)).toEqual([{ ...x, ...unusual[file] }]);
  });

  test("formulas that were never calculated are not zeros", async () => {
    await assertRejects(read("formula_xlsxwriter.xlsx"), "invalid-file", /C2.*never calculated/);
  });

  test("a hidden sheet is read on request", async () => {
    expect((await read("hidden_first.xlsx", { sheet: "Data" }))[0].values[0]).toBe(9);
  });

  test.each([
    ["sdmx2_semicolon", "monthly", "2020-01", ["A", "B"], [0.5, 1.5, 2.5, 3.5]],
    ["sdmx2_delete", "monthly", "2020-01", ["A", "B"], [0.5, 1.5, null, 3.5]],
    ["sdmx2_labels_both_multchange", "monthly", "2020-01", ["A: Land A", "B: Land B"], [0.5, 1.5, 2500, 3500]],
    ["sdmx2_two_flows", "monthly", "2020-01", ["X:A(1.0)", "X:B(1.0)"], [0.5, 1.5, 2.5, 3.5]],
    ["sdmx_A1", "annual", "2020", ["A", "B"], [0.5, 1.5, 2.5, 3.5]],
    ["sdmx_range", "quarterly", "2020Q1", ["A", "B"], [0.5, 1.5, 2.5, 3.5]],
    ["sdmx_time_not_last", "monthly", "2020-01", ["A", "B"], [0.5, 1.5, 2.5, 3.5]],
    ["sdmx_mixed_with_semester", "monthly", "2020-01", ["A", "B"], [0.5, 1.5, 2.5, 3.5]],
  ])("%s", async (file, frequency, start, [name, other], values) => {
    expect(await read(`${file}.csv`)).toMatchObject([
      { name, frequency, start, values },
      { name: other, frequency, start },
    ]);
  });
});

describe("Stata, as stata/write.py writes it", () => {
  const valuesOf = ({ series }) => Object.fromEntries(series.map(observed).map(({ name, values }) => [name, values]));
  const d = [0.1, null, -1e300, 3];

  test.each([114, 117, 118, 119])("release %i", async (release) => {
    const bytes = fixture(`stata/${release}.dta`);
    const panel = await readPanel(bytes);
    expect(valuesOf(panel)).toEqual({
      b: [-127, null, 0, 100],
      i: [-32767, null, 0, 32740],
      l: [-2147483647, null, 0, 2147483620],
      f: [1.5, null, -0.25, 3],
      d,
    });
    expect(panel.series[4]).toMatchObject({ label: "Größe", calendar: { frequency: "quarterly", start: "1959Q3" } });
    expect((await readPanel(bytes, { layout: "rows" })).series[1].categories).toEqual(["Köln"]);
  });

  test("release 110, which R writes", async () => {
    const panel = await readPanel(fixture("stata/110.dta"));
    expect([valuesOf(panel), panel.series[0].calendar.start]).toEqual([{ l: [-5, null, 0, 7], d }, "1959Q3"]);
  });
});
