// The data of the methods' examples. bindings/descriptor/example.ts says what each holds.
import { cumulate, range } from "./matrix.ts";
import { generator } from "./random.ts";
import { factorPanel } from "./slow-factors.ts";

const PERIODS = 48;
const random = generator(7);

export const lettered = (columns) =>
  Object.fromEntries(columns.map((values, j) => ["abcdefghijklmnop"[j], Array.from(values)]));
const firstOf = (columns, count) => lettered(Object.values(columns).slice(0, count));

const wide = lettered(factorPanel(random, 12, 1, PERIODS).x);
const trend = cumulate(random.vector(PERIODS));
const walks = lettered(
  random.matrix(3, PERIODS).map((noise, j) => (j < 2 ? noise.map((value, t) => value + trend[t]) : cumulate(noise))),
);
const TABLES = {
  one: firstOf(wide, 1),
  pair: firstOf(wide, 2),
  few: firstOf(wide, 4),
  wide,
  walk: firstOf(walks, 1),
  walkPair: firstOf(walks, 2),
  walks,
};

const monthly = (columns) =>
  Object.entries(columns).map(([name, values]) => ({
    kind: "series",
    name,
    values,
    calendar: { frequency: "monthly", start: "2000-01" },
  }));

const mixed = (columns) =>
  monthly(columns).map((series, j) =>
    j > 0
      ? series
      : {
          ...series,
          values: series.values.filter((_, t) => t % 3 === 2 && t < PERIODS - 3),
          calendar: { frequency: "quarterly", start: "2000Q1" },
        },
  );

const long = (columns) => {
  const rows = range(Object.values(columns)[0]?.length ?? 0);
  return { ...columns, unit: rows.map((t) => t % 6), period: rows.map((t) => Math.floor(t / 6)) };
};

const month = (t) => `${2000 + Math.floor(t / 12)}-${String((t % 12) + 1).padStart(2, "0")}`;
const quarter = (t) => `${month(t).slice(0, 4)}Q${((t % 12) + 1) / 3}`;
const releases = (columns) =>
  Object.entries(columns)
    .flatMap(([series, values], j) =>
      values.flatMap((value, t) =>
        j === 0 && t % 3 < 2
          ? []
          : { series, value, released: `${month(t + 1)}-1${j}`, period: j > 0 ? month(t) : quarter(t) },
      ),
    )
    .sort((a, b) => a.released.localeCompare(b.released));

/** The samples, each after `change`. One is changed only when an example asks for it. */
function samplesAfter(change) {
  const samples = { monthly, mixed, long, releases, changed: change };
  for (const [name, columns] of Object.entries(TABLES))
    Object.defineProperty(samples, name, { get: () => change(columns) });
  return samples;
}

const unchanged = samplesAfter((columns) => columns);

/** The parameters of a method's example, on samples that `change` may spoil or rescale. */
export const exampleOf = ({ example }, change = (columns) => columns) => example(samplesAfter(change), unchanged);

export const runExample = (method, change?) => method.run(...exampleOf(method, change));

export function usesSamples(method) {
  let used = false;
  exampleOf(method, (columns) => {
    used = true;
    return columns;
  });
  return used;
}

/** The parameters with other options. */
export function withOptions({ optionsAt = 1 }, parameters, change) {
  return [...range(optionsAt).map((k) => parameters[k]), change(parameters[optionsAt] ?? {})];
}

/** For `test.each`, with the name first. */
export const byName = (methods) => methods.map((method) => [method.name, method]);

/** What two calls can be compared by. A generator is a set of functions, so it is known by its draws. */
export const comparable = (result) => (typeof result.normals === "function" ? result.normals(3) : result);
