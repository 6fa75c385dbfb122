import { EconwasmError } from "../../bindings/index.ts";

/** Each number of a result, with its path. */
export function leavesOf(value, path = "", found = []) {
  if (typeof value === "number") found.push([path, value]);
  else if (typeof value === "object" && value !== null)
    for (const [key, field] of Object.entries(value)) leavesOf(field, `${path}.${key}`, found);
  return found;
}

/** A gap in a series is NaN by design, as a lag's first value is. Anywhere else NaN is a fault, and so is a series of nothing but gaps. */
function silentNaN(value, gapsIn, path = "") {
  if (typeof value === "number") return Number.isNaN(value) ? path || "the result" : undefined;
  if (typeof value !== "object" || value === null) return undefined;
  if (value.kind === "series")
    return !gapsIn && value.values.length > 3 && value.values.every(Number.isNaN) ? path : undefined;
  if (ArrayBuffer.isView(value)) return value.some(Number.isNaN) ? path : undefined;
  for (const [key, field] of Object.entries(value)) {
    const found = silentNaN(field, gapsIn, `${path}.${key}`);
    if (found) return found;
  }
  return undefined;
}

/** What is wrong with how a call ends; undefined for a sound result or a clear, typed error. */
export function faultOf(work, { mustFail = false, gapsIn = false, names = undefined } = {}) {
  try {
    const result = work();
    const where = silentNaN(result, gapsIn);
    return mustFail ? "it was accepted" : where && `NaN in ${where}`;
  } catch (error) {
    if (!(error instanceof EconwasmError) || error.code === "internal") return `${error}`;
    const isClear =
      !/\[object |(?<!not |is )\b(undefined|NaN)\b/.test(error.message) && (!names || error.message.includes(names));
    const mentions = [...error.message.matchAll(/the option "(\w+)"/gi)];
    if (!mentions.every(({ index }) => error.suggestions.some(({ start, end }) => start <= index && index < end)))
      return `an option that is named but not among the suggestions: ${error.message}`;
    return isClear ? undefined : `an unclear message: ${error.message}`;
  }
}
