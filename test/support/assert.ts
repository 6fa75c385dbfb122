import { expect } from "vitest";
import { EconwasmError } from "../../bindings/index.ts";

const flatten = (value) => (typeof value === "number" ? [value] : Array.from(value).flatMap(flatten));

/** The largest difference must be under `tolerance` times `scale`: by default the largest expected magnitude. */
export function assertClose(actual, expected, tolerance, scale?) {
  const [got, want] = [flatten(actual), flatten(expected)];
  expect(got.length, "number of elements").toBe(want.length);
  const size =
    scale ?? want.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);
  const wrong = want.findIndex(
    (value, k) => !(Object.is(value, got[k]) || Math.abs(value - got[k]) <= tolerance * size),
  );
  expect(wrong, `element ${wrong} is ${got[wrong]}, not ${want[wrong]}`).toBe(-1);
}

function check(error, code, message) {
  expect(error, "the error thrown").toBeInstanceOf(EconwasmError);
  expect(error.code, error.message).toBe(code);
  if (message) expect(error.message).toMatch(message);
}

export function assertFails(work, code, message?) {
  let thrown: unknown;
  try {
    work();
  } catch (error) {
    thrown = error;
  }
  check(thrown, code, message);
}

export async function assertRejects(promise, code, message?) {
  check(await promise.catch((error) => error), code, message);
}
