// Other files of the kinds in cases.test.ts, and their lookalikes, which must be left as they are.
import { describe, expect, test } from "vitest";
import { readPanel } from "../../bindings/io/index.ts";
import { assertRejects } from "../support/assert.ts";
import { workbook } from "../support/workbook.ts";
import { fixture, lines } from "./sample.ts";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const upTo = (count, from = 1) => Array.from({ length: count }, (_, k) => from + k);
const column = (name, dates) =>
  [`${name},x`, ...dates.split(" ").map((date, t) => `${date.replaceAll("_", " ")},${t + 1}`)].join("|");

describe("dates", () => {
  test.each([
    ["date", "2016-03 2016-04 2017-01", "2016Q3"],
    ["date", "3/2016 4/2016 1/2017", "2016Q3"],
    ["obs", "2016.3 2016.4 2017.1 2017.2 2017.3 2017.4", "2016Q3"],
    ["date", "2016.03 2016.04 2017.01", "2016Q3"],
    ["yq", "20163 20164 20171 20172 20173 20174", "2016Q3"],
    ["quarter", "2016-2 2016-3", "2016Q2"],
    ["date", "2016_III 2016_IV 2017_I", "2016Q3"],
    ["date", "3._Quartal_2016 4._Quartal_2016", "2016Q3"],
    ["date", "2016_Q3 Q4 2017_Q1 Q2", "2016Q3"],
    ["date", "2016_Nov Dec 2017_Jan", "2016-11"],
    ["date", "2016-01 2016-02 2016-03 2016-04", "2016-01"],
    ["date", "201601 201602 201603", "2016-01"],
    ["month", "2016-1 2016-2", "2016-01"],
    ["quarter", "2016-01 2016-04 2016-07", "2016Q1"],
    ["date", "1871.1 1871.11 1871.12", "1871-10"],
    ["date", "2016.9 2016.10 2016.11", "2016-09"],
    ["date", "20169 201610 201611", "2016-09"],
    ["date", "2016.25 2016.5 2016.75 2017", "2016Q2"],
    ["date", "20161 20162 20163 20164 20165 20166", "1955-03-13"],
    ["date", "20091 20461 20821", "1955"],
    ["t", "20200106 20200107 20200108 20200109 20200110 20200111", "2020-01-06"],
    ["date", "Mon_6_Jan_2020 Tue_7_Jan_2020", "2020-01-06"],
    ["year", "1998/99 1999/00 2000/01", "1998"],
    ["year", "2009-2010 2010-2011", "2009"],
    ["year", "FY2009 FY2010", "2009"],
    ["date", "2019-12-31T23:00:00.000Z 2020-01-31T23:00:00.000Z 2020-02-29T23:00:00.000Z", "2020-01"],
  ])("under %s, %s start in %s", async (name, dates, start) => {
    expect(await lines(column(name, dates))).toEqual([`x ${start}: ${upTo(dates.split(" ").length).join(" ")}`]);
  });

  test.each(["date,x|2016-1,1|2016-2,2", "year,period,x|2016,1,1|2016,2,2"])(
    "%s could be months or quarters",
    async (text) => {
      await assertRejects(lines(text), "ambiguous-date", /"frequency" to "monthly" or "quarterly"/);
      expect(await lines(text, { frequency: "quarterly" })).toEqual(["x 2016Q1: 1 2"]);
      expect(await lines(text, { frequency: "monthly" })).toEqual(["x 2016-01: 1 2"]);
    },
  );

  test("the first four months of each year stay months if the column or the user says so", async () => {
    const months = ["x 2016-03: 1 2 _ _ _ _ _ _ _ _ 3"];
    expect(await lines(column("month", "2016-03 2016-04 2017-01"))).toEqual(months);
    expect(await lines(column("date", "2016-03 2016-04 2017-01"), { frequency: "monthly" })).toEqual(months);
  });

  test("a quarterly value in each of its months is quarterly, with a warning", async () => {
    const text = ["date,gdp,x", ...upTo(12).map((m) => `2020M${m},${Math.ceil(m / 3) ** 2},${m}`)].join("\n");
    expect((await lines(text))[0]).toBe("gdp 2020Q1: 1 4 9 16");
    expect((await readPanel(text)).warnings).toEqual([expect.stringMatching(/"gdp".*quarterly/)]);
    expect((await lines(text, { frequency: "monthly" }))[0]).toMatch(/^gdp 2020-01: 1 1 1 4/);
  });

  test("rows that run newest first are never silently backwards", async () => {
    expect(await lines("t,x|20171,6|20164,5|20163,4|20162,3|20161,2|20154,1")).toEqual(["x 2015Q4: 1 2 3 4 5 6"]);
    const kept = await readPanel("date,x\n2020-02,2\n2020-01,1", { layout: "rows" });
    expect([[...kept.series[0].values], kept.warnings]).toEqual([[2, 1], [expect.stringMatching(/newest first/)]]);
  });
});

describe("layouts", () => {
  const twelve = upTo(12).join(" ");

  test.each(
    Object.entries({
      "a grid under the BLS's notes": [
        `Series Id:,CUUR0|Area:,US||Year,${MONTHS},HALF1|2016,${upTo(12)},3.5`,
        `CUUR0 2016-01: ${twelve}`,
      ],
      "a grid with the months down": [
        `Month,2016,2017|${MONTHS.map((m, k) => `${m},${k + 1},${k ? "" : 13}`).join("|")}`,
        `value 2016-01: ${twelve} 13`,
      ],
      "a grid of quarters, newest first": [
        "Year,Q1,Q2,Q3,Q4,Total|2017,5,,,,|2016,1,2,3,4,10",
        "value 2016Q1: 1 2 3 4 5",
      ],
      "a grid for several places": [
        "geo,year,I,II,III,IV|A,2016,1,2,3,4|B,2016,5,6,7,8",
        "A 2016Q1: 1 2 3 4",
        "B 2016Q1: 5 6 7 8",
      ],
      "years once above months": [",2016,,2017|,Nov,Dec,Jan|a,1,2,3|b,4,5,6", "a 2016-11: 1 2 3", "b 2016-11: 4 5 6"],
      "years among their quarters, across": [
        ",2016,,,2017|,Q3,Q4,Year,Q1|a,1,2,9,3|b,4,5,9,6",
        "a 2016Q3: 1 2 3",
        "b 2016Q3: 4 5 6",
      ],
      "years centered above their quarters, with notes": [
        ",,2016,,,,2017|,Q1,Q2,Q3,Q4,Q1,Q2,Note|a,1,2,3,4,5,6,x|b,6,5,4,3,2,1,y",
        "a 2016Q1: 1 2 3 4 5 6",
        "b 2016Q1: 6 5 4 3 2 1",
      ],
      "years above numbers, newest first": [
        "year,2017,,2016,|quarter,2,1,4,3|a,4,3,2,1|b,8,7,6,5",
        "a 2016Q3: 1 2 3 4",
        "b 2016Q3: 5 6 7 8",
      ],
      "small numbers below years": ["name,2016,2017,2018|a,1,2,3|b,4,5,6", "a 2016: 1 2 3", "b 2016: 4 5 6"],
      "a grid in reverse, with pandas' decimals": [
        "Q4,Q3,Q2,Q1,Year|4,3,2,1,2016.0|8,7,6,5,2017.0",
        "value 2016Q1: 1 2 3 4 5 6 7 8",
      ],
      "Statistics Canada below a title": [
        "sep=,|Table 1|REF_DATE,GEO,VECTOR,COORDINATE,VALUE|2016-01,Canada,v1,1.1,1|2016-02,Canada,v1,1.1,2",
        "v1 2016-01: 1 2",
      ],
      "numbered quarters across": ["name,20163,20164,20171|a,1,2,3|b,4,5,6", "a 2016Q3: 1 2 3", "b 2016Q3: 4 5 6"],
      "fiscal years across": ["name,2011-12,2012-13,2013-14|a,1,2,3|b,4,5,6", "a 2011: 1 2 3", "b 2011: 4 5 6"],
      "rows that are parts of others": [
        "Line,,2016,2017,2018|1,Exports,1,1,1|2,  Goods,2,2,2|3,Imports,3,3,3|4,  Goods,4,4,4",
        ...["Exports", "Exports.Goods", "Imports", "Imports.Goods"].map(
          (name, k) => `${name} 2016: ${k + 1} ${k + 1} ${k + 1}`,
        ),
      ],
      "Eurostat's newer TSV": [
        "freq,geo\\TIME_PERIOD\t2020-Q1 \t2020-Q2 \t2020-Q3 |Q,AT\t-1.5 be\t: @C\t3 d",
        "Q,AT 2020Q1: -1.5 _ 3",
      ],
      "flags and withheld values": ["date,x|2020-01,1|2020-02,(D)|2020-03,3 r|2020-04,4(P)", "x 2020-01: 1 _ 3 4"],
      "blocks with their own holidays": [
        "AAA,,,BBB,|Date,Last,,Date,Last|2024-01-02,1,,2024-01-02,4|2024-01-03,2,,2024-01-04,5|2024-01-04,3,,2024-01-05,6",
        "Last (AAA) 2024-01-02: 1 2 3",
        "Last (BBB) 2024-01-02: 4 _ 5 6",
      ],
      "blocks of different spans": [
        "a_date,a,b_date,b|2020-01,1,2020-02,5|2020-02,2,2020-03,6|2020-03,3,2020-04,7|2020-04,4,,",
        "a 2020-01: 1 2 3 4",
        "b 2020-02: 5 6 7",
      ],
      "a second table with other series": [
        "date,a|2020-01,1|2020-02,2|2020-03,3||quarter,b|2020Q1,4|2020Q2,5",
        "a 2020-01: 1 2 3",
        "b 2020Q1: 4 5",
      ],
      "groups written once above names": [
        ",GDP,,CPI,|date,US,UK,US,UK|2020-01,1,2,3,4|2020-02,1,2,3,4",
        ...["GDP.US", "GDP.UK", "CPI.US", "CPI.UK"].map((name, k) => `${name} 2020-01: ${k + 1} ${k + 1}`),
      ],
      "the Bundesbank in German": [
        ";BB.1;BB.1_FLAGS|;Preis;|Einheit;EUR;|Dimension;Eins;|Stand vom;02.10.2019 13:40:39 Uhr;|2016-01;1,5;|2016-02;.;Kein Wert|2016-03;3,5;",
        "BB.1 2016-01: 1.5 _ 3.5",
      ],
      "Destatis' quarters, with years once": [
        "GENESIS-Tabelle: 81000-0002|;;BIP|;;Mrd. EUR|2016;3. Quartal;1,5|;4. Quartal;x|2017;1. Quartal;+3,5|__________",
        "BIP 2016Q3: 1.5 _ 3.5",
      ],
      "ONS series of different frequencies": [
        "Title,Out,Pop|CDID,AB,CD|Unit,,|Release Date,20-05-2019,20-05-2019|2016,9,7|2017,9,8|2016 Q3,1,|2016 Q4,2,|2017 Q1,3,",
        "AB 2016Q3: 1 2 3",
        "CD 2016: 7 8",
      ],
      "BLS series of several kinds": [
        "series_id,year,period,value|A,2016,Q03,1|A,2016,Q04,2|A,2016,Q05,9|B,2016,S01,9|C,2016,A01,3|C,2017,A01,4",
        "A 2016Q3: 1 2",
        "C 2016: 3 4",
      ],
      "R's table of one column": ['"x"|"2020-01-01" 1.5|"2020-02-01" 2.5', "x 2020-01: 1.5 2.5"],
      "R's table with tabs": ["date\tx|1\t2020-01\t1|2\t2020-02\t2", "x 2020-01: 1 2"],
    }),
  )("%s", async (_, [text, ...expected]) => {
    expect(await lines(text)).toEqual(expected);
  });

  test.each(
    Object.entries({
      "quintiles by year": ["year,Q1,Q2,Q3,Q4,Q5|2016,1,2,3,4,5|2017,1,2,3,4,5", 5],
      "quartiles beside other series": ["year,gini,Q1,Q2,Q3,Q4|2016,1,2,3,4,5|2017,1,2,3,4,5", 5],
      "days of release": ["year,first,released,second|2016,1,2017-01-30,2|2017,1,2018-01-26,2|2018,1,2018-12-28,2", 2],
      "a base year": ["year,x,base,y|2016,1,2015,2|2017,1,2016,2|2018,1,2017,2", 3],
      "the joined files of two places": [
        "year,place,value|2016,A,1|2017,A,1|2018,A,1|year,place,value|2016,B,2|2017,B,2|2018,B,2",
        2,
      ],
    }),
  )("%s are plain series from 2016", async (_, [text, count]) => {
    expect(await lines(text)).toEqual(Array(count).fill(expect.stringMatching(/ 2016: /)));
  });

  test("a cross-section whose numbers look like years keeps its rows", async () => {
    expect((await readPanel("name,a,b,c\nx,1800,1900,2000\ny,1750,1700,2050")).source.layout).toBe("rows");
  });

  test("the options that the warnings name reach what was left out", async () => {
    expect(await lines(fixture("layouts/ons-stacked.csv"), { frequency: "annual" })).toEqual([
      "ZZAB 2016: 103.3 100.2",
    ]);
    expect((await lines(fixture("layouts/second-table-below.csv"), { headerLine: 30 }))[0]).toBe(
      "output 2016: 93.6 94.7",
    );
    expect(await lines("year,Q1,Q2,Q3,Q4|2016,1,2,3,4|2017,1,2,3,4", { frequency: "annual" })).toHaveLength(4);
  });

  test("a fault is reported where it stands in the file", async () => {
    await assertRejects(lines("Year,Q1,Q2,Q3,Q4|2016,1,2,3,4|2017,5,oops,7,8"), "invalid-number", /line 3, column 3/);
    await assertRejects(
      lines("a,x,,b,y|2016,1,,2016Q1,1|2017,2,,2016Q2,oops|2018,3,,2016Q3,3"),
      "invalid-number",
      /line 3, column 5/,
    );
  });
});

describe("a workbook's sheets", () => {
  const annual = (name, last = 3) => [
    ["year", name],
    [2016, 1],
    [2017, 2],
    [2018, last],
  ];
  const spec = [["name", "code", "group"], ...upTo(9).map((k) => [`s${k}`, k, 1])];

  test("the dated ones are joined, whatever stands before them", async () => {
    const panel = await readPanel(workbook({ Spec: spec, A: annual("a"), B: annual("b") }));
    expect([panel.series.map(({ name }) => name), panel.source.sheets]).toEqual([
      ["a", "b"],
      ["A", "B"],
    ]);
  });

  test("a cross-section is not displaced by a small dated sheet", async () => {
    expect((await readPanel(workbook({ Data: spec, Deflator: annual("a") }))).source.sheet).toBe("Data");
  });

  test("a fault in the first is an error, and in another a warning", async () => {
    const [sound, faulty] = [annual("a"), annual("b", "1 2 3")];
    await assertRejects(readPanel(workbook({ B: faulty, A: sound })), "invalid-number", /"sheet" to "A"/);
    expect((await readPanel(workbook({ A: sound, B: faulty }))).warnings[0]).toMatch(/left out.*"B", row 4/);
  });

  test("a total that was never calculated does no harm", async () => {
    expect(await lines(workbook({ A: [...annual("a"), ["Total", { xml: "><f>SUM(B2:B4)</f><v/></c>" }]] }))).toEqual([
      "a 2016: 1 2 3",
    ]);
  });
});
