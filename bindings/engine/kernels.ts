import { instantiate } from "#kernels/kernels.js";
import { EconwasmError } from "../core/errors.ts";
import { checkOptions } from "../core/options.ts";
import { embeddedBytes, embeddedPieces } from "./embedded.ts";
import { Engine } from "./engine.ts";

/** The kernels' signatures, as the compiler declares them. */
export type Kernels = ReturnType<typeof instantiate>;

/** The module, with the count of the embedded pieces that it holds. One that the user gave is whole. */
let compiled: { readonly module: WebAssembly.Module; readonly pieces: number } | undefined;

const isCurrent = (): boolean => compiled !== undefined && compiled.pieces >= embeddedPieces();

/** The smallest module with a SIMD instruction: one function that returns a splat. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
];

/** Explains why the host could not compile the kernels. */
function compilationError(cause: unknown): EconwasmError {
  let advice =
    "This host forbids compiling WebAssembly. Under a content security policy, add 'wasm-unsafe-eval' to script-src. " +
    'Where bytes may not be compiled at all, import "econwasm/kernels.wasm" and pass it to initialize({ module }).';
  if (typeof WebAssembly === "undefined")
    advice = "This host has no WebAssembly. Turn it on: leave out --jitless, or a browser's lockdown mode.";
  else if (!WebAssembly.validate(Uint8Array.from(SIMD_PROBE)))
    advice =
      "This host has no WebAssembly SIMD. Use Node 20, Chrome 110, Firefox 115, Safari 16.4 or later, on an ARM64 processor or one with SSE4.1.";
  return new EconwasmError("no-webassembly", advice, { cause });
}

export function loadModule(): WebAssembly.Module {
  if (compiled && isCurrent()) return compiled.module;
  try {
    compiled = { pieces: embeddedPieces(), module: new WebAssembly.Module(embeddedBytes()) };
  } catch (cause) {
    throw compilationError(cause);
  }
  return compiled.module;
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
    if (options.module) compiled = { pieces: Infinity, module: options.module };
    else if (!isCurrent()) compiled = { pieces: embeddedPieces(), module: await WebAssembly.compile(embeddedBytes()) };
  } catch (cause) {
    throw compilationError(cause);
  }
}
