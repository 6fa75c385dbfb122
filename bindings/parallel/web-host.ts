import { transfer, wrap } from "comlink";
import { source } from "#worker/source.js";
import type { Reply, serve } from "./requests.ts";
import { type Host, Interruption, type Thread } from "./thread.ts";

let url: string | undefined;

async function start(): Promise<Thread> {
  url ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(url, { type: "module", name: "econwasm" });
  const remote = wrap<typeof serve>(worker);
  const death = new Interruption();
  for (const type of ["error", "messageerror"]) {
    worker.addEventListener(type, (event) => {
      event.preventDefault();
      death.interrupt(new Error((event as ErrorEvent).message ?? "The worker failed."));
    });
  }
  return {
    send: (message) => death.guard<Reply>(remote(transfer(message, message.port ? [message.port] : []))),
    stop: async () => {
      worker.terminate();
      death.interrupt(new Error("The worker was stopped."));
    },
  };
}

export const webHost: Host = { cores: globalThis.navigator?.hardwareConcurrency ?? 1, start };
