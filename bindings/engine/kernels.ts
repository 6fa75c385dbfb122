import { base64 } from "#kernels/binary.js";
import { instantiate } from "#kernels/kernels.js";
import { EconwasmError } from "../core/errors.ts";
import { checkOptions } from "../core/options.ts";
import { Engine } from "./engine.ts";

/** The kernels' signatures, as the compiler declares them. */
export type Kernels = ReturnType<typeof instantiate>;

let compiled: WebAssembly.Module | undefined;

function embeddedBytes(): Uint8Array<ArrayBuffer> {
  const characters = atob(base64);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

function refusal(cause: unknown): EconwasmError {
  return new EconwasmError(
    "no-webassembly",
    "This host would not compile the kernels, which need WebAssembly with SIMD. Under a content security policy, " +
      "allow 'wasm-unsafe-eval'. Where bytes may not be compiled, import \"econwasm/kernels.wasm\" and pass it to initialize({ module }).",
    { cause },
  );
}

export function loadModule(): WebAssembly.Module {
  try {
    compiled ??= new WebAssembly.Module(embeddedBytes());
  } catch (cause) {
    throw refusal(cause);
  }
  return compiled;
}

export const engine: Engine<Kernels> = new Engine(instantiate, loadModule);

/** Options of {@link initialize}. */
export interface InitializeOptions {
  /** The `WebAssembly.Module` compiled from `econwasm/kernels.wasm`. */
  readonly module?: object;
}

/**
 * Compiles the kernels without blocking, or takes them ready compiled. Only hosts that restrict
 * compiling need this; elsewhere the first call of any method does it.
 * @example await initialize();
 */
export async function initialize(options: InitializeOptions = {}): Promise<void> {
  checkOptions("initialize", options, {
    module: { expected: "a WebAssembly.Module", accepts: (value) => value instanceof WebAssembly.Module },
  });
  try {
    compiled = options.module ?? compiled ?? (await WebAssembly.compile(embeddedBytes()));
  } catch (cause) {
    throw refusal(cause);
  }
}
