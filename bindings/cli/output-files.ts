// Writes the command's files, each whole or not at all, and finds out beforehand whether that will work.
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { OptionError } from "../core/errors.ts";
import { accessError } from "./access-error.ts";

const WRITE_PERMISSIONS = 0o222;

/** Where a path leads once links are followed, whether or not the file exists yet. */
function locate(path: string): string {
  return statSync(path, { throwIfNoEntry: false })
    ? realpathSync(path)
    : join(realpathSync(dirname(resolve(path))), basename(path));
}

const temporaryBeside = (target: string): string => join(dirname(target), `.econwasm-${process.pid}-${Date.now()}.tmp`);

/** Throws what writing would. A folder is tried with a real file, since permissions do not tell of every obstacle. */
function checkWritable(path: string): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory() || /(^|[\\/])$/.test(path)) throw new Error("it is a folder");
  // Renaming would replace a read-only file, and root may write to one.
  if (existing && (existing.mode & WRITE_PERMISSIONS) === 0) throw new Error("it is read-only");
  if (existing) accessSync(path, constants.W_OK);
  if (isStream(path)) return;
  const temporary = temporaryBeside(locate(path));
  closeSync(openSync(temporary, "wx"));
  rmSync(temporary);
}

/** Fails before any work is done if an output cannot be written, or would replace an input or another output. */
export function checkOutputs(outputs: readonly string[], inputs: readonly string[]): void {
  const taken = new Set(inputs.filter((path) => existsSync(path) && statSync(path).isFile()).map(locate));
  for (const path of outputs) {
    try {
      checkWritable(path);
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
  const temporary = temporaryBeside(target);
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
