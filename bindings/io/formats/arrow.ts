import { CompressionType, getCompressionCodec, setCompressionCodec, tableFromIPC } from "@uwdata/flechette";
import { decompress as decompressZstd } from "fzstd";
import lz4 from "lz4js";
import { checkTableSize, checkUnpacked } from "../grid/limits.ts";
import type { Sheet } from "../grid/sheet.ts";
import { checkArrowLists } from "./arrow-lists.ts";
import { columnarSheet, pandasNotes } from "./columnar.ts";

type Table = ReturnType<typeof tableFromIPC>;
type Codec = NonNullable<ReturnType<typeof getCompressionCodec>>;

/** lz4js reads on past the end of a frame whose blocks declare wrong lengths. Here that throws. */
function checkLz4Blocks(frame: Uint8Array): void {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.byteLength);
  const [statesSize, hasChecksums] = [frame[4] & 0x08, frame[4] & 0x10];
  // The top bit of a length says that the block is stored as it is. A length of zero ends the frame.
  for (let at = statesSize ? 15 : 7; view.getUint32(at, true) !== 0; )
    at += (view.getUint32(at, true) & 0x7fffffff) + (hasChecksums ? 8 : 4);
}

/** Feather files are compressed with LZ4 or Zstandard. The codecs are global, so the caller's are put back. */
function decode(bytes: Uint8Array, file: string): Table {
  let total = 0;
  const inflateLz4 = (frame: Uint8Array): Uint8Array => {
    checkLz4Blocks(frame);
    checkUnpacked(file, total + Number(lz4.decompressBound(frame)));
    const unpacked = Uint8Array.from(lz4.decompress(frame));
    total += unpacked.length;
    return unpacked;
  };
  const inflateZstd = (frame: Uint8Array, size: number): Uint8Array => {
    total += size;
    checkUnpacked(file, total);
    return decompressZstd(frame, new Uint8Array(size));
  };
  const codecs = [
    [CompressionType.LZ4_FRAME, inflateLz4],
    [CompressionType.ZSTD, inflateZstd],
  ] as const;
  const callers = codecs.map(([type]) => getCompressionCodec(type));
  for (const [type, inflate] of codecs) setCompressionCodec(type, { decode: inflate } as Codec);
  try {
    return tableFromIPC(bytes, { useDate: true, useBigInt: true });
  } finally {
    for (const [k, [type]] of codecs.entries()) setCompressionCodec(type, callers[k] as Codec);
  }
}

export function readArrow(bytes: Uint8Array, file: string): Sheet[] {
  checkArrowLists(bytes);
  // Typed arrays are laid over the bytes, which must therefore be aligned.
  const table = decode(new Uint8Array(bytes), file);
  const { fields, metadata: tableMetadata } = table.schema;
  checkTableSize(file, Math.max(0, ...table.children.map(({ length }) => length)), fields.length);
  const notes = pandasNotes(tableMetadata?.get("pandas"));
  const columns = fields.map(({ name, type, metadata }, j) => {
    const isPeriod = metadata?.get("ARROW:extension:name") === "pandas.period";
    return {
      name,
      values: table.getChildAt(j) as Iterable<unknown>,
      zone: ("timezone" in type && type.timezone) || undefined,
      period: isPeriod
        ? String(JSON.parse(metadata?.get("ARROW:extension:metadata") ?? "{}").freq)
        : notes.get(name)?.period,
    };
  });
  return [columnarSheet(file, "arrow", columns)];
}
