import { DAY_MILLISECONDS } from "../../data/calendar.ts";
import { nameOf, type Sheet, withWarning } from "../grid/sheet.ts";
import { columnarSheet, countedPeriod } from "./columnar.ts";
import { Cursor, type NumberType, readHeader, type Variable } from "./stata-header.ts";

/** For each type: its bytes, its getter, and the least value that marks a missing one. */
const NUMBERS = {
  byte: [1, "getInt8", 101],
  int: [2, "getInt16", 32_741],
  long: [4, "getInt32", 2_147_483_621],
  float: [4, "getFloat32", 1.7014118346046923e38],
  double: [8, "getFloat64", 8.98846567431158e307],
} as const satisfies Record<NumberType, unknown>;
/** Before release 113 a whole number has one missing value, its largest, and not 27 of them. */
const LETTERED_MISSING = 26;

const ORIGIN = Date.UTC(1960, 0, 1);
/** Dates count periods from 1960. The key is the letter of the display format. Years are stored as they are. */
const DATES: Readonly<Record<string, (count: number) => unknown>> = {
  c: (milliseconds) => new Date(ORIGIN + milliseconds),
  d: (days) => new Date(ORIGIN + days * DAY_MILLISECONDS),
  w: (weeks) => `${1960 + Math.floor(weeks / 52)}W${weeks - 52 * Math.floor(weeks / 52) + 1}`,
  m: (months) => countedPeriod(1960, months, "M"),
  q: (quarters) => countedPeriod(1960, quarters, "Q"),
  h: (halves) => countedPeriod(1960, halves, "S"),
};

const dateLetter = ({ format }: Variable): string => /^%-?(?:t|(?=d))([a-z])/i.exec(format)?.[1].toLowerCase() ?? "";

/** The long strings, by the variable and the row at which each first occurs. */
function readLongStrings(cursor: Cursor, start: number): Map<string, string> {
  const strings = new Map<string, string>();
  cursor.at = start;
  while (cursor.text(3) === "GSO") {
    const key = `${cursor.unsigned(4)} ${cursor.unsigned(cursor.release === 117 ? 4 : 8)}`;
    cursor.skip(1);
    strings.set(key, cursor.text(cursor.unsigned(4)));
  }
  return strings;
}

function valueReader(cursor: Cursor, variable: Variable, longStrings: ReadonlyMap<string, string>): () => unknown {
  const { type } = variable;
  if (typeof type === "number") {
    if (type < 1) throw new RangeError("A string has no width.");
    return () => cursor.text(type);
  }
  if (type === "strL") {
    const width = { 117: 4, 118: 2 }[cursor.release] ?? 3;
    return () => longStrings.get(`${cursor.unsigned(width)} ${cursor.unsigned(8 - width)}`);
  }
  const [width, getter, least] = NUMBERS[type];
  const missing = cursor.release < 113 ? least + LETTERED_MISSING : least;
  const toDate = DATES[dateLetter(variable)];
  return () => {
    const value = cursor.view[getter](cursor.skip(width), cursor.littleEndian);
    if (!(value < missing)) return null;
    return toDate ? toDate(Math.floor(value)) : value;
  };
}

export function readStata(bytes: Uint8Array, file: string): Sheet[] {
  const cursor = new Cursor(bytes);
  const { variables, rows, dataStart, longStringsStart } = readHeader(cursor, file);
  const longStrings = longStringsStart === undefined ? new Map() : readLongStrings(cursor, longStringsStart);
  const readers = variables.map((variable) => valueReader(cursor, variable, longStrings));
  const columns = variables.map(({ name }) => ({ name, values: [] as unknown[] }));
  cursor.at = dataStart;
  for (let t = 0; t < rows; t++) for (let j = 0; j < readers.length; j++) columns[j].values.push(readers[j]());
  const labeled = variables.filter(({ name, label }) => label !== "" && label !== name);
  const sheet = {
    ...columnarSheet(file, "stata", columns),
    described: new Map(labeled.map(({ name, label }) => [nameOf(name), { label }])),
  };
  if (!variables.some((variable) => dateLetter(variable) === "w")) return [sheet];
  return [
    withWarning(
      sheet,
      "Stata's 52 weeks a year were read as the ISO weeks of the same numbers, which may end a few days apart.",
    ),
  ];
}
