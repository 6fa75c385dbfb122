// Reads a linear equation in the names of coefficients, such as "a + 2 * b = 1".
import { OptionError } from "../../core/errors.ts";
import { quote, suggest } from "../../core/wording.ts";

const NUMBER = /^(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/i;

/** Only so many characters are searched for a term that is spelled in another way than its coefficient. */
const LONGEST_RESPELLING = 500;

/** Text that is the same for "lag(x, 1):z" and "z:lag(x)". Spaces within a column's name still count. */
function spellingOf(term: string): string {
  const tight = term
    .split(/([(),:^])/)
    .map((piece) => piece.trim())
    .join("");
  const parts = [""];
  let depth = 0;
  for (const character of tight.replaceAll(",1)", ")")) {
    depth += Number(character === "(") - Number(character === ")");
    if (character === ":" && depth === 0) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts.sort().join(":");
}

/** The longest start of `rest` that spells exactly one of the names in another way, and that name. */
function findRespelled(rest: string, names: readonly string[]): { text: string; name: string } | undefined {
  if (!/[(:^]/.test(rest)) return undefined;
  const spellings = names.map(spellingOf);
  const ends = Array.from(rest.slice(0, LONGEST_RESPELLING).matchAll(/[-+=]/g), ({ index }) => index);
  for (const end of [...(rest.length <= LONGEST_RESPELLING ? [rest.length] : []), ...ends.reverse()]) {
    const text = rest.slice(0, end);
    const spelling = spellingOf(text);
    const j = spellings.indexOf(spelling);
    if (j >= 0 && j === spellings.lastIndexOf(spelling)) return { text, name: names[j] };
  }
  return undefined;
}

/**
 * Returns the weight of each name in the equation, and then its right-hand side. A name may hold any character,
 * even a sign, so the longest name that fits is taken.
 */
export function parseEquation(equation: string, names: readonly string[]): number[] {
  const row = new Array<number>(names.length + 1).fill(0);
  const longestFirst = [...names].sort((a, b) => b.length - a.length);
  let rest = equation.trim();
  const take = (token: string | undefined): string | undefined => {
    if (token === undefined || !rest.startsWith(token)) return undefined;
    rest = rest.slice(token.length).trimStart();
    return token;
  };
  const takeName = (): string | undefined => {
    const exact = longestFirst.find((name) => rest.startsWith(name) && /^\s*(?:[-+=]|$)/.test(rest.slice(name.length)));
    const found = exact === undefined ? findRespelled(rest, names) : { text: exact, name: exact };
    take(found?.text);
    return found?.name;
  };
  // `side` is 1 to the left of the equals sign, and -1 to its right.
  for (let side = 1, expectsTerm = true; expectsTerm; ) {
    const sign = side * ((take("+") ?? take("-")) === "-" ? -1 : 1);
    let name = takeName();
    const number = name === undefined ? take(NUMBER.exec(rest)?.[0]) : undefined;
    const times = number !== undefined && take("*") !== undefined;
    name ??= takeName();
    const weight = sign * Number(number ?? 1);
    if (
      (name === undefined && (number === undefined || times)) ||
      !Number.isFinite(weight) ||
      !/^(?:[-+=]|$)/.test(rest) ||
      (side < 0 && rest.startsWith("="))
    ) {
      // A sign after a comma or "^" is part of a term, as in "lag(x, -1)".
      const word = rest.split(/(?<![,^] ?)[-+]|=/)[0].trim();
      const advice =
        word === ""
          ? 'Write it like "a + 2 * b = 1".'
          : `There is no coefficient ${quote(word)}. ${suggest(word, names)}`;
      throw new OptionError("invalid-option", `Cannot read the restriction ${quote(equation)}. ${advice}`);
    }
    if (name === undefined) row[names.length] -= weight;
    else row[names.indexOf(name)] += weight;
    expectsTerm = rest !== "";
    if (take("=")) side = -1;
  }
  return row;
}
