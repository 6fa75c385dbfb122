import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { EconwasmError } from "../../bindings/index.ts";
import { readPanel } from "../../bindings/io/index.ts";
import { assertRejects } from "../support/assert.ts";
import { cells, EXPECTED, join, read, serial, two } from "./sample.ts";

const clean = join(cells());
const [header, ...body] = cells();
const quoted = (rows) => rows.map((row) => row.map((cell) => `"${cell}"`));
const grouped = (locale) => (value) => value.toLocaleString(locale);
const monthName = (locale, form) => (year, month) =>
  new Date(Date.UTC(year, month - 1)).toLocaleString(locale, { month: form, timeZone: "UTC" });
const [jan, januar] = [monthName("en", "short"), monthName("de", "long")];
const lastDay = (year, month) => new Date(Date.UTC(year, month, 0)).getUTCDate();

describe("a file as it is really saved reads like the clean one", () => {
  test.each(
    Object.entries({
      clean,
      "as bytes": Buffer.from(clean),
      "as a Blob": new Blob([clean]),
      "with a byte-order mark": Buffer.from(`\ufeff${clean}`),
      "as text that kept the mark": `\ufeff${clean}`,
      "in UTF-16": Buffer.from(`\ufeff${clean}`, "utf16le"),
      "in big-endian UTF-16": Buffer.from(`\ufeff${clean}`, "utf16le").swap16(),
      "in UTF-16 with no mark": Buffer.from(clean, "utf16le"),
      "in Windows-1252": Buffer.from(clean.replace("€", "\x80"), "latin1"),
      "with decomposed accents": clean.normalize("NFD"),
      "with Windows line ends": clean.replaceAll("\n", "\r\n"),
      "with old Mac line ends": clean.replaceAll("\n", "\r"),
      "with mixed line ends": clean.replace("\n", "\r\n").trimEnd(),
      "with tabs": join(cells(), "\t"),
      "with bars": join(cells(), "|"),
      "aligned by spaces": join([["date", '"Größe €"', "Préço"], ...cells({ missing: "NA" }).slice(1)], "   "),
      "with semicolons and decimal commas": join(cells({ number: (value) => String(value).replace(".", ",") }), ";"),
      "with a line that names the separator": `sep=;\n${join(cells(), ";")}`,
      "with commas between thousands": join(quoted(cells({ number: grouped("en-US") }))),
      "with points between thousands": join(cells({ number: grouped("de-DE") }), ";"),
      "with narrow spaces between thousands": join(cells({ number: grouped("fr-FR") }), ";"),
      "with apostrophes between thousands": join(cells({ number: grouped("de-CH") }), ";"),
      "with exponents": join(cells({ number: (value) => value.toExponential().toUpperCase() })),
      "with typographic minus signs": clean.replace(/,-/g, ",−"),
      "with accountants' brackets": join(cells({ number: (value) => (value < 0 ? `(${-value})` : value) })),
      "with stray spaces": join(cells(), " , "),
      "with spaces before quotes": join(quoted(cells()), ", "),
      "with titles and notes": `Monthly data, 2020\nExported,2020-05-03\n\n${clean}\nSource: the office; provisional\n`,
      "with a row of groups": join([["", "Real", "Nominal"], header, ...body]),
      "with a row of units": join([header, ["", "(EUR)", "%"], ...body]),
      "with a total": join([header, ...body, ["Total", 1003521.625, 7.25]]),
      "with the names repeated": join([header, ...body.slice(0, 2), header, ...body.slice(2)]),
      "with empty rows and columns": join(
        [[], header, ["", "", ""], ...body, ["  "]].map((row) => ["", row[0], "", row[1], row[2], ""]),
      ),
      "with R's row numbers": join(quoted(cells().map((row, t) => [t || "", ...row]))),
      "in a code fence": `\`\`\`csv\n${clean}\`\`\`\n`,
      "newest first": join([header, ...body.toReversed()]),
      "in no order": join([header, ...[3, 0, 4, 2, 1].map((t) => body[t])]),
      "with the dates last": join(cells().map(([date, ...rest]) => [...rest, date])),
      "with the periods across": join(header.map((_, j) => cells().map((row) => row[j]))),
      "in long form": join([
        ["date", "series", "value"],
        ...body.flatMap(([date, a, b]) => [
          [date, header[1], a],
          [date, header[2], b],
        ]),
      ]),
      "with years and months apart": join([
        ["year", "month", ...header.slice(1)],
        ...cells({ date: (year, month) => `${year},${month}` }).slice(1),
      ]),
    }),
  )("%s", async (_, input) => {
    expect(await read(input)).toEqual(EXPECTED);
  });

  test.each(["NA", "N/A", "#N/A", "NaN", "null", ".", "..", ":", ": c", "-", "ND"])(
    "with %s for a missing value",
    async (missing) => {
      expect(await read(join(cells({ missing })))).toEqual(EXPECTED);
    },
  );

  test.each(
    [
      (y, m) => `${y}-${two(m)}`,
      (y, m) => `${y}M${two(m)}`,
      (y, m) => `${y}m${m}`,
      (y, m) => `${y}${two(m)}`,
      (y, m) => `${y}${two(m)}01`,
      (y, m) => `${y}/${two(m)}/15`,
      (y, m) => `${y}-${two(m)}-${lastDay(y, m)}`,
      (y, m) => `${y}-${two(m)}-01 00:00:00`,
      (y, m) => `${y}-${two(m)}-01T00:00:00+09:00`,
      (y, m) => `${m}/1/${y}`,
      (y, m) => `01/${two(m)}/${y}`,
      (y, m) => `${lastDay(y, m)}/${m}/${y}`,
      (y, m) => `${m}/${lastDay(y, m)}/${y % 100}`,
      (y, m) => `01.${two(m)}.${y}`,
      (y, m) => `${two(m)}/${y}`,
      (y, m) => `${jan(y, m)} ${y}`,
      (y, m) => `${jan(y, m)}-${y % 100}`,
      (y, m) => `${y} ${jan(y, m).toUpperCase()}`,
      (y, m) => `1 ${jan(y, m)} ${y}`,
      (y, m) => `01${jan(y, m).toLowerCase()}${y}`,
      (y, m) => `"${jan(y, m)} 1, ${y}"`,
      (y, m) => `${januar(y, m)} ${y}`,
      (y, m) => (y + (m - 1) / 12).toFixed(3),
      serial,
    ].map((date) => [date(2020, 2), date]),
  )("with dates like %s", async (_, date) => {
    expect(await read(join(cells({ date })))).toEqual(EXPECTED);
  });

  test.each(["2020Q#", "2020-Q#", "2020 q#", "Q# 2020", "#Q2020", "2020:#"])("with quarters like %s", async (form) => {
    const text = `t,x\n${[1, 2, 4].map((quarter) => `${form.replace("#", quarter)},${quarter}`).join("\n")}`;
    expect(await read(text)).toEqual([{ name: "x", frequency: "quarterly", start: "2020Q1", values: [1, 2, null, 4] }]);
  });

  test("in a Cyrillic code page, guessed or given", async () => {
    const bytes = Buffer.from("date,\xc2\xfb\xef\xf3\xf1\xea\n2020-01,1\n2020-02,2", "latin1");
    expect(await readPanel(bytes)).toMatchObject({
      series: [{ name: "Выпуск" }],
      warnings: [expect.stringMatching(/windows-1251/)],
    });
    expect(await readPanel(bytes, { encoding: "windows-1251" })).toMatchObject({
      series: [{ name: "Выпуск" }],
      warnings: [],
    });
  });
});

describe("frequencies", () => {
  const calendarOf = async (...dates) =>
    (await readPanel(`date,x\n${dates.map((date) => `${date},1.5`).join("\n")}`)).series[0].calendar;

  test.each([
    [["1999", "2000", "2002"], "annual", "1999"],
    [["2019-12-31", "2020-12-31", "2021-12-31"], "annual", "2019"],
    [["3/1/1959", "6/1/1959", "12/1/1959", "3/1/1960"], "quarterly", "1959Q1"],
    [["2020-01-01", "2020-04-01", "2020-08-15", "2020-10-01", "2021-01-01"], "quarterly", "2020Q1"],
    [["2020-01-31", "2020-02-28", "2020-03-31"], "monthly", "2020-01"],
    [["2020-02-22", "2020-02-29", "2020-03-14"], "weekly", "2020-02-22"],
    [["2020-W53", "2021-W01", "2021-W02"], "weekly", "2021-01-03"],
    [["2020-02-27", "2020-02-28", "2020-03-02"], "daily", "2020-02-27"],
    [["Dec-99", "Jan-00", "Feb-00"], "monthly", "1999-12"],
  ])("%j are %s", async (dates, frequency, start) => {
    expect(await calendarOf(...dates)).toEqual({ frequency, start });
  });

  test("a few months of FRED-MD are months, although they could be days", async () => {
    const [{ frequency, values }] = await read("sasdate,x\nTransform:,5\n1/1/1959,1\n2/1/1959,2\n3/1/1959,3");
    expect([frequency, values]).toEqual(["monthly", [1, 2, 3]]);
  });

  test("each series gets its own, unless one is imposed", async () => {
    const rows = Array.from({ length: 30 }, (_, t) => [
      `${2020 + Math.floor(t / 12)}-${two((t % 12) + 1)}`,
      t,
      t % 3 === 2 ? t : "",
      t % 12 === 0 ? t : "",
    ]);
    const text = join([["date", "m", "q", "a"], ...rows]);
    expect((await read(text)).map(({ frequency, values }) => [frequency, values.length])).toEqual([
      ["monthly", 30],
      ["quarterly", 10],
      ["annual", 3],
    ]);
    expect((await read(text, { frequency: "monthly" }))[1].values.slice(0, 3)).toEqual([null, null, 2]);
  });
});

describe("tables with no calendar", () => {
  test("a cross-section keeps its rows, with text as categories and yes as one", async () => {
    const { series, source } = await readPanel("country,hours,member\nNA,2000,yes\nFR,1500,no\nNA,,yes\n");
    expect(source.layout).toBe("rows");
    expect(series).toEqual([
      { kind: "series", name: "country", values: Float64Array.of(1, 2, 1), categories: ["NA", "FR"] },
      { kind: "series", name: "hours", values: Float64Array.of(2000, 1500, Number.NaN) },
      { kind: "series", name: "member", values: Float64Array.of(1, 0, 1) },
    ]);
  });

  test("in a single column, a blank line is a missing value", async () => {
    expect(await read("x\n1\n\n3\n")).toEqual([{ name: "x", values: [1, null, 3] }]);
  });

  test("a unit-by-period panel keeps its rows, or becomes a series for each unit on request", async () => {
    const text = "firm,quarter,sales,staff\n7,2020Q1,1,5\n7,2020Q3,2,6\n8,2020Q1,3,7\n8,2020Q3,4,8\n";
    expect((await readPanel(text)).series[1]).toMatchObject({
      values: Float64Array.of(1, 3, 1, 3),
      categories: ["2020Q1", "2020Q2", "2020Q3"],
    });
    expect((await read(text, { layout: "long" })).map(({ name, values }) => [name, values])).toEqual([
      ["7.sales", [1, null, 2]],
      ["7.staff", [5, null, 6]],
      ["8.sales", [3, null, 4]],
      ["8.staff", [7, null, 8]],
    ]);
  });
});

describe("what is ambiguous or wrong is refused with its place", () => {
  test.each([
    [
      "date,x\n01/02/2020,1\n01/03/2020,2",
      "ambiguous-date",
      /line 2, column 1.*"dateOrder"/,
      { dateOrder: "day-first" },
      [1, 2],
    ],
    [
      "date;x\n2020-01;1,234\n2020-02;2,345",
      "ambiguous-number",
      /line 2, column 2.*"decimal"/,
      { decimal: "," },
      [1.234, 2.345],
    ],
    ["date;x\n2020-01;1.234\n2020-02;987", "ambiguous-number", /could be 1.234 or 1234/, { decimal: "," }, [1234, 987]],
    [
      "date,x\n2020-01,1\n2020-02,tbd\n2020-03,3",
      "invalid-number",
      /line 3, column 2: "tbd" under "x".*"missing"/,
      { missing: ["tbd"] },
      [1, null, 3],
    ],
    [
      "date,x\n2020-01,1\n2020-02,2\n2020-03,3\n2020-04,4\n2020-02,5",
      "repeated-date",
      /line 6, column 1: 2020-02 is repeated from line 3.*"layout"/,
      { layout: "rows" },
      [1, 2, 3, 4, 5],
    ],
    ["x\n1,5\n2,25\n", "invalid-file", /"delimiter"/, { delimiter: ";" }, [1.5, 2.25]],
  ])("%j, until an option settles it", async (text, code, message, options, values) => {
    await assertRejects(readPanel(text, { fileName: "data.csv" }), code, /^data\.csv, line/);
    await assertRejects(readPanel(text), code, message);
    expect((await read(text, options)).at(-1).values).toEqual(values);
  });

  test.each([
    ["date,x\n2020-01-01,1\n2020-02-30,2\n2020-03-01,3", "invalid-date", /line 3, column 1: "2020-02-30"/],
    ["date,x\n2020-01-01,1\n2020-02-01,2\n2020-O3-01,3", "invalid-date", /line 4/],
    ["date,x\n2O20-01-01,1\n2020-02-01,2\n2020-03-01,3", "invalid-date", /line 2/],
    ["date,x\n13/01/2020,1\n14/01/2020,2\n01/15/2020,3", "invalid-date", /line 4.*day first/],
    ["date,x\n2020-01-01,1\n,2\n2020-03-01,3", "invalid-date", /line 3.*missing/],
    ["date,x\n2020-01-01,1\n2020-01-02,2\n9020-01-03,3", "invalid-date", /line 4.*7000 years/],
    ["date,x\n0202-01-01,1\n2020-01-02,2\n2020-01-03,3", "invalid-date", /line 2.*Correct the year/],
    ["date,x\n2020-S1,1\n2020-S2,2", "invalid-date", /"2020-S1"/],
    [
      "date,x\n2020-01-01,1\n2020-01-15,2\n2020-02-01,3\n2020-03-01,4\n2020-04-01,4\n2020-05-01,4",
      "repeated-date",
      /line 3/,
    ],
    ['date,x\n2020-01,1.5\n2020-02,"2,5"\n2020-03,3', "invalid-number", /line 3.*"decimal" mark\. Correct it\.$/],
    ["date,x\n2020-01,1\n2020-02,1e999\n2020-03,3", "invalid-number", /line 3/],
    ["date,x\n2020-01,1\n2020-02,0x10\n2020-03,3", "invalid-number", /line 3/],
    ["date,x\n2020-01,1\n2020-02,12²\n2020-03,3", "invalid-number", /line 3/],
    ["date,x\n2020-01,0.02\n2020-02,3%\n2020-03,0.04", "ambiguous-number", /line 3.*percent/],
    ['date,"two\nlines"\n2020-01,1\n2020-02,oops\n2020-03,3', "invalid-number", /line 4/],
    ["date,x\n2020-01,1\n2020-02,1,234\n2020-03,3", "invalid-file", /line 3, column 3/],
    ['date,x\n2020-01,"1\n2020-02,2', "invalid-file", /line 2.*quote/],
    ["date,x,x\n2020-01,1,2", "duplicate-series", /line 1, column 3/],
    ["sasdate,x\nTransform:,9\n1/1/2020,1\n2/13/2020,1", "invalid-file", /line 2, column 2.*1 to 7/],
    ["", "invalid-file", /empty/],
    ["date,x\n", "invalid-file", /no rows/],
    ["<!DOCTYPE html><title>404</title>", "invalid-file", /web page/],
    ["data/gdp.csv", "invalid-data", /looks like a path/],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), "invalid-file", /xls/],
    [Buffer.concat([Buffer.from("date,äöü\n2020-01,1\n"), Buffer.from([0xe9])]), "ambiguous-encoding", /line 3/],
    [42, "invalid-data", /text, bytes/],
  ])("%j", async (input, code, message) => {
    await assertRejects(readPanel(input), code, message);
  });

  test("sizes past the limits", async () => {
    await assertRejects(readPanel(new Uint8Array(129 * 2 ** 20)), "too-large", /bytes/);
    await assertRejects(readPanel(`x\n${"1\n".repeat(2_000_001)}`), "too-large", /rows/);
    await assertRejects(readPanel(`${"x,".repeat(20_001)}\n1`), "too-large", /columns/);
    const centuries = Array.from(
      { length: 99 },
      (_, k) => `${two(k + 1)}00-01-01${",1".repeat(20)}\n${two(k + 1)}00-01-02${",1".repeat(20)}`,
    );
    await assertRejects(readPanel(centuries.join("\n")), "too-large", /every period/);
  });
});

test("whatever is skipped or assumed is reported", async () => {
  const { warnings, source, series } = await readPanel(
    "Title\ndate,x,y,remark\nJan-20,1%,-999,fine\nFeb-20,2%,5,fine\nMar-20,3%",
    { missing: ["-999"] },
  );
  expect(source).toMatchObject({
    format: "csv",
    layout: "wide",
    delimiter: ",",
    dateColumn: "date",
    skippedLines: [1],
  });
  expect(series.map(({ unit, values }) => [unit, ...values])).toEqual([
    ["percent", 1, 2, 3],
    [undefined, Number.NaN, 5, Number.NaN],
  ]);
  expect(warnings).toEqual(
    [/skipped 1 line \(1\)/, /\(5\) had too few fields/, /20 was read as 2020/, /"remark"/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  );
});

test("a gap that is most of the span is pointed out", async () => {
  const { warnings } = await readPanel("date,x\n2020-01,1\n2020-02,2\n2020-03,3\n2102-04,4");
  expect(warnings).toEqual([expect.stringMatching(/line 5.*from 2020-03 to 2102-04/)]);
});

test("any finite number survives being written and read", async () => {
  const numbers = fc.array(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
    { minLength: 1, maxLength: 20 },
  );
  const property = fc.asyncProperty(numbers, async (values) => {
    expect((await read(join([["year", "x"], ...values.map((value, t) => [1900 + t, value])])))[0].values).toEqual(
      values,
    );
  });
  await fc.assert(property, { seed: 1 });
});

test("damaged text gives a panel or a typed error, never a crash", async () => {
  const edit = fc.tuple(
    fc.nat(clean.length),
    fc.nat(12),
    fc.constantFrom("", ",", "\n", '"', ";", "x", "2020", "-", "/", " ", "\t", "Total", "[", "{"),
  );
  const property = fc.asyncProperty(fc.array(edit, { maxLength: 8 }), async (edits) => {
    const text = edits.reduce(
      (current, [at, cut, insert]) => current.slice(0, at) + insert + current.slice(at + cut),
      clean,
    );
    const outcome = await readPanel(text).catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(EconwasmError);
    else expect(outcome.series.length).toBeGreaterThan(0);
  });
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});
