// Seeded generators for our own parsers. What is well formed must come back exactly, and the rest as a result or a typed error.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { usEconomy } from "../../bindings/datasets/index.ts";
import * as econ from "../../bindings/index.ts";
import { applySpec, readPanel, readSpec } from "../../bindings/io/index.ts";
import { load, summary } from "../../bindings/report/index.ts";
import { range, transpose } from "../support/matrix.ts";
import { localPath } from "../support/shared.ts";

const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 1, numRuns });
const toText = (rows, delimiter = ",") => rows.map((row) => row.join(delimiter)).join("\n");
const pad = (number) => String(number).padStart(2, "0");

async function expectTyped(work) {
  const outcome = await (async () => work())().catch((error) => error);
  if (outcome instanceof Error)
    expect(outcome instanceof econ.EconwasmError && outcome.code !== "internal", outcome.stack).toBe(true);
}

const MONTHS = "January February March April May June July August September October November December".split(" ");
const MONTH_FORMS = [
  (year, month) => `${year}-${pad(month)}`,
  (year, month) => `${year}M${pad(month)}`,
  (year, month) => `${year}-${pad(month)}-01T00:00:00`,
  (year, month) => `${MONTHS[month - 1].slice(0, 3)} ${year}`,
  (year, month) => `${year} ${MONTHS[month - 1]}`,
  (year, month) => `${month}/1/${year}`,
  (year, month) => `${new Date(Date.UTC(year, month, 0)).getUTCDate()}.${pad(month)}.${year}`,
];

test("dates: any run of months, in any form and order, gives its calendar", () =>
  check(
    300,
    fc.integer({ min: 1900 * 12, max: 2090 * 12 }),
    fc.constantFrom(...MONTH_FORMS),
    fc.boolean(),
    async (first, form, reversed) => {
      const rows = range(15).map((t) => [form(Math.floor((first + t) / 12), ((first + t) % 12) + 1), t]);
      const [{ calendar, values }] = (await readPanel(toText([["date", "x"], ...(reversed ? rows.reverse() : rows)])))
        .series;
      expect([calendar, [...values]]).toEqual([
        { frequency: "monthly", start: `${Math.floor(first / 12)}-${pad((first % 12) + 1)}` },
        range(15),
      ]);
    },
  ));

test("dates: anything that looks like one is read or refused", () => {
  const date = fc
    .array(fc.constantFrom(..."0 1 02 13 29 31 99 0000 2020 9999 - / . Q M W T : Z Feb , ".split(" "), " "), {
      maxLength: 6,
    })
    .map((parts) => parts.join(""));
  return check(1500, date, date, async (a, b) => {
    await expectTyped(() => readPanel(`date;x\n${a};1\n${b};2`));
    await expectTyped(() => econ.periods(econ.createSeries([1, 2], { start: a })));
  });
});

test("numbers: grouped digits and either decimal mark give the same values", () =>
  check(
    300,
    fc.array(fc.integer({ min: -(10 ** 11), max: 10 ** 11 }), { minLength: 1, maxLength: 6 }),
    fc.constantFrom("en-US", "de-DE", "fr-FR"),
    async (cents, locale) => {
      const rows = cents.map((value, t) => [
        2000 + t,
        (value / 100).toLocaleString(locale, { minimumFractionDigits: 2 }),
      ]);
      expect([...(await readPanel(toText([["year", "x"], ...rows], ";"))).series[0].values]).toEqual(
        cents.map((value) => value / 100),
      );
    },
  ));

test("numbers: no string of their characters becomes infinite", () =>
  check(1500, fc.string({ unit: fc.constantFrom(..."0199.,-+e%() '"), maxLength: 8 }), (cell) =>
    expectTyped(async () =>
      econ.createPanel(
        await readPanel(`year;x\n2000;1\n2001;${cell}\n2002;3`).then((panel) => {
          expect(
            panel.series.some(({ values }) => values.some((value) => Math.abs(value) === Number.POSITIVE_INFINITY)),
          ).toBe(false);
          return panel;
        }),
      ),
    ),
  ));

test("layouts: wide, long and transposed tables give one panel", () => {
  const table = fc.array(
    fc.array(
      fc.integer({ min: -999, max: 999 }).map((value) => value / 8),
      { minLength: 5, maxLength: 5 },
    ),
    { minLength: 2, maxLength: 5 },
  );
  return check(200, table, fc.constantFrom(",", ";", "\t"), async (columns, delimiter) => {
    const dates = range(5).map((t) => `2020-${pad(t + 3)}`);
    const named = columns.map((values, j) => [`s${j}`, ...values]);
    const long = named.flatMap(([name, ...values]) => values.map((value, t) => [dates[t], name, value]));
    for (const rows of [
      transpose([["date", ...dates], ...named]),
      [["series", ...dates], ...named],
      [["date", "series", "value"], ...long],
    ]) {
      const { series } = await readPanel(toText(rows, delimiter));
      expect(series.map(({ name, values, calendar }) => [calendar.start, name, ...values])).toEqual(
        named.map((row) => [dates[0], ...row]),
      );
    }
  });
});

test("specs: a damaged one is applied or refused", () => {
  const rows = readFileSync(localPath("../data/us-economy/spec.csv"), "utf8")
    .split("\n")
    .slice(0, 6)
    .map((line) => line.split(","));
  const data = usEconomy();
  const edit = fc.tuple(
    fc.nat(5),
    fc.nat(8),
    fc.constantFrom("", "0", "1", "2", "q", "m", "pch", "GDPC1", "Block1-Global", "Block", "__proto__", '"', "a,b"),
  );
  return check(600, fc.array(edit, { maxLength: 4 }), (edits) =>
    expectTyped(async () =>
      applySpec(
        data,
        await readSpec(toText(edits.reduce((all, [i, j, cell]) => all.with(i, all[i].with(j, cell)), rows))),
      ),
    ),
  );
});

/** FNV-1a, as in the saved form. */
const checksum = (text) =>
  (text.split("").reduce((hash, character) => Math.imul(hash ^ character.charCodeAt(0), 0x01000193), 0x811c9dc5) >>> 0)
    .toString(16)
    .padStart(8, "0");
const pathsOf = (value) =>
  typeof value === "object" && value
    ? Object.keys(value)
        .slice(0, Array.isArray(value) ? 2 : 99)
        .flatMap((key) => [[key], ...pathsOf(value[key]).map((path) => [key, ...path])])
    : [];

test.each([
  "dynamic-factor-model",
  "vecm",
  "vector-autoregression",
  "autoregression",
  "structural-model",
  "favar",
  "generalized-factor-model",
  "sparse-vecm",
])("saved models: a %s with a field replaced, and the checksum mended, works or is refused", (kind) => {
  const saved = JSON.parse(readFileSync(localPath(`fixtures/saved/version-1/${kind}.json`), "utf8"));
  return check(
    150,
    fc.constantFrom(...pathsOf(saved.result)),
    fc.constantFrom(undefined, null, -1, 1e9, "x", [], {}),
    async (path, value) => {
      const result = structuredClone(saved.result);
      path.slice(0, -1).reduce((part, key) => part[key], result)[path.at(-1)] = value;
      const text = JSON.stringify({ ...saved, result, checksum: checksum(JSON.stringify(result)) });
      await expectTyped(() => summary(load(text)));
      await expectTyped(() => econ.forecast(load(text), { horizon: 2 }));
    },
  );
});
