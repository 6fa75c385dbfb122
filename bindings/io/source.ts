// From a file's contents to its sheets. The format is told by the contents, never by the name.
import { DataError } from "../core/errors.ts";
import { isRecord } from "../core/options.ts";
import { describe, quote } from "../core/wording.ts";
import { readCsv } from "./formats/csv.ts";
import { type Decoded, decodeText } from "./formats/decode.ts";
import { parseJson } from "./formats/json.ts";
import { checkBinaryFormat, checkTextFormat } from "./formats/unread.ts";
import { checkLimit, MAX_BYTES } from "./grid/limits.ts";
import { type FileInput, fileNameOf, type SourceOptions } from "./grid/options.ts";
import { parsing } from "./grid/refusal.ts";
import type { Sheet } from "./grid/sheet.ts";

/** JSON stays a value, since not all of it is a table. */
export type Source = { readonly sheets: readonly Sheet[] } | { readonly json: unknown };

interface BinaryFormat {
  readonly name: string;
  /** Tests the first bytes, given as one character each. */
  readonly begins: (head: string) => boolean;
  /** A parser and its library are loaded only when such a file is met. */
  readonly load: () => Promise<(bytes: Uint8Array, file: string) => Sheet[] | Promise<Sheet[]>>;
}

const startsWith =
  (...signatures: string[]) =>
  (head: string): boolean =>
    signatures.some((signature) => head.startsWith(signature));

const BINARY_FORMATS: readonly BinaryFormat[] = [
  {
    name: "workbook",
    begins: startsWith("PK\x03\x04"),
    load: async () => (await import("./formats/xlsx.ts")).readXlsx,
  },
  {
    name: "xls workbook",
    // Before Excel 5, a workbook has no container around its records.
    begins: startsWith("\xd0\xcf\x11\xe0", "\x09\x00\x04\x00", "\x09\x02\x06\x00", "\x09\x04\x06\x00"),
    load: async () => (await import("./formats/xls.ts")).readXls,
  },
  {
    name: "Arrow file",
    begins: startsWith("ARROW1", "\xff\xff\xff\xff"),
    load: async () => (await import("./formats/arrow.ts")).readArrow,
  },
  {
    name: "Parquet file",
    // A table may have a column named PAR1, but no control character follows that.
    begins: startsWith("PAR1\x15"),
    load: async () => (await import("./formats/parquet.ts")).readParquet,
  },
  {
    name: "Stata file",
    // The older releases begin with their number, the order of bytes, and a one.
    begins: (head) =>
      head.startsWith("<stata_dta>") || (/^[f-s]/.test(head) && startsWith("\x01\x01", "\x02\x01")(head.slice(1))),
    load: async () => (await import("./formats/stata.ts")).readStata,
  },
];

const headOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes.subarray(0, 16));

async function toBytes(input: Exclude<FileInput, string>, file: string): Promise<Uint8Array> {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (input instanceof ArrayBuffer) return new Uint8Array(input);
  const blob: unknown = input;
  if (!isRecord(blob) || typeof blob.arrayBuffer !== "function") {
    throw new DataError("invalid-data", `A file's contents must be text, bytes or a Blob, not ${describe(input)}.`);
  }
  if (typeof blob.size === "number") checkLimit(file, blob.size, MAX_BYTES, "bytes");
  return new Uint8Array(await input.arrayBuffer());
}

/** The text or the bytes of a file, unpacked if they are gzip. They can be read again, which a response's body cannot. */
export async function contentsOf(input: FileInput, file: string): Promise<string | Uint8Array> {
  if (typeof input === "string") {
    checkLimit(file, input.length, MAX_BYTES, "characters");
    if (!/^[^\r\n]{1,500}\.(csv|tsv|txt|xlsx?|json|arrow|feather|parquet|dta|gz)$/i.test(input)) return input;
    throw new DataError(
      "invalid-data",
      `${quote(input)} looks like a path. Pass the file's contents, as from readFile or fetch.`,
    );
  }
  const bytes = await toBytes(input, file);
  checkLimit(file, bytes.length, MAX_BYTES, "bytes");
  if (!headOf(bytes).startsWith("\x1f\x8b")) return bytes;
  const { gunzip } = await import("./formats/unpack.ts");
  return parsing(file, "gzip file", () => gunzip(bytes, file));
}

function readText(decoded: Decoded, file: string, delimiter: string | undefined): Source {
  // Text copied from a chat or a README brings its code fence along.
  const text = decoded.text.replace(/^\ufeff/, "").replace(/^```\w*$/gm, "");
  if (text.trim() === "") throw new DataError("invalid-file", `${file} is empty.`);
  if (text.includes("\0"))
    throw new DataError(
      "invalid-file",
      `${file} is not text, nor in a binary format that is read: it holds zero bytes.`,
    );
  checkTextFormat(text, file);
  if (/^\s*(\{\s*["}]|\[\s*[[{"\]\d-])/.test(text)) return { json: parseJson(text, file) };
  return { sheets: [readCsv({ ...decoded, text }, file, delimiter)] };
}

export async function readSource(contents: string | Uint8Array, options: SourceOptions): Promise<Source> {
  const file = fileNameOf(options);
  if (typeof contents === "string") return readText({ text: contents, warnings: [] }, file, options.delimiter);
  const head = headOf(contents);
  const format = BINARY_FORMATS.find(({ begins }) => begins(head));
  if (format) {
    const read = await format.load();
    return { sheets: await parsing(file, format.name, () => read(contents, file)) };
  }
  checkBinaryFormat(head, file);
  return readText(await decodeText(contents, file, options.encoding), file, options.delimiter);
}
