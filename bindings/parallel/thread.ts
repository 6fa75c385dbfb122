import type { Message, Reply } from "./requests.ts";

/** One worker, which takes one message at a time. */
export interface Thread {
  /** Rejects only if the worker dies. */
  send(message: Message): Promise<Reply>;
  stop(): Promise<void>;
}

/** Where threads come from. */
export interface Host {
  readonly cores: number;
  /** May fail, where there are no workers or they are forbidden. */
  start(): Promise<Thread>;
}

/** Like `Promise.race` with one long-lived rival, but it keeps nothing of the work that has finished. */
export class Interruption {
  private failure: { readonly reason: unknown } | undefined;
  private readonly waiting = new Set<(reason: unknown) => void>();

  get happened(): boolean {
    return this.failure !== undefined;
  }

  /** Only the first reason counts. */
  interrupt(reason: unknown): void {
    this.failure ??= { reason };
    for (const reject of this.waiting) reject(this.failure.reason);
  }

  check(): void {
    if (this.failure) throw this.failure.reason;
  }

  guard<Value>(work: Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      if (this.failure) reject(this.failure.reason);
      this.waiting.add(reject);
      work.then(resolve, reject).finally(() => this.waiting.delete(reject));
    });
  }
}
