// Creating an ArrayBuffer costs more than a whole small kernel call, so short results share one, the slab.
// Their bytes are never reused. An array that reaches users should have its own buffer: `slice` it.

const SLAB_LENGTH = 8192;
const LONGEST_SHARED = 512;

let slab = new ArrayBuffer(0);
let used = SLAB_LENGTH;

/** Copies a view of WebAssembly memory, which the next kernel call may overwrite or detach. */
export function copyOut(view: Float64Array | Int32Array): Float64Array | Int32Array {
  const length = view.length;
  if (length === 0 || length > LONGEST_SHARED || !(view instanceof Float64Array)) return view.slice();
  if (used + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(SLAB_LENGTH * Float64Array.BYTES_PER_ELEMENT);
    used = 0;
  }
  const copy = new Float64Array(slab, used * Float64Array.BYTES_PER_ELEMENT, length);
  copy.set(view);
  used += length;
  return copy;
}
