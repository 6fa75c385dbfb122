// Requests and replies as JSON, with every bit kept. Decoding builds only data, so a message cannot carry code.
import { createHash } from "node:crypto";
import { DataError } from "../core/errors.ts";
import { describe } from "../core/wording.ts";

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array };
/** Arrays of this many bytes are stored apart, by their hash, so that the loops of one job share them. */
const SHARED_BYTES = 1024;

type Tagged = readonly [tag: string, ...parts: unknown[]];
export type Blobs = Map<string, Buffer>;

export function hashOf(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 32);
}

function pack(value: unknown, blobs: Blobs | undefined): unknown {
  if (value === undefined) return ["undefined"];
  if (typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0)))
    return ["number", value === 0 ? "-0" : String(value)];
  if (value === null || ["number", "string", "boolean"].includes(typeof value)) return value;
  if (Array.isArray(value)) return ["list", Array.from(value, (element) => pack(element, blobs))];
  if (value instanceof Date) return ["date", pack(value.getTime(), blobs)];
  const type = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (type === "Object")
    return ["record", Object.entries(value as object).map(([key, field]) => [key, pack(field, blobs)])];
  if (!ArrayBuffer.isView(value) || !Object.hasOwn(ARRAYS, type))
    throw new DataError("invalid-data", `A cluster cannot be sent ${describe(value)}.`);
  const bytes = Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  if (!blobs || bytes.length < SHARED_BYTES) return ["bytes", type, bytes.toString("base64")];
  const hash = hashOf(bytes);
  blobs.set(hash, Buffer.from(bytes));
  return ["blob", type, hash];
}

function unpack(packed: unknown, blobs: Blobs | undefined): unknown {
  if (!Array.isArray(packed)) return packed;
  const [tag, first, second] = packed as unknown as Tagged;
  if (tag === "undefined") return undefined;
  if (tag === "number") return Number(first);
  if (tag === "list") return (first as unknown[]).map((element) => unpack(element, blobs));
  if (tag === "date") return new Date(Number(unpack(first, blobs)));
  if (tag === "record")
    return Object.fromEntries((first as [string, unknown][]).map(([key, field]) => [key, unpack(field, blobs)]));
  const bytes = tag === "bytes" ? Buffer.from(String(second), "base64") : blobs?.get(String(second));
  if (!bytes || !Object.hasOwn(ARRAYS, String(first)))
    throw new DataError("invalid-data", "A message in the queue is damaged.");
  return new ARRAYS[first as keyof typeof ARRAYS](new Uint8Array(bytes).buffer);
}

/** Large arrays go into `blobs`, if that is given. */
export function encode(value: unknown, blobs?: Blobs): string {
  return JSON.stringify(pack(value, blobs));
}

export function decode(text: string, blobs?: Blobs): unknown {
  return unpack(JSON.parse(text), blobs);
}
