// Any text as LaTeX that compiles under pdfLaTeX with no package, which refuses most characters outside ASCII.
import { escapeLatex } from "../view/escape.ts";

/** The commands for the combining accents. */
const ACCENTS: Readonly<Record<string, string>> = {
  "\u0300": "`",
  "\u0301": "'",
  "\u0302": "^",
  "\u0303": "~",
  "\u0304": "=",
  "\u0306": "u",
  "\u0307": ".",
  "\u0308": '"',
  "\u030a": "r",
  "\u030b": "H",
  "\u030c": "v",
  "\u0327": "c",
};

/** The characters that LaTeX reads from UTF-8 and can set in its default fonts. */
const KNOWN = /^[ßæÆœŒøØłŁı£€¥§°±×÷²³µ·–—‘’“”…]$/;

const MATH_LETTERS = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ≤≥";
const MATH_NAMES = [
  "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega",
  "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega leq geq",
].flatMap((line) => line.split(" "));

function characterText(character: string): string {
  if (KNOWN.test(character)) return character;
  if (character === "−") return "$-$";
  if (MATH_LETTERS.includes(character)) return `$\\${MATH_NAMES[MATH_LETTERS.indexOf(character)]}$`;
  const [letter, accent, ...more] = character.normalize("NFD");
  if (/[A-Za-z]/.test(letter) && accent in ACCENTS && more.length === 0) return `\\${ACCENTS[accent]}{${letter}}`;
  // Only XeLaTeX and LuaLaTeX define \Umathchar. They get the character itself, and pdfLaTeX its code.
  const code = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  return `{\\ifdefined\\Umathchar ${character}\\else[U+${code}]\\fi}`;
}

export function latexText(text: string): string {
  return (
    escapeLatex(text.normalize("NFC"))
      // TeX would join these pairs into dashes and inverted marks.
      .replace(/-(?=-)|[!?](?=`)/g, "$&{}")
      .replace(/"([^"]*)"/g, "``$1''")
      .replaceAll('"', "''")
      .replace(/[^ -~]/gu, characterText)
  );
}
