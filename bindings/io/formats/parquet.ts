// The package's own entry is not used, since in Node it imports the file system.
import type { Compressors, FileMetaData } from "hyparquet";
import { parquetMetadata, parquetRead, parquetSchema } from "hyparquet/src/index.js";
import { DataError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import { checkTableSize, checkUnpacked } from "../grid/limits.ts";
import type { Sheet } from "../grid/sheet.ts";
import { columnarSheet, pandasNotes } from "./columnar.ts";
import { checkPages } from "./parquet-pages.ts";

function checkChunks(
  buffer: ArrayBuffer,
  metadata: FileMetaData,
  compressors: Compressors | undefined,
  file: string,
): void {
  const optional = new Set(
    metadata.schema.filter(({ repetition_type }) => repetition_type !== "REQUIRED").map(({ name }) => name),
  );
  let [total, bytes] = [0, 0];
  const count = (size: number): void => {
    bytes += size;
    checkUnpacked(file, bytes);
  };
  for (const group of metadata.row_groups) {
    const rows = Number(group.num_rows);
    total += Math.abs(rows);
    checkTableSize(file, total, group.columns.length);
    for (const { meta_data: chunk } of group.columns)
      if (chunk)
        checkPages(
          buffer,
          { metadata: chunk, rows, isOptional: optional.has(chunk.path_in_schema[0]) },
          compressors,
          count,
        );
  }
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
  const isBuiltIn = metadata.row_groups.every(({ columns }) =>
    columns.every(({ meta_data }) => meta_data?.codec === "SNAPPY" || meta_data?.codec === "UNCOMPRESSED"),
  );
  const compressors = isBuiltIn ? undefined : (await import("hyparquet-compressors")).compressors;
  checkChunks(buffer, metadata, compressors, file);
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
