// Users' text must stay text, wherever it is written.

/** Control characters and marks that reorder text become visible escapes. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function escapeHtml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A leading apostrophe keeps a spreadsheet from running the cell as a formula. */
export function escapeCsv(text: string): string {
  const inert = printable(text).replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;]|^ | $/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function escapeMarkdown(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&~$!]/g, "\\$&");
}

const LATEX_COMMANDS: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // At the start of a row these two would be read as arguments of the line break before.
  "[": "{[}",
  "*": "{*}",
};

export function escapeLatex(text: string): string {
  return printable(text).replace(/[\\~^<>|[*&%$#_{}]/g, (character) => LATEX_COMMANDS[character] ?? `\\${character}`);
}
