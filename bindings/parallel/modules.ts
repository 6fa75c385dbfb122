// Imports the modules that a user's call names.
import { EconwasmError, OptionError } from "../core/errors.ts";
import { isRecord } from "../core/options.ts";
import { quote } from "../core/wording.ts";
import { type Imported, urlOf } from "../evaluation/user-code.ts";

export async function importDefault(url: string): Promise<unknown> {
  if (!/^[a-z]{2,}:/.test(url))
    throw new OptionError(
      "invalid-option",
      `A module is named by a full URL, such as new URL("./design.js", import.meta.url), not ${quote(url)}.`,
    );
  try {
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ url)).default;
  } catch (cause) {
    throw new EconwasmError(
      "callback-failed",
      `The module ${quote(url.slice(url.lastIndexOf("/") + 1))} could not be loaded: ${cause}`,
      { cause },
    );
  }
}

/** The URLs of a design, or of a backtest's models. */
export function modulesNamed(input: unknown, options: unknown): string[] {
  const models = isRecord(options) && isRecord(options.models) ? Object.values(options.models) : [];
  return [input, ...models].map(urlOf).filter((url) => url !== undefined);
}

export async function importAll(urls: readonly string[]): Promise<Imported> {
  return new Map(await Promise.all(urls.map(async (url) => [url, await importDefault(url)] as const)));
}
