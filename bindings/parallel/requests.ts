// What a worker is asked to do, and how it answers. Everything here can be copied between threads.
import { DataError, EconwasmError, type ErrorCode, NumericalError, OptionError } from "../core/errors.ts";
import type { Progress } from "../core/iteration.ts";
import { type Loop, runBlock } from "../engine/job.ts";
import { initialize } from "../engine/kernels.ts";
import { WHOLE_METHODS, type WholeMethod } from "./whole-methods.ts";

export type Request =
  | { readonly type: "start"; readonly module: object }
  | { readonly type: "block"; readonly block: Loop }
  | { readonly type: "method"; readonly name: WholeMethod; readonly parameters: readonly unknown[] };

export type Reply =
  | { readonly value: unknown; readonly milliseconds: number }
  | { readonly error: { readonly name: string; readonly code: ErrorCode; readonly message: string } };

export type Report = (progress: Progress) => void;

/** A request on its way to a worker. Progress comes back through the port, and ends with null. */
export interface Message {
  readonly request: Request;
  readonly port?: MessagePort;
}

export function perform(
  request: Exclude<Request, { type: "start" }>,
  onProgress?: Report,
): { value: unknown; milliseconds: number } {
  const start = performance.now();
  if (request.type === "block") {
    const value = runBlock(request.block, { progress: (completed) => onProgress?.({ completed }) });
    return { value, milliseconds: performance.now() - start };
  }
  const { method, optionsAt, reports } = WHOLE_METHODS[request.name];
  const parameters = [...request.parameters];
  if (onProgress && reports) parameters[optionsAt] = { ...(parameters[optionsAt] as object), onProgress };
  return {
    value: (method as (...parameters: unknown[]) => unknown)(...parameters),
    milliseconds: performance.now() - start,
  };
}

export async function serve({ request, port }: Message): Promise<Reply> {
  try {
    if (request.type === "start") return { value: await initialize({ module: request.module }), milliseconds: 0 };
    return perform(request, port && ((progress) => port.postMessage(progress)));
  } catch (error) {
    if (error instanceof EconwasmError)
      return { error: { name: error.name, code: error.code, message: error.message } };
    return {
      error: {
        name: "EconwasmError",
        code: "internal",
        message: `A worker met an error (${error}). This is a bug in econwasm; please report it.`,
      },
    };
  } finally {
    port?.postMessage(null);
    port?.close();
  }
}

/** Throws a worker's error as the class that it had there. */
export function unwrap(reply: Reply): { value: unknown; milliseconds: number } {
  if (!("error" in reply)) return reply;
  const { name, code, message } = reply.error;
  throw new ({ DataError, OptionError, NumericalError }[name] ?? EconwasmError)(code, message);
}
