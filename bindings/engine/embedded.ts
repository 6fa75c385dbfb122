// The binary as text. A common byte is one character and a rare one two, so gzip finds the repeats that base64 would hide.
// `order` lists the bytes from the most common. scripts/compile-kernels.js writes it all.
import { alphabet, order, size, text } from "#kernels/binary.js";

export function embeddedBytes(): Uint8Array<ArrayBuffer> {
  const digits = new Uint8Array(128);
  for (let k = 0; k < alphabet.length; k++) digits[alphabet.charCodeAt(k)] = k;
  const [bytes, ranked, characters] = [new Uint8Array(size), Uint8Array.from(order), new TextEncoder().encode(text)];
  const single = alphabet.length - 2;
  for (let i = 0, at = 0; i < bytes.length; i++) {
    const digit = digits[characters[at++]];
    bytes[i] = ranked[digit < single ? digit : single * (digit - single + 1) + digits[characters[at++]]];
  }
  return bytes;
}
