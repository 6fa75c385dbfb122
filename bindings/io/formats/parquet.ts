// The package's own entry is not used, since in Node it imports the file system.
import type { ColumnMetaData, FileMetaData } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { parquetMetadata, parquetRead, parquetSchema } from "hyparquet/src/index.js";
import { DataError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import { checkTableSize, checkUnpacked } from "../grid/limits.ts";
import type { Sheet } from "../grid/sheet.ts";
import { columnarSheet, pandasNotes } from "./columnar.ts";

/** The bytes that a chunk's pages unpack to. The parser allocates what each page declares, so every page is checked first. */
function unpackedSize(buffer: ArrayBuffer, chunk: ColumnMetaData, rows: number): number {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const reader = { view: new DataView(buffer, start, Number(chunk.total_compressed_size)), offset: 0 };
  let [bytes, values] = [0, 0];
  while (values < rows && reader.offset < reader.view.byteLength) {
    const page = parquetHeader(reader);
    const count = (page.data_page_header ?? page.data_page_header_v2)?.num_values ?? 0;
    const entries = page.dictionary_page_header?.num_values ?? 0;
    const sizes = [count, page.compressed_page_size, page.uncompressed_page_size];
    values += count;
    if (!sizes.every((size) => size >= 0) || values > rows || entries > 8 * page.uncompressed_page_size)
      throw new RangeError("A page declares sizes that it cannot have.");
    bytes += page.uncompressed_page_size;
    reader.offset += page.compressed_page_size;
  }
  return bytes;
}

function checkSizes(buffer: ArrayBuffer, metadata: FileMetaData, file: string): void {
  let [rows, bytes] = [0, 0];
  for (const group of metadata.row_groups) {
    rows += Math.abs(Number(group.num_rows));
    checkTableSize(file, rows, group.columns.length);
    for (const { meta_data } of group.columns) {
      bytes += meta_data ? unpackedSize(buffer, meta_data, Number(group.num_rows)) : 0;
      checkUnpacked(file, bytes);
    }
  }
  if (rows !== Number(metadata.num_rows)) throw new RangeError("The groups of rows do not add up.");
}

export async function readParquet(bytes: Uint8Array, file: string): Promise<Sheet[]> {
  const { buffer } = new Uint8Array(bytes);
  const metadata = parquetMetadata(buffer);
  const fields = parquetSchema(metadata).children;
  const nested = fields.find(({ children, element }) => children.length > 0 || element.repetition_type === "REPEATED");
  if (nested)
    throw new DataError(
      "invalid-file",
      `${file}: the column ${quote(nested.element.name)} holds lists or objects. Drop it.`,
    );
  checkTableSize(file, Number(metadata.num_rows), fields.length);
  checkSizes(buffer, metadata, file);
  const isBuiltIn = metadata.row_groups.every(({ columns }) =>
    columns.every(({ meta_data }) => meta_data?.codec === "SNAPPY" || meta_data?.codec === "UNCOMPRESSED"),
  );
  const compressors = isBuiltIn ? undefined : (await import("hyparquet-compressors")).compressors;
  let rows: unknown[][] = [];
  const onComplete = (all: unknown[][]): void => {
    rows = all;
  };
  await parquetRead({ file: buffer, metadata, compressors, onComplete });
  const notes = pandasNotes(metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value);
  const columns = fields.map(({ element: { name } }, j) => ({
    name,
    values: rows.map((row) => row[j]),
    ...notes.get(name),
  }));
  return [columnarSheet(file, "parquet", columns)];
}
