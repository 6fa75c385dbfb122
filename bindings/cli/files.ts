import { createReadStream, statSync } from "node:fs";
import { checkLimit, MAX_BYTES } from "../io/grid/limits.ts";
import { accessError } from "./access-error.ts";

/** "-" is standard input. Reading stops at the size limit, so that an endless stream cannot fill memory. */
export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    if (path !== "-") checkLimit(path, statSync(path).size, MAX_BYTES, "bytes");
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 })) {
      size += chunk.length;
      checkLimit(path, size, MAX_BYTES, "bytes");
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (cause) {
    throw accessError("read", path, cause);
  }
}
