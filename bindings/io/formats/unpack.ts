// Inflates zip and gzip, counting as it goes: the sizes that an archive declares may be false.
import { Gunzip, Unzip, UnzipInflate, unzipSync } from "fflate";
import { checkLimit, checkUnpacked, MAX_BYTES } from "../grid/limits.ts";

/** Deflate expands at most a thousandfold, so a chunk cannot overshoot the limit by much. */
const CHUNK_BYTES = 16_384;

function feed(stream: Gunzip | Unzip, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
    stream.push(bytes.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= bytes.length);
}

function join(chunks: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((total, chunk) => total + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** The entries of a zip archive that are wanted, by their paths. */
export function unzip(bytes: Uint8Array, file: string, isWanted: (path: string) => boolean): Map<string, Uint8Array> {
  let total = 0;
  const count = (size: number): void => {
    total += size;
    checkUnpacked(file, total);
  };
  unzipSync(bytes, { filter: ({ name, originalSize }) => Boolean(isWanted(name) && count(originalSize)) });
  total = 0;
  const entries = new Map<string, Uint8Array[]>();
  const archive = new Unzip((entry) => {
    if (!isWanted(entry.name)) return;
    const chunks: Uint8Array[] = [];
    entries.set(entry.name, chunks);
    entry.ondata = (error, chunk): void => {
      if (error) throw error;
      count(chunk.length);
      chunks.push(chunk);
    };
    entry.start();
  });
  archive.register(UnzipInflate);
  feed(archive, bytes);
  return new Map([...entries].map(([path, chunks]) => [path, join(chunks.splice(0))]));
}

/** What comes out is a file like any other, and so is held to the limit on files. */
export function gunzip(bytes: Uint8Array, file: string): Uint8Array {
  const chunks: Uint8Array[] = [];
  let total = 0;
  const stream = new Gunzip((chunk) => {
    total += chunk.length;
    checkLimit(file, total, MAX_BYTES, "bytes once unpacked");
    chunks.push(chunk);
  });
  feed(stream, bytes);
  return join(chunks);
}
