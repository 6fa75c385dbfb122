// Joins the pieces of the binary that this program holds. scripts/split-kernels.js writes them.
//
// The binary is a row of slots: all that precedes the code, the count of functions, each function's body, and the rest. A piece
// holds some of the slots, each after its number (two bytes) and its length (three). A function that no piece holds is one that
// the program's methods cannot reach, and gets a body that traps.
import { alphabet, included, order, slotCount } from "#kernels/binary.js";

/** Its length, no local variables, `unreachable` and `end`. */
const ABSENT_BODY = Uint8Array.of(3, 0, 0, 11);

/**
 * A common byte is written as one character and a rare one as two, so that gzip finds the repeats that base64 would hide.
 * `order` lists the bytes from the most common to the rarest.
 */
function decode(text: string): Uint8Array {
  const digits = new Uint8Array(128);
  for (let k = 0; k < alphabet.length; k++) digits[alphabet.charCodeAt(k)] = k;
  const [bytes, ranked] = [new TextEncoder().encode(text), Uint8Array.from(order)];
  // The alphabet's last two characters open the codes of two characters.
  const single = alphabet.length - 2;
  let size = 0;
  for (let at = 0; at < bytes.length; size++) {
    const digit = digits[bytes[at++]];
    bytes[size] = ranked[digit < single ? digit : single * (digit - single + 1) + digits[bytes[at++]]];
  }
  return bytes.subarray(0, size);
}

/** A whole number as WebAssembly writes it: seven bits to a byte, the lowest first. */
const leb128 = (value: number): number[] => (value < 128 ? [value] : [128 | (value & 127), ...leb128(value >> 7)]);

const sizeOf = (parts: readonly Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);

export function embeddedBytes(): Uint8Array<ArrayBuffer> {
  const pieces = decode([...included].join(""));
  const slots = new Array<Uint8Array>(slotCount).fill(ABSENT_BODY);
  for (let at = 0; at < pieces.length; ) {
    const end = at + 5 + pieces[at + 2] + (pieces[at + 3] << 8) + (pieces[at + 4] << 16);
    slots[pieces[at] + (pieces[at + 1] << 8)] = pieces.subarray(at + 5, end);
    at = end;
  }
  // The code section opens with its size.
  slots.splice(1, 0, Uint8Array.from(leb128(sizeOf(slots.slice(1, -1)))));
  const bytes = new Uint8Array(sizeOf(slots));
  let at = 0;
  for (const slot of slots) {
    bytes.set(slot, at);
    at += slot.length;
  }
  return bytes;
}

/** Grows when an app loads a further part of its bundle. */
export const embeddedPieces = (): number => included.size;
