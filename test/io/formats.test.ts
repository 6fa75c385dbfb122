import {
  CompressionType,
  dateDay,
  setCompressionCodec,
  tableFromArrays,
  tableToIPC,
  timestamp,
} from "@uwdata/flechette";
import { zipSync } from "fflate";
import lz4 from "lz4js";
import { describe, expect, test } from "vitest";
import { readPanel } from "../../bindings/io/index.ts";
import { toSeriesList } from "../../bindings/io/series-list.ts";
import { assertRejects } from "../support/assert.ts";
import { workbook } from "../support/workbook.ts";
import { cells, EXPECTED, iso, join, MONTHS, NAMES, read, serial } from "./sample.ts";

const typed = (date) => cells({ date, number: Number, missing: null });
const [, ...rows] = typed(iso);
const records = rows.map((row) => Object.fromEntries(NAMES.map((name, j) => [name, row[j]])));
const columns = Object.fromEntries(NAMES.map((name, j) => [name, rows.map((row) => row[j])]));

describe("xlsx", () => {
  const dated = typed((year, month) => ({ serial: serial(year, month) }));

  test.each(
    Object.entries({
      "date cells": workbook({ Data: dated }),
      "the 1904 date system": workbook(
        { Data: typed((year, month) => ({ serial: serial(year, month) - 1462 })) },
        { date1904: true },
      ),
      "ISO date cells": workbook({
        Data: typed((year, month) => ({ xml: ` t="d"><v>${iso(year, month)}T00:00:00</v></c>` })),
      }),
      "everything as text": workbook({ Data: cells({ missing: null }) }),
      "a cover sheet and a title": workbook({
        README: [["Downloaded from somewhere"]],
        Data: [["Title"], [], ...dated],
      }),
      "#N/A for a missing value": workbook({
        Data: cells({ number: Number, missing: { xml: ' t="e"><v>#N/A</v></c>' } }),
      }),
      "formulas and formatted blanks": workbook({
        Data: cells({ number: (value) => ({ xml: `><f>A1</f><v>${value}</v></c>` }), missing: { xml: ' s="1"/>' } }),
      }),
    }),
  )("with %s", async (_, bytes) => {
    expect(await read(bytes)).toEqual(EXPECTED);
  });

  test("sheets that cannot be joined are mentioned, and can be chosen", async () => {
    const bytes = workbook({
      First: dated,
      Second: [
        ["year", NAMES[1]],
        [2000, 1],
        [2001, 2],
      ],
    });
    expect((await readPanel(bytes)).warnings[0]).toMatch(/"Second".*"sheet"/);
    for (const sheet of ["Second", 2]) expect((await read(bytes, { sheet }))[0].values).toEqual([1, 2]);
    await assertRejects(readPanel(bytes, { sheet: "Secnd" }), "invalid-file", /Did you mean "Second"/);
  });

  test("errors name the cell", async () => {
    const withCell = (xml) => workbook({ Data: cells({ number: Number, missing: { xml } }) });
    await assertRejects(
      readPanel(withCell(' t="e"><v>#DIV/0!</v></c>')),
      "invalid-number",
      /row 4, column B: "#DIV\/0!"/,
    );
    await assertRejects(readPanel(withCell("><f>A1</f><v/></c>")), "invalid-file", /B4.*no stored result/);
    await assertRejects(readPanel(workbook({ Data: dated }).subarray(0, 600)), "invalid-file", /damaged/);
    await assertRejects(readPanel(zipSync({ "data.csv": new Uint8Array(3) })), "invalid-file", /zip archive/);
  });

  test("a small file that would fill memory is refused", async () => {
    await assertRejects(
      readPanel(workbook({ Data: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' })),
      "too-large",
      /cells/,
    );
    const bomb = Buffer.from(zipSync({ "xl/sharedStrings.xml": new Uint8Array(257 * 2 ** 20) }, { level: 1 }));
    await assertRejects(readPanel(bomb), "too-large", /unpacked/);
    // The same archive, declaring that it holds 1,000 bytes.
    for (const at of [22, bomb.lastIndexOf("PK\x01\x02") + 24]) bomb.writeUInt32LE(1000, at);
    await assertRejects(readPanel(bomb), "too-large", /unpacked/);
  });
});

describe("JSON", () => {
  const byDate = (key) =>
    Object.fromEntries([1, 2].map((j) => [NAMES[j], Object.fromEntries(rows.map((row) => [key(row[0]), row[j]]))]));

  test.each(
    Object.entries({
      records,
      columns,
      rows: [NAMES, ...rows],
      "records in a wrapper": { count: 5, observations: records },
      "pandas' split form": { columns: NAMES.slice(1), index: columns.date, data: rows.map((row) => row.slice(1)) },
      "pandas' default form": byDate(Date.parse),
      "objects by date": Object.fromEntries(records.map(({ date, ...rest }) => [date, rest])),
      "records with milliseconds": records.map((record) => ({ ...record, date: Date.parse(record.date) })),
    }),
  )("as %s", async (_, value) => {
    expect(await read(JSON.stringify(value))).toEqual(EXPECTED);
  });

  test("one record a line, Python's NaN, and what inspect prints", async () => {
    expect(await read(records.map((record) => JSON.stringify(record)).join("\n"))).toEqual(EXPECTED);
    expect(await read(JSON.stringify(records).replace("null", "NaN"))).toEqual(EXPECTED);
    expect(await read(JSON.stringify(toSeriesList(await readPanel(join(cells())))))).toEqual(EXPECTED);
  });

  test("names such as __proto__ are only names", async () => {
    expect(await read('[{"__proto__":1,"constructor":2},{"__proto__":3}]')).toEqual([
      { name: "__proto__", values: [1, 3] },
      { name: "constructor", values: [2, null] },
    ]);
  });

  test("errors say where", async () => {
    await assertRejects(readPanel('[{"a":1},\n{"a" 2}]'), "invalid-file", /line 2/);
    await assertRejects(readPanel('[{"a":1},{"a":[2]}]'), "invalid-file", /record 2: "a"/);
    await assertRejects(readPanel('{"a":[1,2],"b":[1]}'), "shape-mismatch", /"b" has 1/);
  });
});

describe("Arrow", () => {
  const table = (dates, type) => tableFromArrays({ ...columns, date: dates }, { types: { date: type } });
  const days = table(
    columns.date.map((date) => new Date(date)),
    dateDay(),
  );

  test.each(["file", "stream"])("as a %s, wherever its bytes start", async (format) => {
    expect(await read(Buffer.concat([Buffer.alloc(1), tableToIPC(days, { format })]).subarray(1))).toEqual(EXPECTED);
  });

  test("with time stamps in a zone", async () => {
    const midnights = MONTHS.map(([year, month]) => new Date(`${iso(year, month)}T00:00:00+09:00`));
    expect(await read(tableToIPC(table(midnights, timestamp(1, "Asia/Tokyo")), {}))).toEqual(EXPECTED);
  });

  test("compressed with LZ4", async () => {
    setCompressionCodec(CompressionType.LZ4_FRAME, { encode: lz4.compress });
    const bytes = tableToIPC(tableFromArrays({ x: new Float64Array(5000).fill(1.5) }), {
      codec: CompressionType.LZ4_FRAME,
    });
    expect(bytes.length).toBeLessThan(5000);
    expect((await read(bytes))[0].values).toEqual(Array(5000).fill(1.5));
  });

  test("cut short", async () => {
    await assertRejects(readPanel(tableToIPC(days, { format: "file" }).subarray(0, 200)), "invalid-file", /damaged/);
  });
});
