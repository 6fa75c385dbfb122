// What a worker is asked to do, and how it answers. Everything here can be copied between threads.

import { EconwasmError, type ErrorCode } from "../core/errors.ts";
import type { Progress } from "../core/iteration.ts";
import { type Phrase, toPhrase } from "../core/phrase.ts";
import { type Loop, type LoopShape, runBlock, type Task } from "../engine/job.ts";
import { initialize } from "../engine/kernels.ts";
import { runForecastChains } from "../evaluation/backtest/forecast-chains.ts";
import { runTrials } from "../evaluation/monte-carlo/trials.ts";
import { classOfError } from "../evaluation/user-code.ts";
import { importDefault } from "./modules.ts";
import { WHOLE_METHODS, type WholeMethod } from "./whole-methods.ts";

export type Request =
  | { readonly type: "start"; readonly module: object }
  | { readonly type: "block"; readonly block: Loop }
  | {
      readonly type: "task";
      readonly name: Task["name"];
      readonly modules: readonly string[];
      readonly block: LoopShape;
    }
  | { readonly type: "method"; readonly name: WholeMethod; readonly parameters: readonly unknown[] };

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

/** Undefined if the block holds a function of the user's, which cannot leave its thread. */
export function requestOf(block: Loop): Work | undefined {
  if ("kernel" in block) return { type: "block", block };
  const { task, ...rest } = block;
  const modules = task.modules.filter((url) => url !== undefined);
  return modules.length === task.modules.length ? { type: "task", name: task.name, modules, block: rest } : undefined;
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
  const { method, optionsAt, reports } = WHOLE_METHODS[request.name];
  const parameters = [...request.parameters];
  if (onProgress && reports) parameters[optionsAt] = { ...(parameters[optionsAt] as object), onProgress };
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
