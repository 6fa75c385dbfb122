// One WebAssembly instance: starts it, scopes its arena, routes its callbacks and replaces it when it breaks.
import { EconwasmError } from "../core/errors.ts";
import { copyOut } from "./copy-out.ts";

/** What a kernel may call back; see assembly/core/host.ts. */
export interface HostCallbacks {
  readonly objective?: (point: Float64Array) => number;
  readonly evaluate?: (sample: Float64Array) => Float64Array;
  readonly progress?: (iteration: number, value: number) => void;
}

interface Arena {
  readonly memory: WebAssembly.Memory;
  mark(): number;
  release(position: number): void;
}

type Instantiate<Kernels> = (module: WebAssembly.Module, imports: { host: unknown; env: unknown }) => Kernels;

/** WebAssembly memory never shrinks, so an instance that has grown past this is dropped after its job. */
const RETAINED_BYTES = 128 * 2 ** 20;

export class Engine<Kernels extends Arena> {
  private kernels: Kernels | undefined;
  private module: WebAssembly.Module | undefined;
  private callbacks: HostCallbacks | undefined;
  private depth = 0;
  private readonly instantiate: Instantiate<Kernels>;
  private readonly loadModule: () => WebAssembly.Module;

  constructor(instantiate: Instantiate<Kernels>, loadModule: () => WebAssembly.Module) {
    this.instantiate = instantiate;
    this.loadModule = loadModule;
  }

  /** The size of the instance's memory; zero if none is running. */
  get memoryBytes(): number {
    return this.kernels?.memory.buffer.byteLength ?? 0;
  }

  /** Runs `work`, then frees all that its kernels allocated. Kernels take and return copies. Calls may nest. */
  run<Result>(work: (kernels: Kernels) => Result, callbacks?: HostCallbacks): Result {
    const module = this.loadModule();
    const kernels = this.kernels && module === this.module ? this.kernels : this.start(module);
    const outer = this.callbacks;
    const position = kernels.mark();
    this.callbacks = callbacks;
    this.depth++;
    try {
      return work(kernels);
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      this.kernels = undefined;
      const message = `A kernel failed (${error.message}). This is a bug in econwasm; please report it with the input.`;
      throw new EconwasmError("internal", message, { cause: error });
    } finally {
      this.callbacks = outer;
      kernels.release(position);
      if (--this.depth === 0 && this.memoryBytes > RETAINED_BYTES) this.kernels = undefined;
    }
  }

  private start(module: WebAssembly.Module): Kernels {
    const host = {
      copyOut,
      objective: (point: Float64Array): number | undefined => this.callbacks?.objective?.(point),
      evaluate: (sample: Float64Array): Float64Array | undefined => this.callbacks?.evaluate?.(sample),
      progress: (iteration: number, value: number): void => this.callbacks?.progress?.(iteration, value),
      outOfMemory: (): never => {
        this.kernels = undefined;
        throw new EconwasmError(
          "out-of-memory",
          "The job needs more than the 2 GB that WebAssembly has. Use fewer periods, series, states or draws.",
        );
      },
    };
    this.module = module;
    this.kernels = this.instantiate(module, { host, env: undefined });
    return this.kernels;
  }
}
