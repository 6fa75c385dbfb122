import { gzipSync } from "node:zlib";
import { int64, tableFromArrays, tableToIPC } from "@uwdata/flechette";
import { describe, expect, test } from "vitest";
import { readPanel } from "../../bindings/io/index.ts";
import { assertRejects } from "../support/assert.ts";
import { fixture, lines } from "./sample.ts";

const json = (value) => lines(JSON.stringify(value));
const codes = (...ids) => ids.map((id) => ({ id }));

describe("JSON-stat", () => {
  const cube = {
    class: "dataset",
    id: ["Tid", "geo"],
    size: [3, 2],
    dimension: {
      Tid: {
        category: { index: ["20191", "20192", "20193"], label: { 20191: "2019Q1", 20192: "2019Q2", 20193: "2019Q3" } },
      },
      geo: { category: { index: { B: 1, A: 0 } } },
    },
    value: { 0: 1, 3: 5, 4: 3, 5: 6 },
  };

  test("a sparse cube with time first, alone or in a collection", async () => {
    for (const value of [cube, { class: "collection", link: { item: [cube] } }])
      expect(await json(value)).toEqual(["A 2019Q1: 1 _ 3", "B 2019Q2: 5 6"]);
  });

  test("a cube that is too large or the wrong size is refused", async () => {
    await assertRejects(json({ ...cube, size: [1e5, 1e5] }), "too-large", /cells/);
    await assertRejects(json({ ...cube, value: [1, 2, 3] }), "invalid-file", /damaged JSON-stat/);
  });
});

test("SDMX-JSON of version 2, with every dimension in the observation's key", async () => {
  const structure = {
    dimensions: {
      observation: [
        { id: "TIME_PERIOD", values: [{ value: "2020-Q2" }, { value: "2020-Q1" }] },
        { id: "GEO", values: codes("A", "B") },
      ],
    },
    attributes: { observation: [{ id: "UNIT_MULT", values: codes("3", "6") }] },
  };
  const observations = { "0:0": [1.1, 1], "1:0": [900, 0], "0:1": ["4", 0], "1:1": [null, 0] };
  expect(await json({ data: { dataSets: [{ observations }], structures: [structure] } })).toEqual([
    "A 2020Q1: 900 1100",
    "B 2020Q2: 4",
  ]);
});

test("DBnomics' NA, and the answer of the BLS's service", async () => {
  const doc = { series_code: "a", period: ["2020-Q1", "2020-Q2", "2020-Q3"], value: [1, "NA", 3] };
  expect(await json({ series: { docs: [doc] } })).toEqual(["a 2020Q1: 1 _ 3"]);
  const data = ["M13", "M12", "M11"].map((period, k) => ({
    year: "2020",
    period,
    value: String(3 - k),
    footnotes: [{}],
  }));
  expect(await json({ Results: { series: [{ seriesID: "LNS1", data }] } })).toEqual(["LNS1 2020-11: 1 2"]);
});

// The ordinals are those that pandas gives for the period that holds 2020-01-15.
test.each([
  ["W-SUN", 2612, "2020-01-19"],
  ["W-SAT", 2611, "2020-01-18"],
  ["B", 13054, "2020-01-15"],
  ["Q-MAR", 203, "2020Q1"],
  ["A-JUN", 50, "2020"],
])("pandas' periods of %s", async (frequency, ordinal, start) => {
  const table = tableFromArrays(
    { t: [0, 1, 2].map((k) => BigInt(ordinal + k)), x: [1, 2, 3] },
    { types: { t: int64() } },
  );
  table.schema.metadata = new Map([
    ["pandas", JSON.stringify({ columns: [{ field_name: "t", numpy_type: `period[${frequency}]` }] })],
  ]);
  expect(await lines(tableToIPC(table, {}))).toEqual([`x ${start}: 1 2 3`]);
});

test("gzip is unpacked", async () => {
  expect(await lines(gzipSync("date,x\n2020-01,1\n2020-02,2"))).toEqual(["x 2020-01: 1 2"]);
});

describe("the limits hold whatever a file declares", () => {
  test("for Zstandard in Arrow", async () => {
    const bytes = fixture("formats/zstd.arrow");
    bytes.writeBigInt64LE(2n ** 30n, bytes.indexOf("28b52ffd", 0, "hex") - 8);
    await assertRejects(readPanel(bytes), "too-large", /unpacked/);
  });

  test("for Stata", async () => {
    const bytes = fixture("layouts/stata.dta");
    bytes.writeUInt32LE(2 ** 31, 6);
    await assertRejects(readPanel(bytes), "too-large", /rows/);
  });

  test("for a page of Parquet", async () => {
    // The first page's header starts with its type, and then its unpacked size, which here becomes 2^29.
    const bytes = fixture("layouts/parquet.parquet");
    const [head, rest] = [
      bytes.subarray(0, 7),
      bytes.subarray(bytes.findIndex((byte, at) => at >= 7 && byte < 0x80) + 1),
    ];
    const swollen = Buffer.concat([head, Buffer.from("8080808004", "hex"), rest]);
    await assertRejects(readPanel(swollen), "too-large", /unpacked/);
  });
});
