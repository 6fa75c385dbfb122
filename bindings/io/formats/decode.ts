import { OptionError } from "../../core/errors.ts";
import { capitalized, phrase, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { Refusal } from "../grid/refusal.ts";

export interface Decoded {
  readonly text: string;
  readonly encoding?: string;
  readonly warnings: readonly string[];
}

/** Bytes 0x80 to 0x9F of Windows-1252, which Node 20 decodes as control characters. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
/** The detector's confidence, out of 100, below which the commonest code page is the better guess. */
const CONFIDENT = 25;
const SAMPLE_BYTES = 20_000;
/** The detector's sample starts this many bytes before the first that is not ASCII. */
const CONTEXT_BYTES = 200;
const UTF16_SAMPLE_BYTES = 2000;
const STRAY_SAMPLE_BYTES = 4_000_000;
/** A file is damaged UTF-8, and not in a code page, if at most one in this many of its non-ASCII characters is invalid. */
const CHARACTERS_PER_STRAY = 4;
/** In Cyrillic text, small letters are more than this share of the letters. */
const SMALL_LETTER_SHARE = 0.6;
/** The detector names ISO encodings, but files nearly always come in the Windows code pages that extend or rearrange them. */
const WINDOWS_NAMES: Readonly<Record<string, string>> = {
  "ISO-8859-1": "windows-1252",
  "ISO-8859-2": "windows-1250",
  "ISO-8859-9": "windows-1254",
};

function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    const text = decoder.decode(bytes);
    return decoder.encoding === "windows-1252"
      ? text.replace(/[\x80-\x9f]/g, (mark) => WINDOWS_1252[mark.charCodeAt(0) - 0x80])
      : text;
  } catch {
    return undefined;
  }
}

function isKnown(encoding: string): boolean {
  try {
    return new TextDecoder(encoding).encoding !== "";
  } catch {
    return false;
  }
}

/** The encoding that a byte-order mark states, if there is one. */
function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  return first === 0xef && second === 0xbb && third === 0xbf ? "utf-8" : undefined;
}

/** Tables are mostly digits, so in UTF-16 every other byte is zero. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const zeros = [0, 0];
  const sample = bytes.subarray(0, UTF16_SAMPLE_BYTES);
  for (let at = 0; at < sample.length; at++) if (sample[at] === 0) zeros[at % 2]++;
  if (zeros[1] > sample.length / 4 && zeros[0] < sample.length / 20) return "utf-16le";
  return zeros[0] > sample.length / 4 && zeros[1] < sample.length / 20 ? "utf-16be" : undefined;
}

/** Returns the likely encodings, best first. The detector is shown only the letters, since it judges by the words of languages. */
async function guessCodePages(bytes: Uint8Array): Promise<string[]> {
  const { analyse } = await import("chardet");
  const start = Math.max(bytes.findIndex((byte) => byte >= 0x80) - CONTEXT_BYTES, 0);
  const letters = bytes.slice(start, start + SAMPLE_BYTES).map((byte) => (byte < 0x40 ? 0x20 : byte));
  const words = letters.filter((byte, at) => byte !== 0x20 || letters[at - 1] !== 0x20);
  // Text in another script has runs of high bytes; accented Latin letters stand alone.
  const runs = words.some(
    (byte, at) => byte >= 0x80 && words[at + 1] >= 0x80 && words[at + 2] >= 0x80 && words[at + 3] >= 0x80,
  );
  const guesses = analyse(words).map(({ name, confidence }) => ({
    name: WINDOWS_NAMES[name] ?? name.toLowerCase(),
    confidence,
  }));
  const fitsScript = (name: string): boolean =>
    isKnown(name) && !/^utf|^ascii/.test(name) && /125[024]$/.test(name) !== runs;
  const above = (least: number): string[] =>
    guesses.filter(({ name, confidence }) => confidence >= least && fitsScript(name)).map(({ name }) => name);
  if (!runs) return [...above(CONFIDENT), "windows-1252"];
  // A few names are too little for the detector. Cyrillic words are mostly small letters, which start at 0xE0.
  const high = words.filter((byte) => byte >= 0x80);
  const cyrillic =
    high.every((byte) => byte >= 0xc0 || byte === 0xa8 || byte === 0xb8) &&
    high.filter((byte) => byte >= 0xe0).length > SMALL_LETTER_SHARE * high.length;
  return [...above(CONFIDENT), ...(cyrillic ? ["windows-1251"] : []), ...above(1), "windows-1252"];
}

/** Throws if the bytes are UTF-8 but for a few, since a code page would then garble every accent. */
function checkStrayBytes(bytes: Uint8Array, file: string): void {
  const text = new TextDecoder().decode(bytes.subarray(0, STRAY_SAMPLE_BYTES));
  const [bad, all] = [/\ufffd/g, /\P{ASCII}/gu].map((pattern) => text.match(pattern)?.length ?? 0);
  if (bad === 0 || all < CHARACTERS_PER_STRAY * bad) return;
  const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
  const problem = `${file}, line ${line}: a character is not UTF-8, as the others are. Retype it.`;
  throw new Refusal("ambiguous-encoding", problem, [{ encoding: "windows-1252" }]);
}

export async function decodeText(bytes: Uint8Array, file: string, given: string | undefined): Promise<Decoded> {
  if (given !== undefined && !isKnown(given)) {
    throw new OptionError(
      "invalid-option",
      phrase`${capitalized(theOption("encoding"))} must name an encoding such as "windows-1252", not ${quote(given)}.`,
    );
  }
  const stated = markedEncoding(bytes) ?? given ?? unmarkedUtf16(bytes);
  const text = decodeAs(bytes, stated ?? "utf-8");
  if (text !== undefined) return { text, encoding: stated ?? "utf-8", warnings: [] };
  if (!stated) checkStrayBytes(bytes, file);
  for (const encoding of stated ? [] : await guessCodePages(bytes)) {
    const guessed = decodeAs(bytes, encoding);
    const warning = `${file} is not UTF-8, and was read as ${encoding}. If names look wrong, set the option "encoding".`;
    if (guessed !== undefined) return { text: guessed, encoding, warnings: [warning] };
  }
  const remedies = ["utf-8", "windows-1252"].map((encoding) => ({ encoding }));
  throw new Refusal("ambiguous-encoding", `${file} is not valid ${stated}. Save it again as UTF-8.`, remedies);
}
