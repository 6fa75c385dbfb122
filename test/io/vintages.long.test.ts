import { readdirSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import { asOf, backtest, dynamicFactorModel, getSeries, news, periods } from "../../bindings/index.ts";
import { applySpec, readSpec, readVintages } from "../../bindings/io/index.ts";
import { json, run } from "../cli/command.ts";
import { sharedPanel, sharedPath, sharedTest } from "../support/shared.ts";
import { cellsOf } from "./vintage-samples.ts";

const file = (name) => ({ name, contents: readFileSync(sharedPath(`data/${name}`)) });
const folder = (name) => readdirSync(sharedPath(`data/${name}`)).map((one) => file(`${name}/${one}`));
const nyfedSpec = () => readSpec(file("nyfed/spec.csv").contents);

sharedTest(
  "FRED-MD's log and its folder give each published file, with its codes",
  async () => {
    const log = await readVintages(["vintages.csv.gz", "codes.csv"].map((name) => file(`realtime/us/fred-md-${name}`)));
    const files = await readVintages(folder("fred-md"));
    expect([log.dates.length, files.dates.length]).toEqual([320, 11]);
    const codes = ({ series }) => series.map((one) => `${one.name} ${one.pendingTransformation}`).sort();
    for (const date of files.dates) {
      const published = await sharedPanel(`fred-md/${date}.csv`);
      // The log has eight significant digits.
      for (const [vintages, tolerance] of [
        [files, 0],
        [log, 1e-7],
      ] as const) {
        const known = asOf(vintages, date);
        expect(codes(known)).toEqual(codes(published));
        const differing = published.series.filter(({ name, values }) => {
          const own = getSeries(known, name);
          const [year, month] = own.calendar.start.split("-").map(Number);
          const start = 12 * (year - 1959) + month - 1;
          const agrees = (value, ours = Number.NaN) =>
            Object.is(value, ours) || Math.abs(value - ours) <= tolerance * Math.abs(value);
          return (
            start + own.values.length > values.length ||
            !values.every((value, t) => agrees(value, own.values[t - start]))
          );
        });
        expect(differing.map(({ name }) => `${date} ${name}`)).toEqual([]);
      }
    }
  },
  120_000,
);

sharedTest(
  "first releases of GDP growth are the Philadelphia Fed's",
  async () => {
    const options = { series: ["GDPC1"], transformation: "annualized-percent-change" } as const;
    const gdp = await readVintages(file("realtime/us/alfred-vintages.csv.gz"), options);
    const published = await sharedPanel("realtime/us/gdp-releases.csv");
    for (const release of ["first", "latest"] as const) {
      const ours = cellsOf(backtest(gdp, { release, from: "2024Q1" }).outcomes);
      const theirs = Object.entries(cellsOf(getSeries(published, release))).filter(([quarter]) => quarter >= "2000");
      expect(theirs).toHaveLength(104);
      for (const [quarter, value] of theirs) expect(Math.abs(ours[quarter] - value), quarter).toBeLessThan(0.002);
    }
  },
  60_000,
);

sharedTest("the agencies' columns are vintages of one quarterly series", async () => {
  const philadelphia = await readVintages(file("agencies/philfed-ROUTPUTQvQd.xlsx"));
  expect(periods(getSeries(asOf(philadelphia, "1966-02-14"), "ROUTPUT")).at(-1)).toBe("1965Q3");
  const bundesbank = await readVintages(file("agencies/bundesbank-realtime-gdp.csv"));
  expect(["2006-05-10", "2006-08-14"].map((date) => cellsOf(asOf(bundesbank, date).series[0])["1991Q1"])).toEqual([
    86.04, 85.93,
  ]);
});

sharedTest(
  "backtests and news from vintages are those from the files, in code and in the command",
  async () => {
    const spec = await nyfedSpec();
    const vintages = applySpec(await readVintages(folder("nyfed")), spec);
    const panels = {};
    for (const date of vintages.dates) panels[date] = applySpec(await sharedPanel(`nyfed/${date}.csv`), spec);
    const options = { models: ["bridge"], release: "first", target: "GDPC1" } as const;
    const expected = backtest(panels["2017-01-27"], { ...options, vintages: panels }).forecasts;
    expect(backtest(vintages, options).forecasts).toEqual(expected);
    expect(backtest(panels["2017-01-27"], { ...options, vintages }).forecasts).toEqual(expected);
    expect(backtest(vintages, { ...options, origins: "periods" }).origins).toEqual([
      "2016-06-29",
      "2016-10-28",
      "2016-12-23",
    ]);
    expect(backtest(vintages, { ...options, asOf: "2016-12-31" }).origins).toEqual(["2016-06-29", "2016-10-27"]);

    const model = dynamicFactorModel(panels["2016-12-16"], { starts: 1 });
    const fromFiles = news(model, panels["2016-12-23"], { target: "GDPC1" });
    const between = news(vintages, ["2016-12-20", "2016-12-23"], { target: "GDPC1", starts: 1 });
    for (const part of ["previous", "releases", "revisions", "updated"])
      expect(between[part]).toBeCloseTo(fromFiles[part], 10);

    const [path, flags] = [sharedPath("data/nyfed"), ["--spec", sharedPath("data/nyfed/spec.csv")]];
    const moved = json("nowcast", path, ...flags, "--since", "2016-12-20", "--as-of", "2016-12-31", "--starts", "1");
    expect(moved.news.previous).toBeCloseTo(fromFiles.previous, 10);
    const scored = json("backtest", path, ...flags, "--models", "bridge", "--release", "first", "--workers", "2");
    expect(scored.forecasts.map(({ estimate }) => estimate)).toEqual(expected.map(({ estimate }) => estimate));
    expect(run(["inspect", path]).stdout).toMatch(/6 vintages of 29 series/);
  },
  120_000,
);
