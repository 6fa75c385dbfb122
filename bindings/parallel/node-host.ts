import { availableParallelism } from "node:os";
import type { TransferListItem } from "node:worker_threads";
import { source } from "#worker/source.js";
import { type Host, Interruption, type Thread } from "./thread.ts";

/** Each thread is a tinypool of one, so that it can be watched and stopped by itself. */
async function start(): Promise<Thread> {
  const { Tinypool } = await import("tinypool");
  const filename = `data:text/javascript;base64,${Buffer.from(source).toString("base64")}`;
  // The parent's flags, such as --input-type, can keep a worker from starting.
  const pool = new Tinypool({ filename, minThreads: 1, maxThreads: 1, useAtomics: false, execArgv: [] });
  const death = new Interruption();
  pool.on("error", (error) => death.interrupt(error));
  // tinypool notices a worker that throws, but not one that exits.
  pool.threads[0].once("exit", () => death.interrupt(new Error("The worker exited.")));
  return {
    send: (message) =>
      death.guard(
        pool.run(message, { transferList: (message.port ? [message.port] : []) as unknown as TransferListItem[] }),
      ),
    stop: () => death.guard(pool.destroy()).catch(() => {}),
  };
}

export const nodeHost: Host = { cores: availableParallelism(), start };
