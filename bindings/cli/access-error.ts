import { DataError, EconwasmError } from "../core/errors.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "a part of the path is a file, not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its links form a loop",
};

/** Words the system's error in one line. */
export function accessError(verb: string, path: string, cause: unknown): Error {
  if (cause instanceof EconwasmError) return cause;
  const { code = "", message } = cause as NodeJS.ErrnoException;
  return new DataError("file-access", `Cannot ${verb} ${path}: ${CAUSES[code] ?? message}.`, { cause });
}
