// What a worker is asked to do, and how it answers. Everything here can be copied between threads.

import { EconwasmError, type ErrorCode } from "../core/errors.ts";
import type { Progress } from "../core/iteration.ts";
import { type Phrase, toPhrase } from "../core/phrase.ts";
import type { AnyDescriptor } from "../descriptor/descriptor.ts";
import { type Loop, type LoopShape, runBlock, type Task } from "../engine/job.ts";
import { initialize } from "../engine/kernels.ts";
import { runForecastChains } from "../evaluation/backtest/forecast-chains.ts";
import { runTrials } from "../evaluation/monte-carlo/trials.ts";
import { classOfError } from "../evaluation/user-code.ts";
import * as library from "./library.ts";
import { importDefault } from "./modules.ts";

export type Request =
  | { readonly type: "start"; readonly module: object }
  | { readonly type: "block"; readonly block: Loop }
  | {
      readonly type: "task";
      readonly name: Task["name"];
      readonly modules: readonly string[];
      readonly block: LoopShape;
    }
  | {
      readonly type: "method";
      readonly name: string;
      readonly parameters: readonly unknown[];
      /** The position of the options, if they take `onProgress`. */
      readonly progressAt?: number;
    };

export type Work = Exclude<Request, { type: "start" }>;

export interface Done {
  readonly value: unknown;
  readonly milliseconds: number;
}

export type Reply = Done | { readonly error: Phrase & { readonly name: string; readonly code: ErrorCode } };

export type Report = (progress: Progress) => void;

/** A request on its way to a worker. Progress comes back through the port, and ends with null. */
export interface Message {
  readonly request: Request;
  readonly port?: MessagePort;
}

const TASKS: Readonly<Record<Task["name"], Task["run"]>> = { trials: runTrials, "forecast-chains": runForecastChains };

/** Returns undefined if the block holds a function of the user's, which cannot leave its thread. */
export function requestOf(block: Loop): Work | undefined {
  if ("kernel" in block) return { type: "block", block };
  const { task, ...rest } = block;
  const modules = task.modules.filter((url) => url !== undefined);
  return modules.length === task.modules.length ? { type: "task", name: task.name, modules, block: rest } : undefined;
}

/** The request names the method, so that a worker needs no descriptor, and so carries no view. */
export function wholeRequest({ name, options, optionsAt = 1 }: AnyDescriptor, parameters: readonly unknown[]): Work {
  return { type: "method", name, parameters, progressAt: options?.rules.onProgress && optionsAt };
}

export async function perform(request: Work, onProgress?: Report): Promise<Done> {
  if (request.type === "task") {
    const { name, modules, block } = request;
    const task = { name, modules, run: TASKS[name], code: await Promise.all(modules.map(importDefault)) };
    return perform({ type: "block", block: { ...block, task } }, onProgress);
  }
  const start = performance.now();
  if (request.type === "block") {
    const value = runBlock(request.block, { progress: (completed) => onProgress?.({ completed }) });
    return { value, milliseconds: performance.now() - start };
  }
  const { name, progressAt } = request;
  const method = (library as Readonly<Record<string, unknown>>)[name];
  const parameters = [...request.parameters];
  if (onProgress && progressAt !== undefined)
    parameters[progressAt] = { ...(parameters[progressAt] as object), onProgress };
  return {
    value: (method as (...parameters: unknown[]) => unknown)(...parameters),
    milliseconds: performance.now() - start,
  };
}

export function failureOf(error: unknown): Reply {
  if (error instanceof EconwasmError) return { error: { name: error.name, code: error.code, ...toPhrase(error) } };
  const message = `A worker met an error (${error}). This is a bug in econwasm; please report it.`;
  return { error: { name: "EconwasmError", code: "internal", ...toPhrase(message) } };
}

export async function serve({ request, port }: Message): Promise<Reply> {
  try {
    if (request.type === "start") return { value: await initialize({ module: request.module }), milliseconds: 0 };
    return await perform(request, port && ((progress) => port.postMessage(progress)));
  } catch (error) {
    return failureOf(error);
  } finally {
    port?.postMessage(null);
    port?.close();
  }
}

/** Throws a worker's error as the class that it had there. */
export function unwrap(reply: Reply): Done {
  if (!("error" in reply)) return reply;
  throw new (classOfError(reply.error) ?? EconwasmError)(reply.error.code, reply.error);
}
