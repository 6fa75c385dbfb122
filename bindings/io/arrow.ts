import { CompressionType, getCompressionCodec, setCompressionCodec, tableFromIPC } from "@uwdata/flechette";
import lz4 from "lz4js";
import { DataError, EconwasmError } from "../core/errors.ts";
import { quote } from "../core/wording.ts";
import { checkLimit, checkTableSize, MAX_UNPACKED_BYTES } from "./limits.ts";
import { type Cell, recordSheet, type Sheet, toCell } from "./sheet.ts";

type Table = ReturnType<typeof tableFromIPC>;

/** pandas and R compress Feather files with LZ4 by default. The codec is global, so the caller's is put back. */
function decode(bytes: Uint8Array, file: string): Table {
  const callers = getCompressionCodec(CompressionType.LZ4_FRAME);
  let total = 0;
  const inflate = (frame: Uint8Array): Uint8Array => {
    checkLimit(file, total + Number(lz4.decompressBound(frame)), MAX_UNPACKED_BYTES, "bytes once unpacked");
    const unpacked = Uint8Array.from(lz4.decompress(frame));
    total += unpacked.length;
    return unpacked;
  };
  setCompressionCodec(CompressionType.LZ4_FRAME, {
    decode: inflate,
    encode: (data) => Uint8Array.from(lz4.compress(data)),
  });
  try {
    return tableFromIPC(bytes, { useDate: true, useBigInt: true });
  } finally {
    setCompressionCodec(CompressionType.LZ4_FRAME, callers as NonNullable<typeof callers>);
  }
}

/** A time stamp with a zone is an instant, and its date is the one in that zone. */
function inZone(value: unknown, clock: Intl.DateTimeFormat | undefined): unknown {
  return clock && value instanceof Date ? clock.format(value).replace(" 00:00", "") : value;
}

function toRows(table: Table, file: string): Cell[][] {
  checkTableSize(file, table.numRows, table.numCols);
  const columns = table.schema.fields.map(({ name, type }, j) => {
    const timeZone = "timezone" in type ? type.timezone : undefined;
    const clock = timeZone
      ? new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "short" })
      : undefined;
    return Array.from(table.getChildAt(j) as Iterable<unknown>, (value) => {
      const cell = toCell(inZone(value, clock));
      if (cell === undefined)
        throw new DataError("invalid-file", `${file}: the column ${quote(name)} holds lists or objects. Drop it.`);
      return cell;
    });
  });
  const names = table.schema.fields.map(({ name }) => (name.startsWith("__index_level_") ? "" : name));
  return [names, ...Array.from({ length: table.numRows }, (_, t) => columns.map((column) => column[t]))];
}

export function readArrow(bytes: Uint8Array, file: string): Sheet {
  try {
    // Typed arrays are laid over the bytes, which must therefore be aligned.
    return recordSheet(file, { format: "arrow" }, toRows(decode(new Uint8Array(bytes), file), file));
  } catch (cause) {
    if (cause instanceof EconwasmError) throw cause;
    const advice = /zstd/i.test(String(cause))
      ? "is compressed with Zstandard. Write it with LZ4 or uncompressed"
      : "is a damaged Arrow file. Write it again";
    throw new DataError("invalid-file", `${file} ${advice}.`, { cause });
  }
}
