// Arrow's metadata are FlatBuffers. The parser trusts the length that each list declares, so one damaged byte can make it
// fill memory. Here every list is checked to fit in the file. The numbers are the fields' places in Arrow's schema files.

/** For a field that is a list or a table: the shape of its tables, if they hold any lists themselves. */
interface Shape {
  readonly lists?: Readonly<Record<number, Shape | undefined>>;
  readonly tables?: Readonly<Record<number, Shape>>;
}

const FIELD_LISTS: Record<number, Shape | undefined> = { 6: undefined };
const FIELD: Shape = { lists: FIELD_LISTS };
FIELD_LISTS[5] = FIELD;
const SCHEMA: Shape = { lists: { 1: FIELD, 2: undefined } };
const RECORD_BATCH: Shape = { lists: { 1: undefined, 2: undefined, 4: undefined } };
/** By a message's type: a schema, a dictionary or a batch of records. */
const HEADERS: Readonly<Record<number, Shape>> = { 1: SCHEMA, 2: { tables: { 1: RECORD_BATCH } }, 3: RECORD_BATCH };
const FOOTER: Shape = { tables: { 1: SCHEMA }, lists: { 2: undefined, 3: undefined, 4: undefined } };
const BLOCK_BYTES = 24;

class Checker {
  private readonly view: DataView;
  /** An element of a list takes at least four bytes, which bounds the number of them in the file. */
  private elementsLeft: number;

  constructor(bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.elementsLeft = bytes.length / 4;
  }

  private integer(at: number): number {
    return this.view.getInt32(at, true);
  }

  private follow(at: number): number {
    return at + this.integer(at);
  }

  /** Where a table keeps a field; 0 if it lacks it. */
  private field(table: number, place: number): number {
    const fields = table - this.integer(table);
    const offset =
      4 + 2 * place < this.view.getInt16(fields, true) ? this.view.getInt16(fields + 4 + 2 * place, true) : 0;
    return offset && table + offset;
  }

  /** Where each element of a list starts. */
  private list(table: number, place: number, stride = 4): number[] {
    const at = this.field(table, place);
    const length = at && this.view.getUint32(this.follow(at), true);
    this.elementsLeft -= length;
    if (this.elementsLeft < 0) throw new RangeError("A list is longer than the file.");
    return Array.from({ length }, (_, k) => this.follow(at) + 4 + k * stride);
  }

  private check(table: number, { lists = {}, tables = {} }: Shape): void {
    for (const [place, shape] of Object.entries(lists))
      for (const element of this.list(table, Number(place))) if (shape) this.check(this.follow(element), shape);
    for (const [place, shape] of Object.entries(tables)) {
      const at = this.field(table, Number(place));
      if (at) this.check(this.follow(at), shape);
    }
  }

  /** Checks the message at `start`, and returns where the next begins. */
  message(start: number): number {
    const at = this.integer(start) === -1 ? start + 4 : start;
    if (this.integer(at) <= 0) return this.view.byteLength;
    const table = this.follow(at + 4);
    const [type, bodyLength] = [this.field(table, 1), this.field(table, 3)];
    this.check(table, { tables: { 2: HEADERS[type && this.view.getUint8(type)] ?? {} }, lists: { 4: undefined } });
    return at + 4 + this.integer(at) + (bodyLength && this.view.getUint32(bodyLength, true));
  }

  /** A file ends with its footer, the footer's length and "ARROW1". The footer says where the messages are. */
  file(): void {
    const end = this.view.byteLength - 10;
    const footer = this.follow(end - this.integer(end));
    this.check(footer, FOOTER);
    for (const place of [2, 3])
      for (const block of this.list(footer, place, BLOCK_BYTES)) this.message(this.integer(block));
  }
}

export function checkArrowLists(bytes: Uint8Array): void {
  const checker = new Checker(bytes);
  if (bytes[0] !== 0xff) checker.file();
  else for (let at = 0; at + 8 <= bytes.length; ) at = checker.message(at);
}
