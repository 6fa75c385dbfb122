// The studies call the library's methods through this module, so that the page can state the options that they pass.
import * as econwasm from "econwasm";

/** These say which data to use or which random numbers, and nothing of the method. */
const UNSTATED = [
  "seed",
  "outcome",
  "regressors",
  "endogenous",
  "exogenous",
  "instruments",
  "indicators",
  "target",
  "unit",
  "period",
];
const LONGEST_STATED = 120;

let calls;

function stated(value) {
  const text = JSON.stringify(value)
    .replace(/"(\w+)":/g, "$1: ")
    .replaceAll(",", ", ");
  return text.length > LONGEST_STATED ? "…" : text;
}

function note(method, options = {}) {
  const passed = Object.entries(options).filter(([name, value]) => value !== undefined && !UNSTATED.includes(name));
  const call = { method, options: Object.fromEntries(passed.map(([name, value]) => [name, stated(value)])) };
  calls.set(JSON.stringify(call), call);
}

/** The library's functions that take data and then options. */
export const methods = Object.fromEntries(
  Object.entries(econwasm).map(([name, method]) => [
    name,
    (data, options) => {
      if (calls) note(name, options);
      return method(data, options);
    },
  ]),
);

/** Runs `work`, and gives its result with each distinct call that it made, as { method, options }. */
export function recordCalls(work) {
  calls = new Map();
  try {
    return { result: work(), calls: [...calls.values()] };
  } finally {
    calls = undefined;
  }
}
