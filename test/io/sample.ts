// One small table, and what any form of it must be read as.
import { readFileSync } from "node:fs";
import { periods } from "../../bindings/data/series.ts";
import { readPanel } from "../../bindings/io/index.ts";

export const NAMES = ["date", "Größe €", "Préço"];
export const MONTHS = [
  [2019, 11],
  [2019, 12],
  [2020, 1],
  [2020, 2],
  [2020, 4],
];
export const VALUES = [
  [1234.5, -0.25],
  [1300, 0],
  [null, 12],
  [1000000.125, -7.5],
  [987, 3],
];
export const EXPECTED = [
  { name: "Größe €", frequency: "monthly", start: "2019-11", values: [1234.5, 1300, null, 1000000.125, null, 987] },
  { name: "Préço", frequency: "monthly", start: "2019-11", values: [-0.25, 0, 12, -7.5, null, 3] },
];

export const two = (number) => String(number).padStart(2, "0");
export const iso = (year, month) => `${year}-${two(month)}-01`;
export const serial = (year, month) => Date.UTC(year, month - 1) / 864e5 + 25569;

export function cells({ date = iso, number = String, missing = "" } = {}) {
  return [
    NAMES,
    ...VALUES.map((row, t) => [date(...MONTHS[t]), ...row.map((value) => (value === null ? missing : number(value)))]),
  ];
}

export const join = (rows, delimiter = ",") => `${rows.map((row) => row.join(delimiter)).join("\n")}\n`;

export async function read(input, options?) {
  const { series } = await readPanel(input, options);
  return series.map(({ name, calendar, values }) => ({
    name,
    ...calendar,
    values: Array.from(values, (value) => (Number.isNaN(value) ? null : value)),
  }));
}

export const fixture = (path) => readFileSync(new URL(`../fixtures/files/${path}`, import.meta.url));

/** A series from its first value to its last. */
export function observed(series) {
  const values = Array.from(series.values, (value) => (Number.isNaN(value) ? null : value));
  const [first, last] = [values.findIndex((value) => value !== null), values.findLastIndex((value) => value !== null)];
  const { name, calendar } = series;
  return { name, frequency: calendar?.frequency, start: periods(series)[first], values: values.slice(first, last + 1) };
}

/** Each series as one line, such as "x 2020Q1: 1 _ 3". A bar in the text stands for a line end. */
export async function lines(input, options?) {
  const { series } = await readPanel(typeof input === "string" ? input.replaceAll("|", "\n") : input, options);
  return series
    .map(observed)
    .map(({ name, start, values }) => `${name} ${start}: ${values.map((value) => value ?? "_").join(" ")}`);
}
