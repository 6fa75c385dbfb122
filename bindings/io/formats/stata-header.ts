// The descriptions of the variables in a Stata file, by the specification that Stata's "help dta" gives.
// Releases 110 to 115 (Stata 7 to 12) have fields at fixed places. Releases 117 to 119 have tags, and a map of their offsets.
import { DataError } from "../../core/errors.ts";
import { checkTableSize } from "../grid/limits.ts";

export type NumberType = "byte" | "int" | "long" | "float" | "double";
const NUMBER_TYPES: readonly NumberType[] = ["byte", "int", "long", "float", "double"];

export interface Variable {
  readonly name: string;
  /** A number is the width of a string. A "strL" is a reference to a long string that is stored after the data. */
  readonly type: NumberType | "strL" | number;
  /** How it is displayed, such as "%tq", which is all that marks a date. */
  readonly format: string;
  readonly label: string;
}

export interface StataHeader {
  readonly variables: readonly Variable[];
  readonly rows: number;
  readonly dataStart: number;
  readonly longStringsStart?: number;
}

/** Reads fields in order. Reading past the end throws a RangeError. */
export class Cursor {
  at = 0;
  readonly release: number;
  readonly littleEndian: boolean;
  readonly view: DataView;
  private readonly bytes: Uint8Array;
  private readonly utf8 = new TextDecoder();

  constructor(bytes: Uint8Array) {
    const tagged = /<release>(\d+)<\/release><byteorder>(...)/.exec(String.fromCharCode(...bytes.subarray(0, 64)));
    this.release = tagged ? Number(tagged[1]) : bytes[0];
    this.littleEndian = tagged ? tagged[2] === "LSF" : bytes[1] === 2;
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  /** Moves on by `width` bytes, and returns where they start. */
  skip(width: number): number {
    if (this.at + width > this.bytes.length) throw new RangeError("The file ends too early.");
    this.at += width;
    return this.at - width;
  }

  unsigned(width: number): number {
    const start = this.skip(width);
    let value = 0;
    for (let k = 0; k < width; k++) value = 256 * value + this.bytes[start + (this.littleEndian ? width - 1 - k : k)];
    return value;
  }

  /** A string ends at its first zero byte, if it has one. */
  text(width: number): string {
    const field = this.bytes.subarray(this.skip(width), this.at);
    const letters = field.includes(0) ? field.subarray(0, field.indexOf(0)) : field;
    const text = this.utf8.decode(letters);
    // Before release 118 the file does not say how its text is encoded.
    return this.release < 118 && text.includes("\ufffd") ? new TextDecoder("windows-1252").decode(letters) : text;
  }

  texts(count: number, width: number): string[] {
    return Array.from({ length: count }, () => this.text(width));
  }

  expect(tags: string): void {
    if (this.text(tags.length) !== tags) throw new RangeError(`The tag ${tags} is missing.`);
  }
}

function variablesOf(types: Variable["type"][], names: string[], formats: string[], labels: string[]): Variable[] {
  return types.map((type, j) => ({ type, name: names[j], format: formats[j], label: labels[j] }));
}

function readFixed(cursor: Cursor, file: string): StataHeader {
  const { release } = cursor;
  cursor.skip(4);
  const [count, rows] = [cursor.unsigned(2), cursor.unsigned(4)];
  checkTableSize(file, rows, count);
  // The data set's label and time stamp come next.
  cursor.skip(81 + 18);
  const types = Array.from({ length: count }, () => cursor.unsigned(1)).map((code) =>
    release === 110
      ? (NUMBER_TYPES["bilfd".indexOf(String.fromCharCode(code))] ?? code - 127)
      : (NUMBER_TYPES[code - 251] ?? code),
  );
  const names = cursor.texts(count, 33);
  // The order of sorting, and after the formats the names of the value labels, are not needed.
  cursor.skip(2 * (count + 1));
  const formats = cursor.texts(count, release < 114 ? 12 : 49);
  cursor.skip(33 * count);
  const labels = cursor.texts(count, 81);
  // Notes follow, each a kind and a length, up to one of kind and length zero.
  while (cursor.unsigned(1) !== 0) cursor.skip(cursor.unsigned(4));
  return { variables: variablesOf(types, names, formats, labels), rows, dataStart: cursor.at + 4 };
}

const SECTIONS = { variable_types: 2, varnames: 3, formats: 5, variable_labels: 7, data: 9, strls: 10 };

function readTagged(cursor: Cursor, file: string): StataHeader {
  const { release } = cursor;
  const isUnicode = release >= 118;
  cursor.skip("<stata_dta><header><release>117</release><byteorder>LSF</byteorder><K>".length);
  const count = cursor.unsigned(release === 119 ? 4 : 2);
  cursor.expect("</K><N>");
  const rows = cursor.unsigned(isUnicode ? 8 : 4);
  checkTableSize(file, rows, count);
  cursor.expect("</N><label>");
  cursor.skip(cursor.unsigned(isUnicode ? 2 : 1));
  cursor.expect("</label><timestamp>");
  cursor.skip(cursor.unsigned(1));
  cursor.expect("</timestamp></header><map>");
  const map = Array.from({ length: 14 }, () => cursor.unsigned(8));
  const open = (section: keyof typeof SECTIONS): Cursor => {
    cursor.at = map[SECTIONS[section]];
    cursor.expect(`<${section}>`);
    return cursor;
  };
  open("variable_types");
  const types = Array.from({ length: count }, () => cursor.unsigned(2)).map((code) =>
    code === 32_768 ? "strL" : (NUMBER_TYPES[65_530 - code] ?? code),
  );
  const names = open("varnames").texts(count, isUnicode ? 129 : 33);
  const formats = open("formats").texts(count, isUnicode ? 57 : 49);
  const labels = open("variable_labels").texts(count, isUnicode ? 321 : 81);
  const variables = variablesOf(types, names, formats, labels);
  return { variables, rows, dataStart: open("data").at, longStringsStart: open("strls").at };
}

export function readHeader(cursor: Cursor, file: string): StataHeader {
  const { release } = cursor;
  if (release >= 110 && release <= 115) return readFixed(cursor, file);
  if (release >= 117 && release <= 119) return readTagged(cursor, file);
  throw new DataError(
    "invalid-file",
    `${file} is a Stata file in a format other than 110 to 119. Save it with saveold, or export it as CSV.`,
  );
}
