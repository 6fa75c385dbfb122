import { expect, test } from "vitest";
import * as econ from "../../bindings/index.ts";
import * as linalg from "../../bindings/linalg/index.ts";
import { range } from "../support/matrix.ts";
import { byName, comparable, exampleOf, usesSamples, withOptions } from "../support/samples.ts";
import { FUNCTIONS } from "./methods.ts";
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

/** It reads only the calendar, so it has no reason to refuse bad values. */
const IGNORES_VALUES = ["periods"];

test("every public function has a descriptor", () => {
  const exported = Object.entries({ ...econ, ...linalg }).filter(([name]) => !/Error$|^initialize$/.test(name));
  expect(Object.fromEntries(FUNCTIONS.map(({ name, run }) => [name, run]))).toEqual(Object.fromEntries(exported));
});

test.each(byName(FUNCTIONS))("%s answers bad input with a result or a clear error", (name, method) => {
  const parameters = exampleOf(method);
  const usual = comparable(method.run(...parameters));
  const faults = {};
  // The example may itself call the library, to fit the model that a verb takes.
  const attempt = (label, make, demands) => {
    let unchanged = () => true;
    const call = () => {
      const given = make();
      const before = JSON.stringify(given);
      unchanged = () => JSON.stringify(given) === before;
      return method.run(...given);
    };
    const fault = faultOf(call, demands) ?? (unchanged() ? undefined : "the input changed");
    if (fault) faults[label] = fault;
  };
  attempt("the usual", () => parameters);
  if (usesSamples(method))
    for (const [label, [spoil, demands]] of Object.entries(DATA))
      attempt(label, () => exampleOf(method, spoil), IGNORES_VALUES.includes(name) ? {} : demands);
  for (const k of range(method.options ? (method.optionsAt ?? 1) : parameters.length))
    for (const input of NOT_DATA) attempt(`parameter ${k}: ${input}`, () => parameters.with(k, input));
  if (method.options) {
    const attemptOptions = (label, change, demands) =>
      attempt(label, () => withOptions(method, parameters, change), demands);
    for (const given of [null, 3, [1]]) attemptOptions(`options ${given}`, () => given, { mustFail: true });
    attemptOptions("a misspelled option", (options) => ({ ...options, sede: 1 }), { mustFail: true, names: "sede" });
    for (const option of Object.keys(method.options.rules))
      for (const value of WRONG)
        attemptOptions(`${option}: ${JSON.stringify(value)}`, (options) => ({ ...options, [option]: value }));
  }
  expect(faults, JSON.stringify(faults)).toEqual({});
  expect(comparable(method.run(...parameters))).toEqual(usual);
});

test.each(byName(FUNCTIONS.filter(({ options }) => options?.rules.onProgress)))(
  "%s survives a callback that throws or calls the library",
  (_, method) => {
    const parameters = exampleOf(method);
    const run = (onProgress) =>
      method.run(...withOptions(method, parameters, (options) => ({ ...options, onProgress })));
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
