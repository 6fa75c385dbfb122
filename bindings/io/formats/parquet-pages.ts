// hyparquet allocates and fills whatever a page declares, so one damaged byte could exhaust memory. Every page is checked first.
import type { ColumnMetaData, Compressors } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readVarInt } from "hyparquet/src/thrift.js";

type DataReader = Parameters<typeof parquetHeader>[0];
type PageHeader = ReturnType<typeof parquetHeader>;

/** Writers pad the last run of packed values, by no more than this many. */
const PADDING = 1024;

export interface Chunk {
  readonly metadata: ColumnMetaData;
  readonly rows: number;
  readonly isOptional: boolean;
}

function ensure(holds: boolean): void {
  if (!holds) throw new RangeError("A page declares sizes that it cannot have.");
}

const readerOf = (bytes: Uint8Array): DataReader => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength),
  offset: 0,
});

/** Walks runs of repeated or packed values of `width` bits, until `count` values or the bytes are used up. Returns how many there were. */
function checkRuns(bytes: Uint8Array, width: number, count: number): number {
  const reader = readerOf(bytes);
  let values = 0;
  while (values < count && reader.offset < bytes.length) {
    const header = readVarInt(reader) >>> 0;
    const [isPacked, length] = [header % 2 === 1, header >>> 1];
    values += isPacked ? 8 * length : length;
    reader.offset += isPacked ? length * width : Math.ceil(width / 8);
    ensure(values <= count + PADDING);
  }
  return values;
}

function checkValues(bytes: Uint8Array, encoding: string, count: number): void {
  if (bytes.length === 0) return;
  if (encoding.endsWith("_DICTIONARY")) checkRuns(bytes.subarray(1), bytes[0], count);
  else if (encoding === "RLE") checkRuns(bytes.subarray(4), 1, count);
  else if (encoding.startsWith("DELTA_")) {
    const reader = readerOf(bytes);
    // The size of a block and the number of its parts come before the number of values.
    const [block, parts, values] = [0, 0, 0].map(() => readVarInt(reader) >>> 0);
    ensure(parts > 0 && parts <= block && block <= Math.max(count, 2 ** 16) && values <= count);
  }
}

/** A page of an optional column begins with a level for each row, which says whether it has a value. */
function checkDataPage(
  stored: Uint8Array,
  page: PageHeader,
  { metadata, isOptional }: Chunk,
  compressors?: Compressors,
): void {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = page;
  const unpack = (bytes: Uint8Array, length: number): Uint8Array =>
    decompressPage(bytes, length, metadata.codec, compressors);
  if (first) {
    const bytes = unpack(stored, size);
    const end = isOptional ? 4 + readerOf(bytes).view.getUint32(0, true) : 0;
    ensure(!isOptional || checkRuns(bytes.subarray(4, end), 1, first.num_values) >= first.num_values);
    checkValues(bytes.subarray(end), first.encoding, first.num_values);
  } else if (second) {
    const start = second.repetition_levels_byte_length;
    const end = start + second.definition_levels_byte_length;
    ensure(start >= 0 && end >= start && second.num_nulls >= 0);
    ensure(!isOptional || checkRuns(stored.subarray(start, end), 1, second.num_values) >= second.num_values);
    const isPlain = second.is_compressed === false || size === end;
    checkValues(
      isPlain ? stored.subarray(end) : unpack(stored.subarray(end), size - end),
      second.encoding,
      second.num_values,
    );
  }
}

/** `count` is told the unpacked size of each page before it is unpacked. */
export function checkPages(
  buffer: ArrayBuffer,
  chunk: Chunk,
  compressors: Compressors | undefined,
  count: (bytes: number) => void,
): void {
  const { dictionary_page_offset, data_page_offset, total_compressed_size } = chunk.metadata;
  const bytes = new Uint8Array(
    buffer,
    Number(dictionary_page_offset || data_page_offset),
    Number(total_compressed_size),
  );
  const reader = readerOf(bytes);
  let rows = 0;
  while (rows < chunk.rows) {
    const page = parquetHeader(reader);
    const { compressed_page_size: stored, uncompressed_page_size: size } = page;
    const values = (page.data_page_header ?? page.data_page_header_v2)?.num_values ?? 0;
    rows += values;
    ensure(values >= 0 && stored >= 0 && size >= 0 && rows <= chunk.rows);
    ensure((page.dictionary_page_header?.num_values ?? 0) <= 8 * size);
    count(size);
    checkDataPage(bytes.subarray(reader.offset, reader.offset + stored), page, chunk, compressors);
    reader.offset += stored;
  }
}
