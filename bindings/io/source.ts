// From a file's contents to a sheet. The format is told by the contents, never by the name.
import { DataError } from "../core/errors.ts";
import { isRecord } from "../core/options.ts";
import { describe, quote } from "../core/wording.ts";
import { readCsv } from "./csv.ts";
import { type Decoded, decodeText } from "./decode.ts";
import { parseJson } from "./json.ts";
import { checkLimit, MAX_BYTES } from "./limits.ts";
import type { FileInput, SourceOptions } from "./options.ts";
import type { Sheet } from "./sheet.ts";

/** JSON stays a value, since not all of it is a table. */
export type Source = { readonly sheet: Sheet } | { readonly json: unknown };

const UNREAD_FORMATS: readonly (readonly [signature: string, description: string])[] = [
  ["\xd0\xcf\x11\xe0", "an old (xls) or encrypted workbook. Save it as xlsx or CSV"],
  ["PAR1", "a Parquet file. Write it as Arrow or CSV"],
  ["\x1f\x8b", "compressed with gzip. Unpack it first"],
  ["%PDF", "a PDF. Download the data as CSV or xlsx"],
  ["<stata_dta>", "a Stata file. Export it as CSV"],
];

export function fileNameOf({ fileName }: SourceOptions): string {
  return fileName ?? "The file";
}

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

function readText(decoded: Decoded, file: string, delimiter: string | undefined): Source {
  // Text copied from a chat or a README brings its code fence along.
  const text = decoded.text.replace(/^\ufeff/, "").replace(/^```\w*$/gm, "");
  if (text.trim() === "") throw new DataError("invalid-file", `${file} is empty.`);
  if (text.includes("\0"))
    throw new DataError("invalid-file", `${file} is not text, a workbook or Arrow: it holds zero bytes.`);
  if (/^\s*<[!?a-z]/i.test(text))
    throw new DataError("invalid-file", `${file} is a web page or XML, not a table. Download the data as CSV or xlsx.`);
  if (/^\s*(\{\s*["}]|\[\s*[[{"\]\d-])/.test(text)) return { json: parseJson(text, file) };
  return { sheet: readCsv({ ...decoded, text }, file, delimiter) };
}

export async function readSource(input: FileInput, options: SourceOptions): Promise<Source> {
  const file = fileNameOf(options);
  if (typeof input === "string") {
    checkLimit(file, input.length, MAX_BYTES, "characters");
    if (/^[^\r\n]{1,500}\.(csv|tsv|txt|xlsx|json|arrow|feather)$/i.test(input)) {
      throw new DataError(
        "invalid-data",
        `${quote(input)} looks like a path. Pass the file's contents, as from readFile or fetch.`,
      );
    }
    return readText({ text: input, warnings: [] }, file, options.delimiter);
  }
  const bytes = await toBytes(input, file);
  checkLimit(file, bytes.length, MAX_BYTES, "bytes");
  const head = String.fromCharCode(...bytes.subarray(0, 16));
  if (head.startsWith("PK\x03\x04"))
    return { sheet: await (await import("./workbook.ts")).readWorkbook(bytes, file, options.sheet) };
  if (head.startsWith("ARROW1") || head.startsWith("\xff\xff\xff\xff"))
    return { sheet: (await import("./arrow.ts")).readArrow(bytes, file) };
  const unread = UNREAD_FORMATS.find(([signature]) => head.startsWith(signature));
  if (unread) throw new DataError("invalid-file", `${file} is ${unread[1]}.`);
  return readText(await decodeText(bytes, file, options.encoding), file, options.delimiter);
}
