// Formats that are recognized but not read, so that a refusal can name them.
import { DataError } from "../../core/errors.ts";

const EXPORT = "Export it as CSV";
const DOWNLOAD = "Download the data as CSV or xlsx";

const BINARY: readonly (readonly [signature: string, description: string])[] = [
  ["%PDF", `a PDF. ${DOWNLOAD}`],
  ["\x1f\x8b", "compressed with gzip twice. Unpack it first"],
  ["BZh91AY", "compressed with bzip2. Unpack it first"],
  ["\xfd7zXZ", "compressed with xz. Unpack it first"],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard. Unpack it first"],
  ["7z\xbc\xaf", "a 7-Zip archive. Unpack it first"],
  ["Rar!\x1a", "a RAR archive. Unpack it first"],
  ["FEA1", "a Feather file of version 1. Write it again as version 2"],
  ["PARE\x15", "an encrypted Parquet file. Write it without encryption"],
  ["RDX2\n", `an R workspace. ${EXPORT}`],
  ["RDX3\n", `an R workspace. ${EXPORT}`],
  ["X\n\0\0\0", `an R object (rds). ${EXPORT}`],
  ["MATLAB 5.0 MAT", `a MATLAB file. ${EXPORT}`],
  ["MATLAB 7.3 MAT", `a MATLAB file. ${EXPORT}`],
  ["\x89HDF", `an HDF5 file. ${EXPORT}`],
  ["$FL2", `an SPSS file. ${EXPORT}`],
  ["$FL3", `an SPSS file. ${EXPORT}`],
  [`${"\0".repeat(12)}\xc2\xea\x81\x60`, `a SAS data set. ${EXPORT}`],
  ["HEADER RECORD***", `a SAS transport file. ${EXPORT}`],
  ["New MicroTSP Wor", `an EViews workfile. ${EXPORT}`],
  ["SQLite format 3", `an SQLite database. ${EXPORT}`],
  ["\x80\x04\x95", `a Python pickle. ${EXPORT}`],
  ["\x80\x05\x95", `a Python pickle. ${EXPORT}`],
];

const TEXT: readonly (readonly [start: RegExp, description: string])[] = [
  [/^<.*sdmx\.org/is, "SDMX-ML. Download the data as SDMX-CSV or SDMX-JSON"],
  [/^<.*office:spreadsheet/s, "a workbook in Excel's XML of 2003. Save it as xlsx or CSV"],
  [/^<.*<gretldata/s, `a gretl data file. ${EXPORT}`],
  [/^<[!?a-z]/i, `a web page or XML, not a table. ${DOWNLOAD}`],
  [/^(CHARSET|AXIS-VERSION)="/, "a PC-Axis file. Download the data as JSON-stat or CSV"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer, not the data. Fetch the file that it points to"],
];
const TELLING_CHARACTERS = 2000;

/** `head` is the file's first bytes, one character each. */
export function checkBinaryFormat(head: string, file: string): void {
  const [, description] = BINARY.find(([signature]) => head.startsWith(signature)) ?? [];
  if (description) throw new DataError("invalid-file", `${file} is ${description}.`);
}

export function checkTextFormat(text: string, file: string): void {
  const [, description] = TEXT.find(([start]) => start.test(text.trimStart().slice(0, TELLING_CHARACTERS))) ?? [];
  if (description) throw new DataError("invalid-file", `${file} is ${description}.`);
}
