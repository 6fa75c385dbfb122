// A fixed number of places for workers, which start when there is work, and are replaced if they die.
import { EconwasmError } from "../core/errors.ts";
import { loadModule } from "../engine/kernels.ts";
import { type Done, perform, type Reply, type Report, unwrap, type Work } from "./requests.ts";
import type { Host, Interruption, Thread } from "./thread.ts";

/** A request that crashes this many workers in a row is given up. */
const MAX_ATTEMPTS = 3;

interface Place {
  thread?: Promise<Thread>;
}

/** The reply, once all progress has been passed on. */
async function exchange(
  thread: Thread,
  request: Work,
  onProgress: Report | undefined,
  interruption: Interruption,
): Promise<Reply> {
  if (!onProgress) return interruption.guard(thread.send({ request }));
  const { port1, port2 } = new MessageChannel();
  const reported = new Promise<void>((resolve) => {
    port1.onmessage = ({ data }) => {
      try {
        if (data === null) resolve();
        else if (!interruption.happened) onProgress(data);
      } catch (error) {
        interruption.interrupt(error);
      }
    };
  });
  try {
    return (await interruption.guard(Promise.all([thread.send({ request, port: port2 }), reported])))[0];
  } finally {
    port1.close();
  }
}

export class Team {
  readonly size: number;
  /** Whether workers could not be started, so that the caller's thread does the work. */
  alone = false;
  private readonly host: Host;
  private readonly places: Place[];
  private readonly free: Place[];
  private readonly queue: ((place: Place) => void)[] = [];
  private patience: number;

  /** The first `patience` milliseconds of work are done on the caller's thread, since starting workers takes time too. */
  constructor(host: Host, size: number, patience = 0) {
    this.host = host;
    this.size = size;
    this.patience = patience;
    this.places = Array.from({ length: size }, () => ({}));
    this.free = [...this.places];
  }

  /** An interruption stops the worker that has the request. */
  async run(request: Work, interruption: Interruption, onProgress?: Report): Promise<Done> {
    const place = this.free.pop() ?? (await new Promise<Place>((resolve) => this.queue.push(resolve)));
    try {
      for (let attempt = 1; ; attempt++) {
        interruption.check();
        const thread = this.alone || this.patience > 0 ? undefined : await interruption.guard(this.threadAt(place));
        if (!thread) return await this.runHere(request, interruption, onProgress);
        const outcome = await exchange(thread, request, onProgress, interruption).then(
          (reply) => ({ reply }),
          (cause: unknown) => ({ cause }),
        );
        if ("reply" in outcome) return unwrap(outcome.reply);
        void this.vacate(place);
        interruption.check();
        if (attempt === MAX_ATTEMPTS)
          throw new EconwasmError(
            "worker-failed",
            `${MAX_ATTEMPTS} workers in a row died on the same work. They may be out of memory: use fewer workers.`,
            outcome,
          );
      }
    } finally {
      const next = this.queue.shift();
      if (next) next(place);
      else this.free.push(place);
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.places.map((place) => this.vacate(place)));
  }

  private async threadAt(place: Place): Promise<Thread | undefined> {
    place.thread ??= this.start(loadModule());
    try {
      return await place.thread;
    } catch {
      place.thread = undefined;
      this.alone = true;
      return undefined;
    }
  }

  private async start(module: object): Promise<Thread> {
    for (let attempt = 1; ; attempt++) {
      const thread = await this.host.start();
      try {
        unwrap(await thread.send({ request: { type: "start", module } }));
        return thread;
      } catch (error) {
        await thread.stop();
        if (attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  private async vacate(place: Place): Promise<void> {
    const { thread } = place;
    place.thread = undefined;
    await (await thread?.catch(() => undefined))?.stop();
  }

  /** Waits a turn first, so that the page or the program stays responsive between blocks. */
  async runHere(request: Work, interruption: Interruption, onProgress?: Report): Promise<Done> {
    await new Promise((resolve) => setTimeout(resolve));
    interruption.check();
    const report: Report = (progress) => {
      onProgress?.(progress);
      interruption.check();
    };
    const done = await perform(request, onProgress && report);
    this.patience -= done.milliseconds;
    return done;
  }
}
