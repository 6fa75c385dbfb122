import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as econ from "../../bindings/index.ts";
import * as linalg from "../../bindings/linalg/index.ts";
import { localPath } from "../support/shared.ts";
import { METHODS, WITHOUT_DATA } from "./methods.ts";
import { faultOf } from "./outcome.ts";

const change = (columns, edit) =>
  Object.fromEntries(Object.entries(columns).map(([name, values], j, all) => [name, edit(values, j, all.length)]));
const first = (edit) => (columns) => change(columns, (values, j) => (j === 0 ? edit(values) : values));
const second = (edit) => (columns) =>
  change(columns, (values, j, count) => (j === Math.min(1, count - 1) ? edit(values, columns.a) : values));
const rows = (count) => (columns) => change(columns, (values) => values.slice(0, count));

const DATA = {
  "no rows": [rows(0)],
  "one row": [rows(1)],
  "three rows": [rows(3)],
  "seven rows": [rows(7)],
  "13 rows": [rows(13)],
  "one series": [({ a }) => ({ a })],
  "a constant first series": [first((values) => values.map(() => 1))],
  "a constant second series": [second((values) => values.map(() => 0.1))],
  "all zeros": [(columns) => change(columns, (values) => values.map(() => 0))],
  "a straight line": [first((values) => values.map((_, t) => t))],
  "a duplicate": [second((_, a) => a)],
  "a missing first series": [first((values) => values.map(() => null)), { gapsIn: true }],
  "a missing second series": [second((values) => values.map(() => Number.NaN)), { gapsIn: true }],
  "a gap": [second((values) => values.with(2, null))],
  "an infinity": [first((values) => values.with(2, Number.POSITIVE_INFINITY)), { mustFail: true }],
  "numbers near the largest": [(columns) => change(columns, (values) => values.map((value) => 1e300 * value))],
  "numbers near the smallest": [(columns) => change(columns, (values) => values.map((value) => 1e-300 * value))],
  "one wild value": [second((values) => values.with(2, 1e30))],
  "ragged columns": [second((values) => values.slice(0, -1))],
  "an object for a number": [first((values) => values.with(2, {})), { mustFail: true }],
};
const NOT_DATA = [null, undefined, 3, "text", [[1, 2], [3]], Promise.resolve()];
const WRONG = ["nonsense", -1, 0, 0.5, 1e15, Number.NaN, {}, [], [null], null];

/** A function's options, by the record of the API. */
const record = readFileSync(localPath("api/record.txt"), "utf8");
function optionNames({ name, options }) {
  const type =
    name === "impulseResponse"
      ? "ImpulseResponseOptions"
      : record.match(new RegExp(`function ${name}[<(].*options\\??: (\\w+)`))?.[1];
  return new Set([
    ...Object.keys(options),
    ...[...record.matchAll(new RegExp(`^\\w+ ${type}\\.(\\w+)`, "gm"))].map((match) => match[1]),
  ]);
}

test("the table has every public function", () => {
  const listed = [...METHODS, ...WITHOUT_DATA].map(({ name }) => name);
  expect(
    Object.keys({ ...econ, ...linalg }).filter((name) => !listed.includes(name) && !name.endsWith("Error")),
  ).toEqual(["initialize"]);
});

test.each([...METHODS, ...WITHOUT_DATA].map((entry) => [entry.name, entry]))(
  "%s answers bad input with a result or a clear error",
  (_, entry) => {
    const { data, options, shape, call } = entry;
    const usual = call(shape(data), options);
    const faults = {};
    const attempt = (label, input, given, demands) => {
      const before = JSON.stringify([input, given]);
      const fault =
        faultOf(() => call(input, given), demands) ??
        (JSON.stringify([input, given]) === before ? undefined : "the input changed");
      if (fault) faults[label] = fault;
    };
    attempt("the usual", shape(data), options);
    if (METHODS.includes(entry)) {
      for (const [label, [spoil, demands]] of Object.entries(DATA))
        attempt(label, shape(spoil(data)), options, entry.readsValues === false ? {} : demands);
      for (const input of NOT_DATA) attempt(`data ${input}`, input, options);
    }
    if (options) {
      for (const given of [null, 3, [1]]) attempt(`options ${given}`, shape(data), given, { mustFail: true });
      attempt("a misspelled option", shape(data), { ...options, sede: 1 }, { mustFail: true, names: "sede" });
      for (const option of optionNames(entry))
        for (const value of WRONG)
          attempt(`${option}: ${JSON.stringify(value)}`, shape(data), { ...options, [option]: value });
    }
    expect(faults, JSON.stringify(faults)).toEqual({});
    expect(call(shape(data), options)).toEqual(usual);
  },
);

const reporting = [...METHODS, ...WITHOUT_DATA].filter(
  (entry) => entry.options && optionNames(entry).has("onProgress"),
);

test.each(reporting.map((entry) => [entry.name, entry]))(
  "%s survives a callback that throws or calls the library",
  (_, { data, options, shape, call }) => {
    const run = (onProgress) => call(shape(data), { ...options, onProgress });
    const usual = run(undefined);
    let calls = 0;
    const nested = () =>
      calls++ < 3 && [
        econ.pca({ a: [1, 3, 2, 5], b: [2, 1, 4, 4] }, { factors: 1 }),
        faultOf(() => linalg.cholesky([[-1]])),
      ];
    expect(run(nested)).toEqual(usual);
    const stop = new Error("stop");
    const fail = () => {
      throw stop;
    };
    if (calls > 0) expect(() => run(fail)).toThrow(stop);
    expect(run(undefined)).toEqual(usual);
  },
);
