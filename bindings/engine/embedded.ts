// Decodes the binary, which is embedded as text. A common byte is written as one character and a rare one as two, so that
// gzip finds the repeats that base64 would hide. `order` lists the bytes from the most common to the rarest.
// scripts/compile-kernels.js writes the text.
import { alphabet, order, size, text } from "#kernels/binary.js";

export function embeddedBytes(): Uint8Array<ArrayBuffer> {
  const digits = new Uint8Array(128);
  for (let k = 0; k < alphabet.length; k++) digits[alphabet.charCodeAt(k)] = k;
  const [bytes, ranked, characters] = [new Uint8Array(size), Uint8Array.from(order), new TextEncoder().encode(text)];
  // The alphabet's last two characters open the codes of two characters.
  const single = alphabet.length - 2;
  for (let i = 0, at = 0; i < bytes.length; i++) {
    const digit = digits[characters[at++]];
    bytes[i] = ranked[digit < single ? digit : single * (digit - single + 1) + digits[characters[at++]]];
  }
  return bytes;
}
