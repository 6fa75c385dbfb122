import {
  closeSync,
  createReadStream,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { DataError, EconwasmError, OptionError } from "../core/errors.ts";
import { checkLimit, MAX_BYTES } from "../io/grid/limits.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
};

function accessError(verb: string, path: string, cause: unknown): Error {
  if (cause instanceof EconwasmError) return cause;
  const { code = "", message } = cause as NodeJS.ErrnoException;
  return new DataError("file-access", `Cannot ${verb} ${path}: ${CAUSES[code] ?? message}.`, { cause });
}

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

/** Where a path leads once links are followed, whether or not the file exists yet. */
function locate(path: string): string {
  return statSync(path, { throwIfNoEntry: false })
    ? realpathSync(path)
    : join(realpathSync(dirname(resolve(path))), basename(path));
}

/** Fails before any work is done if an output cannot be written, or would replace an input or another output. */
export function checkOutputs(outputs: readonly string[], inputs: readonly string[]): void {
  const taken = new Set(inputs.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()).map(locate));
  for (const path of outputs) {
    try {
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
        throw Object.assign(new Error(), { code: "EISDIR" });
      if (isStream(path)) continue;
      if (taken.has(locate(path)))
        throw new OptionError("invalid-option", `${path} is also an input or another output. Choose another name.`);
      taken.add(locate(path));
    } catch (cause) {
      throw accessError("write", path, cause);
    }
  }
}

/** A device or a pipe is written to, not replaced. */
function isStream(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() === false;
}

function writeAtomically(path: string, text: string): void {
  const target = locate(path);
  const temporary = join(dirname(target), `.econwasm-${process.pid}-${Date.now()}.tmp`);
  const descriptor = openSync(temporary, "wx", statSync(target, { throwIfNoEntry: false })?.mode);
  try {
    try {
      writeFileSync(descriptor, text);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, target);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Each file is replaced whole or left as it was. */
export function writeFiles(files: readonly (readonly [path: string, text: string])[]): void {
  // While a listener is set, Ctrl-C waits for this synchronous code, so no temporary file is left behind.
  if (files.length > 0) process.once("SIGINT", () => process.exit(130));
  for (const [path, text] of files) {
    try {
      if (isStream(path)) writeFileSync(path, text);
      else writeAtomically(path, text);
    } catch (cause) {
      throw accessError("write", path, cause);
    }
  }
}
