// Users' models and designs. A function stays on its own thread; a module is known by its URL, so workers can import
// it.

import { DataError, EconwasmError, NumericalError, OptionError } from "../core/errors.ts";
import { isRecord } from "../core/options.ts";
import { phrase } from "../core/phrase.ts";

/** Names a module whose default export is your code. Only a pool or a cluster takes one. */
export interface ModuleReference {
  /** A URL, such as `new URL("./design.js", import.meta.url)`. */
  readonly module: string | { readonly href: string };
}

/** What a pool has imported for a job, by URL. */
export type Imported = ReadonlyMap<string, unknown>;

export function urlOf(value: unknown): string | undefined {
  const module = isRecord(value) ? value.module : undefined;
  const url = isRecord(module) ? module.href : module;
  return typeof url === "string" ? url : undefined;
}

/** Gives the export of a module that a pool has imported. Anything but a module reference is returned as it is. */
export function codeOf(method: string, given: unknown, imported: Imported | undefined): unknown {
  const url = urlOf(given);
  if (url === undefined) return given;
  if (imported) return imported.get(url);
  throw new OptionError(
    "invalid-option",
    `${method} cannot wait for a module. Import it and pass its export, or use a pool.`,
  );
}

const ERROR_CLASSES = { DataError, OptionError, NumericalError, EconwasmError };

/**
 * Finds the class of one of our errors by its name, since a user's module may have loaded another copy of the library.
 */
export function classOfError(error: unknown): typeof EconwasmError | undefined {
  if (!isRecord(error) || typeof error.code !== "string" || !Object.hasOwn(ERROR_CLASSES, String(error.name)))
    return undefined;
  return ERROR_CLASSES[error.name as keyof typeof ERROR_CLASSES];
}

/** Restates an error so that its message begins with the place where it arose. */
export function locate(place: string, cause: unknown): EconwasmError {
  const Class = classOfError(cause);
  if (Class) return new Class((cause as EconwasmError).code, phrase`${place}: ${cause as EconwasmError}`, { cause });
  return new EconwasmError("callback-failed", `${place} threw ${cause}`, { cause });
}
