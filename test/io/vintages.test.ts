import { expect, test } from "vitest";
import { asOf, getSeries, periods } from "../../bindings/index.ts";
import { applySpec, readPanel, readSpec, readVintages } from "../../bindings/io/index.ts";
import { load, save, summary, tidy } from "../../bindings/report/index.ts";
import { generator } from "../support/random.ts";
import { cellsOf } from "./vintage-samples.ts";

const at = (vintages, date, name = "GDP") => cellsOf(getSeries(asOf(vintages, date), name));
const refusal = (input, options?) =>
  readVintages(input, options).then(
    () => "read",
    ({ code, message }) => `${code} ${message}`,
  );

const LOG = `vintage,series,date,value
2020-01-30,GDP,2019-04,10
2020-01-30,GDP,2019-07,11
2020-01-30,GDP,2019-10,12
2020-04-29,GDP,2019-04,
2020-04-29,GDP,2019-10,12.5
2020-04-29,GDP,2020-01,9
`;
const ALFRED = [
  ["2019-04-01", "10", "2020-01-30", "2020-04-28"],
  ["2019-07-01", "11", "2020-01-30", "9999-12-31"],
  ["2019-10-01", "12", "2020-01-30", "2020-04-28"],
  ["2019-10-01", "12.5", "2020-04-29", "9999-12-31"],
  ["2020-01-01", "9", "2020-04-29", "9999-12-31"],
];
const columns = (head) => `${head}\n2019-04-01,10,\n2019-07-01,11,11\n2019-10-01,12,12.5\n2020-01-01,,9`;
const answer = (rows) =>
  JSON.stringify({
    observations: rows.map(([date, value, realtime_start, realtime_end]) => ({
      realtime_start,
      realtime_end,
      date,
      value,
    })),
  });

test.each([
  ["a change log", LOG],
  ["a log in reverse order", [LOG.split("\n")[0], ...LOG.split("\n").slice(1).reverse()].join("\n")],
  ["a log with decimal commas", LOG.replaceAll(",", ";").replace(".", ",")],
  ["ALFRED's long form", `period_start_date,GDP,realtime_start_date,realtime_end_date\n${ALFRED.join("\n")}`],
  ["ALFRED's JSON", { name: "GDP.json", contents: answer(ALFRED) }],
  ["ALFRED's JSON up to a day", { name: "GDP.json", contents: answer(ALFRED).replaceAll("9999-12-31", "2020-05-05") }],
  ["ALFRED's columns", columns("observation_date,GDP_20200130,GDP_20200429")],
  ["dates as headings", new File([columns(",2020-01-30,2020-04-29")], "GDP.csv")],
  [
    "dated files",
    [
      { name: "new/us_20200429.csv", contents: "date,GDP\n2019Q3,11\n2019Q4,12.5\n2020Q1,9" },
      { name: "2020-01-30/us.csv", contents: "date,GDP\n2019Q2,10\n2019Q3,11\n2019Q4,12" },
    ],
  ],
])("%s gives the data of each day, and nothing later", async (_, input) => {
  const vintages = await readVintages(input);
  expect(vintages.dates).toEqual(["2020-01-30", "2020-04-29"]);
  expect(vintages.series[0].changes.values).toHaveLength(6);
  expect(at(vintages, "2020-04-28")).toEqual({ "2019Q2": 10, "2019Q3": 11, "2019Q4": 12 });
  expect(periods(asOf(vintages, "2020Q1").series[0]).at(-1)).toBe("2019Q4");
  for (const date of ["2020-04-29", "2020-04", "2030", new Date("2020-04-29")])
    expect(at(vintages, date)).toEqual({ "2019Q3": 11, "2019Q4": 12.5, "2020Q1": 9 });
  expect(() => asOf(vintages, "2020-01-29")).toThrow(/first vintage is that of 2020-01-30/);
});

test("a month's vintage is known at its end, unless the source or an option says otherwise", async () => {
  const monthly = columns("date,GDP_2020-01,GDP_2020-04");
  expect(at(await readVintages(monthly), "2020-04-29")["2020Q1"]).toBeUndefined();
  expect(at(await readVintages(monthly), "2020-04-30")["2020Q1"]).toBe(9);
  expect((await readVintages(monthly, { dayOfMonth: 31 })).dates).toEqual(["2020-01-31", "2020-04-30"]);
  const datesOf = async (head) => (await readVintages(columns(head))).dates;
  expect(await datesOf("DATE,M120Q1,M120Q2")).toEqual(["2020-02-15", "2020-05-15"]);
  expect(await datesOf("DATE,ROUTPUT20M2,ROUTPUT20M5")).toEqual(["2020-02-15", "2020-05-15"]);
  expect(await datesOf("DATE,RCON20M1,RCON20M4")).toEqual(["2020-01", "2020-04"]);
});

test("columns of new and revised values alone withdraw nothing", async () => {
  const head = "date,GDP_20200130,GDP_20200429,GDP_20200528";
  const vintages = await readVintages(`${head}\n2019-04-01,10,,\n2019-07-01,11,,\n2019-10-01,12,,\n2020-01-01,,9,8`);
  expect(at(vintages, "2020-06")).toEqual({ "2019Q2": 10, "2019Q3": 11, "2019Q4": 12, "2020Q1": 8 });
});

test("each vintage has its own series and codes, whatever else the folder holds", async () => {
  const file = (names, codes) => `sasdate,${names}\nTransform:,${codes}\n1/1/2019,1,2\n2/1/2019,3,4\n3/1/2019,5,7`;
  const vintages = await readVintages([
    { name: "2019-04.csv", contents: file("A,B", "5,2") },
    { name: "FRED-MD_2019m05.csv", contents: file("A,B", "6,2") },
    { name: "2019-06-MD.csv", contents: "sasdate,A\nTransform:,6\n1/1/2019,1\n2/1/2019,3\n3/1/2019,5" },
    { name: "current.csv", contents: file("A,Z", "1,1") },
    LOG,
    "vintage,series,code\n2020-04,GDP,5",
  ]);
  const codes = (date) => asOf(vintages, date).series.map((one) => `${one.name} ${one.pendingTransformation}`);
  expect(codes("2019-05-30")).toEqual(["A log-difference", "B difference"]);
  expect(codes("2019-05")).toEqual(["A second-log-difference", "B difference"]);
  expect(codes("2020-03")).toEqual(["A second-log-difference", "GDP undefined"]);
  expect(codes("2020-04")).toEqual(["A second-log-difference", "GDP log-difference"]);
  expect(vintages.warnings.join()).toMatch(/Left out.*current.csv/);
  const specified = applySpec(vintages, await readSpec("SeriesID,Transformation\nA,chg\nGDP,pca"));
  expect(asOf(specified, "2019-04").series.map((one) => one.pendingTransformation)).toEqual(["difference"]);
});

test.each([1, 2, 3])("a random log, seed %i, gives the last row of each period up to the day", async (seed) => {
  const random = generator(seed);
  const draw = (limit) => Math.floor(limit * random.uniform());
  const month = (year, k) => `${year}-${String(k + 1).padStart(2, "0")}`;
  const rows = Array.from({ length: 400 }, () => [
    month(2021, draw(12)),
    "ab"[draw(2)],
    month(2020, draw(12)),
    draw(4) || "",
  ]);
  const vintages = load(save(await readVintages(`vintage,series,date,value\n${rows.join("\n")}`)));
  const again = await readVintages(JSON.stringify(tidy(vintages).map((row) => ({ ...row, value: row.value ?? null }))));
  for (const date of vintages.dates) {
    const known = rows.filter((row) => row[0] <= date && row[1] === "a").sort((a, b) => a[0].localeCompare(b[0]));
    const latest = new Map(known.map((row) => [row[2], row[3]]));
    const expected = Object.fromEntries([...latest].filter(([, value]) => value !== ""));
    expect(at(vintages, date, "a")).toEqual(expected);
    expect(at(again, date, "a")).toEqual(expected);
  }
});

test("joined sources keep the first of two namesakes, and say so", async () => {
  const joined = await readVintages([await readVintages(LOG), LOG.replace("12.5", "99").replaceAll("-29", "-28")]);
  expect(at(joined, "2021")["2019Q4"]).toBe(12.5);
  expect(joined.dates).toHaveLength(2);
  expect(summary(joined)).toMatch(/earlier source has them: "GDP"/);
  expect((await readVintages(LOG.replace("2020-01,9", "2020-07,9"))).warnings[0]).toMatch(
    /2020Q3, which had not begun/,
  );
});

test("bad vintages are refused where they are bad", async () => {
  expect(await refusal(LOG.replace("12.5", "x"))).toMatch(/^invalid-number.*line 6, column 4/);
  expect(await refusal(LOG.replace("2020-04-29", "soon"))).toMatch(/^invalid-date.*line 5, column 1/);
  expect(await refusal(LOG.slice(0, -3))).toMatch(/line 7.*cut off/);
  expect(await refusal(`${LOG}${"2020-04-29,GDP,2020-01,9\n".repeat(22_000)}2020,GDP,2020-01,x`)).toMatch(
    /line 22008,/,
  );
  expect(await refusal("date,a\n2020,1\n2021,2")).toMatch(/^invalid-file.*no date in the name/);
  const twins = ["2020-04.csv", "2020-04-30.csv"].map((name) => ({ name, contents: "date,a\n2018,1\n2019,2" }));
  expect(await refusal(twins)).toMatch(/^repeated-date/);
  expect(await refusal(LOG, { series: ["GDQ"] })).toMatch(/^unknown-series/);
  for (const input of [[], 7, [null], {}]) expect(await refusal(input)).toMatch(/^invalid-data/);
  const flattened = JSON.parse(JSON.stringify(await readVintages(LOG)));
  expect(() => asOf(flattened, "2021")).toThrow(/save/);
});

test("columns in reverse order are read as the same series", async () => {
  const cells = async (text) =>
    Object.fromEntries((await readPanel(text)).series.map((one) => [one.name, cellsOf(one)]));
  const reversed = (text) => text.replace(/.+/g, (line) => line.split(",").reverse().join());
  const quarters = ",2016,,,,2017,,,\n,Q1,Q2,Q3,Q4,Q1,Q2,Q3,Q4\na,1.5,2,3,4,5,6,7,8\nb,9.5,8,7,6,5,4,3,2";
  const blocks = "month,a,quarter,b\n2016-01,1,2016Q1,5\n2016-02,2,2016Q2,6\n2016-03,3,2016Q3,7\n2016-04,4,2016Q4,8";
  for (const text of [quarters, blocks, `${blocks}\n2016-05,9,,`])
    expect(await cells(reversed(text))).toEqual(await cells(text));
  const [years, ...rest] = `,${quarters.replaceAll("\n", "\n,")}`.split("\n");
  await expect(readPanel(`${years}\n${reversed(rest.join("\n"))}`)).rejects.toThrow(/do not line up/);
  for (const spell of [(q) => `2016${q}.0`, (q) => `"20,16${q}"`, (q) => `201.60${q}`]) {
    const text = `quarter,a\n${[1, 2, 3, 4].map((q) => `${spell(q)},${q}`).join("\n")}`;
    expect((await cells(text)).a).toEqual({ "2016Q1": 1, "2016Q2": 2, "2016Q3": 3, "2016Q4": 4 });
  }
});
