// The saved form: { format, version, checksum, result }. In `result`, a Float64Array is { "$float64": base64 of its
// little-endian bytes }, and a number that JSON lacks is { "$number": "NaN" | "Infinity" | "-Infinity" | "-0" }.
import { DataError, EconwasmError } from "../core/errors.ts";
import { isRecord } from "../core/options.ts";
import { describe } from "../core/wording.ts";
import { checkSeries, isSeries } from "../data/series.ts";
import { isList } from "../engine/dense.ts";
import { checkModel, isFactorModel } from "../nowcast/dynamic-factor/check-model.ts";
import { checkResult, isResult, type Result, viewOf } from "./results.ts";

const FORMAT = "econwasm";
const LITTLE_ENDIAN = true;

/** Raise it whenever a saved field changes, migrate the older versions in `load`, and add a fixture. */
const VERSION = 1;
const CHUNK = 8190;

function toBase64(values: Float64Array): string {
  const view = new DataView(new ArrayBuffer(values.byteLength));
  // Machines differ in the bits of NaN, and the same result should give the same file.
  for (let t = 0; t < values.length; t++)
    view.setFloat64(8 * t, Number.isNaN(values[t]) ? Number.NaN : values[t], LITTLE_ENDIAN);
  const bytes = new Uint8Array(view.buffer);
  let text = "";
  for (let at = 0; at < bytes.length; at += CHUNK) text += btoa(String.fromCharCode(...bytes.subarray(at, at + CHUNK)));
  return text;
}

function fromBase64(text: string): Float64Array {
  const characters = atob(text);
  const view = new DataView(new ArrayBuffer(characters.length));
  for (let at = 0; at < characters.length; at++) view.setUint8(at, characters.charCodeAt(at));
  return Float64Array.from({ length: Math.ceil(characters.length / 8) }, (_, t) =>
    view.getFloat64(8 * t, LITTLE_ENDIAN),
  );
}

function encode(_key: string, value: unknown): unknown {
  if (value instanceof Float64Array) return { $float64: toBase64(value) };
  if (isList(value) && !Array.isArray(value)) return Array.from(value);
  if (Object.is(value, -0)) return { $number: "-0" };
  return typeof value === "number" && !Number.isFinite(value) ? { $number: String(value) } : value;
}

function decode(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(decode);
  if (!isRecord(value)) return value;
  if (typeof value.$float64 === "string") return fromBase64(value.$float64);
  if (typeof value.$number === "string") return Number(value.$number);
  const decoded = Object.fromEntries(Object.entries(value).map(([key, field]) => [key, decode(field)]));
  // Standard errors may be infinite, so only a series' name and dates are held to the rules for data.
  if (isSeries(decoded)) checkSeries({ ...decoded, values: decoded.values.subarray(0, 0) });
  return isFactorModel(decoded) ? checkModel(decoded) : decoded;
}

/** FNV-1a. It finds accidental damage; it is no signature. */
function checksum(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/**
 * A result as versioned JSON, with every number kept exactly. A factor model holds its data, so that once
 * loaded it can forecast, and explain the news in a later vintage.
 * @example const text = save(dynamicFactorModel(usEconomy()));
 */
export function save(result: Result): string {
  const body = JSON.stringify(checkResult("save", result), encode);
  return `{"format":"${FORMAT}","version":${VERSION},"checksum":"${checksum(body)}","result":${body}}\n`;
}

function damaged(why: string, cause?: unknown): DataError {
  return new DataError("invalid-file", `The saved result is damaged: ${why}. Restore the file, or estimate again.`, {
    cause,
  });
}

function readSaved(text: string): Result {
  const saved: unknown = JSON.parse(text.replace(/^\ufeff/, ""));
  if (!isRecord(saved) || saved.format !== FORMAT)
    throw new DataError("invalid-file", "This is not a result that econwasm saved.");
  if (Number.isInteger(saved.version) && Number(saved.version) > VERSION) {
    throw new DataError(
      "newer-format",
      `This result was saved in format ${saved.version}; this econwasm reads up to ${VERSION}. Upgrade econwasm.`,
    );
  }
  if (saved.version !== VERSION) throw damaged(`its version is ${describe(saved.version)}`);
  if (saved.checksum !== checksum(JSON.stringify(saved.result))) throw damaged("it has changed since it was saved");
  const result = decode(saved.result);
  if (!isResult(result))
    throw new DataError(
      "newer-format",
      "This econwasm does not know the kind of result that was saved. Upgrade econwasm.",
    );
  viewOf("load", result);
  return result;
}

/**
 * Restores what {@link save} wrote, in this or any earlier release. Narrow the result by its `kind`.
 * @example
 * const model = load(save(dynamicFactorModel(usEconomy())));
 * if (model.kind === "dynamic-factor-model") forecast(model, { horizon: 3 });
 */
export function load(text: string): Result {
  if (typeof text !== "string")
    throw new DataError("invalid-data", `load takes the text that save returned, not ${describe(text)}.`);
  try {
    return readSaved(text);
  } catch (cause) {
    if (cause instanceof EconwasmError) throw cause;
    throw damaged(cause instanceof SyntaxError ? "it is not complete JSON" : "parts of it are missing", cause);
  }
}
