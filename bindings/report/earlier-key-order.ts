// The first release did not write down the order of its keys. It is guessed from the orders that the release was seen to
// write, and the checksum tells which guess is right. A wrong file passes one guess with a chance of one in 2^32.
import { savedKeyOrders } from "#data/saved-key-orders.js";
import { isRecord } from "../core/options.ts";
import { reorder } from "./key-order.ts";

type Keys = readonly string[];

interface KnownOrder {
  readonly place: string;
  readonly keys: Keys;
}

/** The keys of these objects come in the order in which the user wrote them. */
const USER_ORDERED = ["series", "system"];
/** All orders are tried of up to this many keys. */
const MOST_PERMUTED = 6;

/** A line of the table has a place, and then the keys of an object that lay there. */
const knownOrders = (): KnownOrder[] =>
  savedKeyOrders
    .trim()
    .split("\n")
    .map((line) => line.split(" "))
    .map(([place, ...keys]) => ({ place, keys }));

/** The lists of names in a result, which order the objects that are keyed by the user's names. */
function nameLists(value: unknown, lists: Keys[] = []): Keys[] {
  if (Array.isArray(value)) {
    const names = value.map((part) => (isRecord(part) ? part.name : part));
    if (names.length > 1 && names.every((name) => typeof name === "string")) lists.push(names);
  }
  if (typeof value === "object" && value !== null) for (const part of Object.values(value)) nameLists(part, lists);
  return lists;
}

/** Orders keys that were never seen all together: next comes one that no known order puts after another that is left. */
function merge(keys: Keys, orders: readonly Keys[]): Keys {
  const [left, merged] = [[...keys], [] as string[]];
  const follows = (key: string, other: string): boolean =>
    orders.some((order) => order.includes(other) && order.indexOf(key) > order.indexOf(other));
  while (left.length > 0) {
    const free = left.findIndex((key) => !left.some((other) => follows(key, other)));
    merged.push(...left.splice(Math.max(free, 0), 1));
  }
  return merged;
}

const permutations = (keys: Keys): Keys[] =>
  keys.length < 2 ? [keys] : keys.flatMap((key, j) => permutations(keys.toSpliced(j, 1)).map((rest) => [key, ...rest]));

/** A known order names the draws `loading[a]` and `loading[b]` by their stem, `loading`. */
const stemOf = (key: string): string => key.replace(/\[.*/s, "");

/** The likely orders of one kind of object, the likeliest first. */
function candidatesOf(keys: Keys, place: string, known: readonly KnownOrder[], names: readonly Keys[]): Keys[] {
  const here = known.filter((order) => order.place === place).map((order) => order.keys);
  const listed = [...new Set([...names.flat().filter((name) => keys.includes(name)), ...keys.toSorted()])];
  const keysOf = (entry: string): Keys => listed.filter((key) => key === entry || stemOf(key) === entry);
  const projected = (orders: readonly Keys[]): Keys[] =>
    orders
      .filter((order) => keys.every((key) => order.includes(key) || order.includes(stemOf(key))))
      .toSorted((a, b) => a.length - b.length)
      .map((order) => [...new Set(order.flatMap(keysOf))]);
  const found = projected([...here, ...names]);
  const isGuess = found.length === 0;
  if (isGuess) {
    if (keys.every((key) => here.some((order) => order.includes(key))))
      found.push(merge(keys, here), merge(keys.toReversed(), here));
    found.push(...projected(known.map((order) => order.keys)), listed);
  }
  // A series starts with its kind, its name and its values, whoever wrote the rest.
  const fixed = place === "series" ? found[0].slice(0, 3) : [];
  if ((isGuess || USER_ORDERED.includes(place)) && keys.length - fixed.length <= MOST_PERMUTED)
    found.push(...permutations(found[0].slice(fixed.length)).map((rest) => [...fixed, ...rest]));
  return [...new Map(found.map((order) => [JSON.stringify(order), order])).values()];
}

/** Every way to move `departures` of the choices off their first candidate. */
function* choicesWith(departures: number, counts: readonly number[], from = 0): Generator<number[]> {
  if (departures === 0) yield counts.map(() => 0);
  else
    for (let j = from; j < counts.length; j++)
      for (let choice = 1; choice < counts[j]; choice++)
        for (const rest of choicesWith(departures - 1, counts, j + 1)) yield rest.with(j, choice);
}

/** Yields copies of a parsed result with its keys in each likely order, the likeliest first. */
export function* guessKeyOrders(result: unknown): Generator<unknown> {
  const [known, names] = [knownOrders(), nameLists(result)];
  // Objects in one place with the same keys are taken to share their order.
  const groups = new Map<string, { number: number; candidates: Keys[] }>();
  const groupOf = (keys: Keys, place: string): { number: number; candidates: Keys[] } => {
    const id = JSON.stringify([place, keys.toSorted()]);
    const group = groups.get(id) ?? { number: groups.size, candidates: candidatesOf(keys, place, known, names) };
    groups.set(id, group);
    return group;
  };
  yield reorder(result, (keys, place) => groupOf(keys, place).candidates[0]);
  const counts = Array.from(groups.values(), ({ candidates }) => candidates.length);
  for (let departures = 1; departures <= counts.filter((count) => count > 1).length; departures++)
    for (const choices of choicesWith(departures, counts))
      yield reorder(result, (keys, place) => {
        const { number, candidates } = groupOf(keys, place);
        return candidates[choices[number]];
      });
}
