import { parseHTML } from "linkedom";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { createSeries, forecast, kalmanFilter, nowcast } from "../../bindings/index.ts";
import { plot, report, summary, tidy } from "../../bindings/report/index.ts";
import { viewOf } from "../../bindings/report/results.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { exampleResults, fullerResults, HOSTILE, vintage } from "./results.ts";

const results = fullerResults();
const of = (kind) => results.find((result) => result.kind === kind);
const parse = (markup) => parseHTML(`<html><body>${markup}</body></html>`).document;
const textsOf = (svg) => [...parse(svg).querySelectorAll("text")].map((text) => text.textContent);

describe.each([...exampleResults(HOSTILE), ...fullerResults(HOSTILE)].map((result) => [result.kind, result]))(
  "%s, with a hostile name",
  (_, result) => {
    const { tables, charts } = viewOf("test", result);

    test("has a summary with no control character, NaN or undefined", () => {
      expect(summary(result)).not.toMatch(/[^\P{Cc}\n]|NaN|undefined|\[object/u);
      expect(summary(result).split("\n").length).toBeGreaterThan(3);
    });

    test.each(Object.keys(tables))("has the table %s in every format", (table) => {
      const rows = tidy(result, { table });
      const [header, ...lines] = Papa.parse(tidy(result, { table, format: "csv" }), {
        delimiter: ",",
        skipEmptyLines: true,
      }).data;
      expect(lines.map((line) => line.length)).toEqual(rows.map(() => header.length));
      expect([header, ...lines].flat().filter((cell) => /^[=+@]/.test(cell))).toEqual([]);
      const separators = (format, pattern) => tidy(result, { table, format }).match(pattern).length;
      expect(separators("markdown", /(?<!\\)\|/g)).toBe((rows.length + 2) * (header.length + 1));
      expect(separators("latex", /(?<!\\)&/g)).toBe((rows.length + 1) * (header.length - 1));
    });

    test.each(Object.keys(charts))("has the chart %s, the same each time", (chart) => {
      const svg = plot(result, { chart });
      expect(svg).toMatch(/^<svg xmlns=.*<(path|rect) .*<\/svg>$/s);
      expect(svg).not.toMatch(/<script|NaN|Infinity|undefined|[^\P{Cc}\n]|&(?!#\d+;|amp;|lt;|gt;|quot;)/u);
      expect(plot(result, { chart })).toBe(svg);
    });

    test("has a page that loads and runs nothing", () => {
      const { document } = parseHTML(report(result, { notes: [HOSTILE] }));
      expect([...document.querySelectorAll("script, link, img, [src], [href]")]).toEqual([]);
      expect(document.querySelector("footer").textContent).toContain("</text><script>");
    });
  },
);

test("a table is aligned, rounded and escaped for its format", () => {
  const series = createSeries([-1234.56, null, 0.5], { name: "R&D_%", start: "2020Q1" });
  expect(tidy(series)).toEqual(
    [-1234.56, Number.NaN, 0.5].map((value, t) => ({ series: "R&D_%", period: `2020Q${t + 1}`, value })),
  );
  expect(tidy(series, { format: "csv" })).toBe(
    "series,period,value\nR&D_%,2020Q1,-1234.56\nR&D_%,2020Q2,\nR&D_%,2020Q3,0.5\n",
  );
  expect(tidy(series, { format: "latex" })).toContain(
    "{llr}\n\\hline\nSeries & Period & Value \\\\\n\\hline\nR\\&D\\_\\% & 2020Q1 & $-$1235 \\\\",
  );
  expect(tidy(series, { format: "markdown" })).toContain("| :--- | :--- | ---: |\n| R\\&D\\_% | 2020Q1 | -1235 |");
  expect(summary(series).split("\n").slice(-3)).toEqual([
    "Series  Frequency  First   Last    Values  Gaps  Latest",
    "------  ---------  ------  ------  ------  ----  ------",
    "R&D_%   quarterly  2020Q1  2020Q3       2     1  0.5000",
  ]);
});

test("the summary, the table, the fan and the page all show the nowcast's own numbers", () => {
  const { estimate, interval, period } = of("nowcast");
  expect(tidy(of("nowcast"))).toMatchObject([{ period, estimate, lower: interval[0], upper: interval[1] }]);
  expect(summary(of("nowcast"))).toContain(`${interval[0].toFixed(2)} to ${interval[1].toFixed(2)}`);
  expect(textsOf(plot(of("nowcast")))).toContain(`${period}${estimate.toFixed(2)}`);
  const { document } = parseHTML(report(of("news")));
  expect(document.querySelector(".headline strong").textContent).toBe(estimate.toFixed(2));
  expect([...document.querySelectorAll("h2")].map((heading) => heading.textContent)).toEqual([
    "What moved it",
    "Data",
    "Diagnostics",
  ]);
});

test("the waterfall's bars lead from the previous nowcast to the updated one", () => {
  const { start, changes, end } = viewOf("test", of("news")).charts.waterfall();
  assertClose(
    changes.reduce((level, { value }) => level + value, start.value),
    end.value,
    1e-12,
  );
  expect(parse(plot(of("news"))).querySelectorAll('[aria-label="bar"] rect')).toHaveLength(changes.length);
});

test("recessions are shaded behind factors, and a value off the axis is written out", () => {
  const shaded = (options) =>
    parse(plot(of("nowcast"), { chart: "factors", ...options })).querySelectorAll('[aria-label="rect"] rect').length;
  expect([
    shaded({}),
    shaded({ recessions: false }),
    shaded({
      recessions: [
        ["2015-01", "2015-06"],
        ["2018Q1", "2018Q4"],
      ],
    }),
  ]).toEqual([1, 0, 2]);
  expect(textsOf(plot(of("nowcast")))).toContain("2020Q2: -29.9 ↓");
});

test("odd shapes can be drawn: one value, a constant, nothing, no dates, a past period", () => {
  const system = { design: 1, observationCovariance: 1, transition: 1, stateCovariance: 1 };
  const odd = [
    ...[[5], [2, 2, 2], [null, null], []].flatMap((values) => [
      createSeries(values),
      createSeries(values, { start: "2020-01-01" }),
    ]),
    forecast(kalmanFilter([1, 2, 3], { system })),
    forecast(kalmanFilter([null], { system })),
    nowcast(of("nowcast"), { period: "2016Q1" }),
    nowcast(of("nowcast"), { period: "2010Q1" }),
    nowcast(
      vintage("current")
        .series.slice(1)
        .map(({ calendar: _, ...series }) => series),
      { target: "INDPRO" },
    ),
  ];
  for (const result of odd) expect(report(result)).not.toMatch(/NaN|undefined|Infinity/);
});

test("a wrong name lists what there is", () => {
  assertFails(() => plot(of("pca"), { chart: "x" }), "invalid-option", /"scree", "groups", "factors", "loadings"/);
  assertFails(() => tidy(of("pca"), { table: "loading" }), "invalid-option", /Did you mean "loadings"/);
  assertFails(() => plot(of("forecast"), { series: ["GDP"] }), "unknown-series", /"GDPC1"/);
  assertFails(() => summary({ kind: "constructor" }), "invalid-data");
});
