// The saved form: { format, version, checksum, result, keyOrder }. In `result`, a Float64Array is { "$float64": base64 of its
// little-endian bytes }, and a number that JSON lacks is { "$number": "NaN" | "Infinity" | "-Infinity" | "-0" }.
import { DataError, EconwasmError } from "../core/errors.ts";
import { SAVE_ADVICE } from "../core/flattened.ts";
import { isRecord } from "../core/options.ts";
import { describe, quote } from "../core/wording.ts";
import { checkSeries, isSeries } from "../data/series.ts";
import { isList } from "../engine/dense.ts";
import { checkModel, isFactorModel } from "../nowcast/dynamic-factor/check-model.ts";
import { guessKeyOrders } from "./earlier-key-order.ts";
import { inKeyOrder, type KeyOrder, keyOrderOf } from "./key-order.ts";
import { isResult, type Result, viewOf } from "./results.ts";

const FORMAT = "econwasm";
const LITTLE_ENDIAN = true;

/** Raise it whenever a saved field changes, migrate the older versions in `load`, and add a fixture. */
const VERSION = 1;
const CHUNK = 8190;
/** Guessing the order of a file's keys stops after this many guesses, or once this many characters have been hashed. */
const MOST_GUESSES = 5000;
const MOST_HASHED = 30_000_000;

/** What {@link save} wrote: as text, as its bytes in UTF-8 or UTF-16, or parsed. */
export type Saved = string | Uint8Array | ArrayBuffer | object;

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
  // A result that has no view would be refused by `load`.
  viewOf("save", result);
  const body = JSON.stringify(result, encode);
  const keyOrder = JSON.stringify(keyOrderOf(JSON.parse(body)));
  return `{"format":"${FORMAT}","version":${VERSION},"checksum":"${checksum(body)}","result":${body},"keyOrder":${keyOrder}}\n`;
}

function damaged(why: string, cause?: unknown): DataError {
  return new DataError("invalid-file", `The saved result is damaged: ${why}. Restore the file, or estimate again.`, {
    cause,
  });
}

/** The text starts with an ASCII character or a byte order mark, so its first two bytes tell its encoding. */
function toText(bytes: Uint8Array): string {
  const [isLittle, isBig] = [bytes[0] === 0xff || bytes[1] === 0, bytes[0] === 0xfe || bytes[0] === 0];
  const littleEndian = isBig ? bytes.map((_, at) => bytes[at ^ 1]) : bytes;
  return new TextDecoder(isLittle || isBig ? "utf-16le" : "utf-8").decode(littleEndian);
}

function parse(saved: Saved): unknown {
  if (typeof saved === "string") return JSON.parse(saved.replace(/^\ufeff/, ""));
  if (ArrayBuffer.isView(saved)) return parse(toText(new Uint8Array(saved.buffer, saved.byteOffset, saved.byteLength)));
  return saved instanceof ArrayBuffer ? parse(new Uint8Array(saved)) : saved;
}

/** The result as it was saved, whatever has been done to the order of its keys. */
function verified({ result, keyOrder, checksum: expected }: Readonly<Record<string, unknown>>): unknown {
  if (checksum(JSON.stringify(result)) === expected) return result;
  let [guesses, hashed] = [0, 0];
  for (const guess of keyOrder ? [inKeyOrder(result, keyOrder as KeyOrder)] : guessKeyOrders(result)) {
    const text = JSON.stringify(guess);
    if (checksum(text) === expected) return guess;
    hashed += text.length;
    if (++guesses === MOST_GUESSES || hashed > MOST_HASHED) break;
  }
  const doubt = keyOrder ? "" : ", in a value or in an order of its keys that cannot be restored";
  throw damaged(`it has changed since it was saved${doubt}`);
}

function readSaved(saved: unknown): Result {
  if (!isRecord(saved) || saved.format !== FORMAT) {
    const advice = isResult(saved) ? ` It is a result as plain JSON or in memory. ${SAVE_ADVICE}.` : "";
    throw new DataError("invalid-file", `This is not a result that econwasm saved.${advice}`);
  }
  if (Number.isInteger(saved.version) && Number(saved.version) > VERSION) {
    throw new DataError(
      "newer-format",
      `This result was saved in format ${saved.version}; this econwasm reads up to ${VERSION}. Upgrade econwasm.`,
    );
  }
  if (saved.version !== VERSION) throw damaged(`its version is ${describe(saved.version)}`);
  const result = decode(verified(saved));
  if (!isResult(result))
    throw new DataError(
      "newer-format",
      "This econwasm does not know the kind of result that was saved. Upgrade econwasm.",
    );
  viewOf("load", result);
  return result;
}

function restore(saved: Saved): Result {
  if (typeof saved !== "string" && (typeof saved !== "object" || saved === null || saved instanceof Promise))
    throw new DataError("invalid-data", `load takes what save returned, not ${describe(saved)}.`);
  try {
    return readSaved(parse(saved));
  } catch (cause) {
    if (cause instanceof EconwasmError) throw cause;
    throw damaged(cause instanceof SyntaxError ? "it is not complete JSON" : "parts of it are missing", cause);
  }
}

/**
 * Restores what {@link save} wrote, in this or any earlier release. It may have been reindented, or had its keys sorted.
 * If `kind` is given, any other kind of result is an error, and the result has that kind's type.
 * @example forecast(load(save(dynamicFactorModel(usEconomy())), "dynamic-factor-model"), { horizon: 3 });
 */
export function load<Kind extends Result["kind"]>(saved: Saved, kind: Kind): Result & { readonly kind: Kind };
/**
 * Without a `kind`, the result has the type that its use asks for, and the function that takes it checks its kind.
 * @example forecast(load(save(dynamicFactorModel(usEconomy()))));
 */
export function load<Loaded extends Result = Result>(saved: Saved): Loaded;
export function load(text: string): Result;
export function load(saved: Saved, kind?: unknown): Result {
  const result = restore(saved);
  // `texts.map(load)` passes a position in place of the kind.
  if (kind === undefined || typeof kind === "number" || kind === result.kind) return result;
  throw new DataError("invalid-data", `The saved result is of the kind ${quote(result.kind)}, not ${describe(kind)}.`);
}
