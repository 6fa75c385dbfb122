// Messages that name options and methods. The names travel as data, so that each caller can spell them in its own way.

/** An option or a method that an error names: the one at fault, or the one to try. */
export interface Suggestion {
  readonly option?: string;
  /** What to set the option to, if the message says so. */
  readonly value?: string;
  readonly method?: string;
  /** The characters of the message that name it are those from `start` up to `end`. */
  readonly start: number;
  readonly end: number;
}

/** Text, and what it names. Every error is one too, so that another message can quote it. */
export interface Phrase {
  readonly message: string;
  readonly suggestions: readonly Suggestion[];
}

export type Wording = string | Phrase;

export function toPhrase(wording: Wording | number): Phrase {
  // An error from another copy of the library may have no suggestions.
  if (typeof wording === "object") return { message: wording.message, suggestions: wording.suggestions ?? [] };
  return { message: String(wording), suggestions: [] };
}

/**
 * A template that keeps the suggestions of its parts.
 * @example phrase`There are no clusters. Give ${theOption("cluster")}.`
 */
export function phrase(texts: TemplateStringsArray, ...parts: readonly (Wording | number)[]): Phrase {
  let message = texts[0];
  const suggestions: Suggestion[] = [];
  for (const [k, part] of parts.map(toPhrase).entries()) {
    const shift = message.length;
    suggestions.push(...part.suggestions.map((one) => ({ ...one, start: one.start + shift, end: one.end + shift })));
    message += part.message + texts[k + 1];
  }
  return { message, suggestions };
}

function naming(named: Omit<Suggestion, "start" | "end">, message: string): Phrase {
  return { message, suggestions: [{ ...named, start: 0, end: message.length }] };
}

export function theOption(option: string): Phrase {
  return naming({ option }, `the option "${option}"`);
}

/** Names an option by its name in quotes alone. */
export function quotedOption(option: string): Phrase {
  return naming({ option }, `"${option}"`);
}

export function setTheOption(option: string, value: string): Phrase {
  return naming({ option, value }, `set the option "${option}" to "${value}"`);
}

export function theMethod(method: string): Phrase {
  return naming({ method }, method);
}

/** For the start of a sentence. */
export function capitalized({ message, suggestions }: Phrase): Phrase {
  return { message: message.charAt(0).toUpperCase() + message.slice(1), suggestions };
}
