/** Breaks text between words. Later lines are indented. */
export function wrap(text: string, width: number, indent = ""): string[] {
  const lines = [""];
  for (const word of text.split(" ")) {
    const last = lines[lines.length - 1];
    if (last === "" || last.length + word.length < width)
      lines[lines.length - 1] = last === "" ? word : `${last} ${word}`;
    else lines.push(indent + word);
  }
  return lines;
}
