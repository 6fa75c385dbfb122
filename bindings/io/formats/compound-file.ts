// The container of an xls workbook ([MS-CFB]): streams stored as chains of sectors. SheetJS follows a chain that loops for ever,
// and reads a file that was cut off as if it were whole, so the stream is taken out here.

const [HEADER_TABLES, ENTRY_BYTES, MINI_SECTOR_BYTES] = [109, 128, 64];
/** Streams shorter than this are kept in the small sectors of the root's stream. */
const MINI_CUTOFF = 4096;
const STREAM = 2;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

function integers(bytes: Uint8Array): number[] {
  const view = viewOf(bytes);
  return Array.from({ length: bytes.length >> 2 }, (_, k) => view.getInt32(4 * k, true));
}

/** Joins the sectors of a chain. `next` gives each sector's successor, which is negative at the end. */
function chain(store: Uint8Array, sectorBytes: number, start: number, next: (sector: number) => number): Uint8Array {
  const sectors = new Set<number>();
  for (let sector = start; !(sector < 0); sector = next(sector)) {
    if (sectors.has(sector) || !(sector * sectorBytes < store.length))
      throw new RangeError("A chain of sectors is broken.");
    sectors.add(sector);
  }
  const whole = new Uint8Array(sectors.size * sectorBytes);
  for (const [k, sector] of [...sectors].entries())
    whole.set(store.subarray(sector * sectorBytes, (sector + 1) * sectorBytes), k * sectorBytes);
  return whole;
}

/** For each stream by its name in small letters, a function that reads it. */
export function compoundStreams(bytes: Uint8Array): Map<string, () => Uint8Array> {
  const header = viewOf(bytes);
  const field = (offset: number): number => header.getInt32(offset, true);
  const size = header.getUint16(30, true) === 12 ? 4096 : 512;
  const store = bytes.subarray(size);
  // The header lists the first sectors of the allocation table. The others are listed in sectors that each end with the next one's number.
  const further = chain(store, size, field(72) > 0 ? field(68) : -1, (sector) =>
    header.getInt32((sector + 2) * size - 4, true),
  );
  const listed = [
    ...integers(bytes.subarray(76, 76 + 4 * HEADER_TABLES)),
    ...integers(further).filter((_, k) => (k + 1) % (size / 4) !== 0),
  ];
  const table = listed
    .slice(0, Math.ceil(store.length / size / (size / 4)))
    .flatMap((sector) => integers(store.subarray(sector * size, (sector + 1) * size)));
  const stream = (start: number): Uint8Array => chain(store, size, start, (sector) => table[sector]);
  const directory = stream(field(48));
  const entries = viewOf(directory);
  const read = (at: number): Uint8Array => {
    const [start, length] = [entries.getInt32(at + 116, true), entries.getUint32(at + 120, true)];
    const miniTable = length < MINI_CUTOFF ? integers(stream(field(60))) : undefined;
    const whole = miniTable
      ? chain(stream(entries.getInt32(116, true)), MINI_SECTOR_BYTES, start, (sector) => miniTable[sector])
      : stream(start);
    if (whole.length < length) throw new RangeError("A stream is cut off.");
    return whole.subarray(0, length);
  };
  const streams = new Map<string, () => Uint8Array>();
  const decoder = new TextDecoder("utf-16le");
  for (let at = 0; at < directory.length; at += ENTRY_BYTES) {
    const [name] = decoder
      .decode(directory.subarray(at, at + 64))
      .toLowerCase()
      .split("\0");
    // An embedded workbook comes after the one that holds it.
    if (directory[at + 66] === STREAM && !streams.has(name)) streams.set(name, () => read(at));
  }
  return streams;
}
