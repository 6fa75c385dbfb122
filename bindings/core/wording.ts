// Pieces of error messages.

const LONGEST_QUOTE = 60;
const LONGEST_LIST = 8;

/** Users' text in quotes, shortened, with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
}

export function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return value.length === 0 ? "an empty array" : "an array";
  if (typeof value === "function") return "a function";
  if (value instanceof Promise) return "a promise; await it first";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function quoteList(names: readonly string[]): string {
  const shown = names.slice(0, LONGEST_LIST).map(quote).join(", ");
  return names.length > LONGEST_LIST ? `${shown} and ${names.length - LONGEST_LIST} more` : shown;
}

/** With commas between thousands. The first call of `toLocaleString` takes longer than a small fit. */
export function grouped(amount: number): string {
  return String(amount).replace(/(?<!\..*)\B(?=(\d{3})+\b)/g, ",");
}

export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${grouped(amount)} ${amount === 1 ? singular : plural}`;
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++)
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + Number(a[i] !== b[j])));
    above = row;
  }
  return above[b.length];
}

/** A sentence that offers the known name nearest to `name`, or else lists some. */
export function suggest(name: string, known: readonly string[]): string {
  const fold = (text: string): string => text.slice(0, LONGEST_QUOTE).toLowerCase();
  let nearest: string | undefined;
  let shortest = Math.max(2, name.length / 3) + 0.5;
  for (const candidate of known) {
    const begins = name.length > 2 && fold(candidate).startsWith(fold(name));
    const distance = Math.min(editDistance(fold(name), fold(candidate)), begins ? 2 : Number.POSITIVE_INFINITY);
    if (distance < shortest) [nearest, shortest] = [candidate, distance];
  }
  if (nearest !== undefined) return `Did you mean ${quote(nearest)}?`;
  return known.length > 0 ? `Choose from ${quoteList(known)}.` : "There are none to choose from.";
}
