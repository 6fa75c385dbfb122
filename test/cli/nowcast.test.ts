import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { usEconomy } from "../../bindings/datasets/index.ts";
import { nowcast } from "../../bindings/index.ts";
import { assertClose } from "../support/assert.ts";
import { localPath, sharedPath, sharedReference, sharedTest } from "../support/shared.ts";
import { COMMAND, json, run, scratchFolder } from "./command.ts";

const file = scratchFolder();
const [current, previous, spec] = ["current", "previous", "spec"].map((name) =>
  localPath(`../data/us-economy/${name}.csv`),
);
const data = (path) => sharedPath(`data/${path}.csv`);
const fred = (vintage) => [data(`fred-md/${vintage}`), data(`fred-qd/${vintage}`)];

function assertAddsUp({ estimate, news }) {
  expect(Object.keys(news)).toEqual(["previous", "releases", "revisions", "reestimation", "updated"]);
  assertClose(
    [news.previous + news.releases + news.revisions + news.reestimation, news.updated],
    [estimate, estimate],
    1e-9,
    1,
  );
}

describe("on the built-in data", () => {
  const expected = nowcast(usEconomy());

  test("it prints the library's nowcast, its unit, its interval and what moved it", () => {
    const { stdout, stderr, status } = run(["nowcast"]);
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(
      new RegExp(
        `GDPC1.*2022Q3.*Estimate +${expected.estimate.toFixed(2)}.*annualized percent.*95% interval.*What moved it.*INDPRO`,
        "s",
      ),
    );
  });

  test("the same files given by name give the same JSON", () => {
    const result = json("nowcast", current, "--spec", spec, "--previous", previous);
    const { estimate, standardError, interval, model } = expected;
    expect(result).toMatchObject({
      target: "GDPC1",
      period: "2022Q3",
      estimate,
      standardError,
      interval,
      logLikelihood: model.logLikelihood,
      converged: true,
    });
    expect(json("nowcast")).toEqual(result);
    expect(result.news.previous).toBe(json("nowcast", previous, "--spec", spec).estimate);
    assertAddsUp(result);
  });

  test("flags reach the model", () => {
    const result = json(
      "nowcast",
      "--series",
      "PAYEMS, INDPRO,UNRATE",
      "--target",
      "ULCNFB",
      "--period",
      "2023Q1",
      "--from",
      "2000-01",
      "--factors",
      "2",
      "--lags",
      "3",
      "--outliers",
      "keep",
    );
    expect(result).toMatchObject({
      series: ["PAYEMS", "INDPRO", "UNRATE", "ULCNFB"],
      period: "2023Q1",
      blocks: [{ factors: 2, lags: 3 }],
      omitted: [],
    });
    expect(json("nowcast", "--target", "INDPRO")).toMatchObject({
      period: "2022-10",
      unit: "annualized percent (12 x percent change)",
    });
  });

  test("a saved model repeats its nowcast, and takes a new vintage without refitting or a spec", () => {
    const saved = json("nowcast", previous, "--spec", spec, "--save", file("model.json"));
    expect(json("nowcast", "--model", file("model.json"))).toEqual(saved);
    const next = json("nowcast", current, "--model", file("model.json"), "--save", file("model.json"));
    expect(next.news).toMatchObject({
      previous: saved.estimate,
      reestimation: 0,
      releases: json("nowcast").news.releases,
    });
    assertAddsUp(next);
    expect(json("nowcast", "--model", file("model.json")).estimate).toBe(next.estimate);
  });

  test("it writes the page and the table, says where, and leaves nothing else", () => {
    const { stdout } = run(["nowcast", "--report", file("page.html"), "--out", file("table.csv")]);
    expect(stdout).toContain(`Wrote the report to ${file("page.html")}`);
    expect(readFileSync(file("page.html"), "utf8")).toMatch(/^<!doctype html>.*What moved it.*<\/html>\n$/s);
    expect(readFileSync(file("table.csv"), "utf8").split("\n")[1]).toContain(`GDPC1,2022Q3,${expected.estimate},`);
    expect(readdirSync(file("")).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });
});

describe("failures", () => {
  const rows = Array.from({ length: 40 }, (_, t) => [
    `${2000 + Math.floor(t / 4)}Q${(t % 4) + 1}`,
    Math.sin(t),
    Math.cos(t * t),
  ]);
  const table = (name, extra) => file(name, ["date,GDP,a,b", ...rows.map((row, t) => [...row, extra(t)])].join("\n"));

  test.each([
    [() => [table("constant.csv", () => 1)], 1, /"b" is constant.*\[constant-series\]/],
    [() => [table("empty.csv", () => ""), "--target", "b"], 1, /"b" has no values/],
    [
      () => [table("text.csv", (t) => (t === 5 ? "\u001b[2J" : t))],
      1,
      /text\.csv, line 7, column 4: "\\u001b\[2J".*--missing/,
    ],
    [
      () => [table("log.csv", (t) => t), "--spec", file("log-spec.csv", "SeriesID,Transformation\nGDP,lin\nb,log")],
      1,
      /"b" is 0 in 2000Q1/,
    ],
    [() => ["--from", "2022-06"], 1, /at least 12 periods/],
    [() => ["--target", "GDP"], 1, /Did you mean "GDPC1"/],
    [() => ["--series", "PAYEMS,INDPROD"], 1, /"INDPROD"/],
    [() => [file("absent.csv")], 1, /absent\.csv: there is no such file/],
    [() => [current, previous], 1, /--previous/],
    [() => ["--model", file("cut.json", '{"format":"econ')], 1, /damaged/],
    [() => ["--report", file("absent/page.html")], 1, /Cannot write/],
    [() => ["--factors", "0"], 2, /factors/],
    [() => ["--factors", "two"], 2, /must be a number/],
    [() => ["--period", "autumn"], 2, /period/],
    [() => ["--outliers", "drop"], 2, /omit, keep/],
    [() => ["--facters", "2"], 2, /Did you mean --factors/],
    [() => ["--model", "x", "--lags", "2"], 2, /cannot be used with/],
    [() => [table("input.csv", (t) => t % 7), "--out", file("input.csv")], 2, /also an input/],
  ])("%# exits with its status and one clear message", (args, status, message) => {
    const result = run(["nowcast", ...args()]);
    expect([result.status, result.stdout]).toEqual([status, ""]);
    expect(result.stderr).toMatch(message);
    expect(result.stderr).not.toMatch(/\n\s+at |[^\P{Cc}\n]/u);
  });

  test("a failed run leaves an existing output as it was", () => {
    run(["nowcast", "--target", "none", "--out", file("kept.csv", "old")]);
    expect(readFileSync(file("kept.csv"), "utf8")).toBe("old");
  });

  test("on a terminal long work shows a bar, and Ctrl-C ends it with nothing written", async () => {
    const asTerminal = ["--import", "data:text/javascript,process.stderr.isTTY=true"];
    const child = spawn(process.execPath, [
      ...asTerminal,
      COMMAND,
      "nowcast",
      "--factors",
      "12",
      "--lags",
      "8",
      "--out",
      file("never.csv"),
    ]);
    const [bar] = await once(child.stderr, "data");
    child.kill("SIGINT");
    expect(String(bar)).toMatch(/Estimating \[[#.]+\] iteration \d+/);
    expect([await once(child, "exit"), existsSync(file("never.csv"))]).toEqual([[null, "SIGINT"], false]);
  });
});

describe("on files as published", () => {
  sharedTest("already transformed files of two frequencies reach the reference maximum", () => {
    const { logLikelihood, nowcast: estimate } = sharedReference("nowcast").maximumLikelihood;
    const result = json(
      "nowcast",
      data("nowcast-small/monthly-2016-12-16"),
      data("nowcast-small/quarterly-2016-12-16"),
      "--outliers",
      "keep",
    );
    assertClose([result.logLikelihood, result.estimate], [logLikelihood, estimate], 1e-3, 1);
  });

  sharedTest.for([[[]], [["--from", "1985-01"]]])(
    "FRED's 2020-06 vintage gives a collapse, and 2026-02 an ordinary quarter %j",
    ([from]) => {
      const [collapse, ordinary] = ["2020-06", "2026-02"].map((vintage) => json("nowcast", ...fred(vintage), ...from));
      expect([collapse.period, collapse.converged, ordinary.converged, collapse.series.length]).toEqual([
        "2020Q2",
        true,
        true,
        128,
      ]);
      expect(collapse.estimate).toBeLessThan(-15);
      expect(ordinary.estimate).toSatisfy((growth) => growth > 0 && growth < 5);
      expect(ordinary.standardError).toBeLessThan(3);
    },
  );

  sharedTest("news adds up across FRED vintages, also when GDP is released or the series change", () => {
    assertAddsUp(json("nowcast", ...fred("2020-06"), "--from", "1990-01", "--previous", ...fred("2020-05")));
    assertAddsUp(json("nowcast", ...fred("2024-12"), "--from", "2000-01", "--previous", ...fred("2023-09")));
    const released = json(
      "nowcast",
      ...fred("2020-04"),
      "--from",
      "1990-01",
      "--period",
      "2019Q4",
      "--previous",
      ...fred("2019-12"),
    );
    assertAddsUp(released);
    expect([released.standardError, released.impacts.byRelease[0].series]).toEqual([0, "GDPC1"]);
  });

  sharedTest("of FRED-QD only the target is used, unless more is asked for", () => {
    const used = (...args) => json("nowcast", ...fred("2020-04"), "--from", "2005-01", ...args).series;
    expect(used("--series", "INDPRO,PAYEMS,PCECC96")).toEqual(["INDPRO", "PAYEMS", "PCECC96", "GDPC1"]);
    expect(used("--series", "PCECC96").slice(-3)).toEqual(["VXOCLSx", "PCECC96", "GDPC1"]);
  });

  sharedTest("the New York Fed's example has its four blocks, and its news adds up", () => {
    const result = json(
      "nowcast",
      data("nyfed/2016-12-23"),
      "--spec",
      data("nyfed/spec"),
      "--from",
      "2000-01",
      "--previous",
      data("nyfed/2016-12-16"),
    );
    expect([result.period, ...result.blocks.map(({ name }) => name)]).toEqual([
      "2016Q4",
      "Global",
      "Labor",
      "Real",
      "Soft",
    ]);
    expect(result.news.revisions).not.toBe(0);
    assertAddsUp(result);
  });
});
